import { expect, test } from "vitest";
import { editorOn } from "../support/command";

test("a file:// entry is a link to its file, and an absolute one is left to the editor", async () => {
  const patch = "meta-demo/recipes/x/files/x.patch";
  const { editor, file, at } = await editorOn(
    `SRC_URI = "file://\${BPN}.patch;striplevel=2 file://gone file:///etc/hosts"\n//- ${patch}\n`,
  );
  const links = await editor.request("textDocument/documentLink", { textDocument: { uri: editor.uri(file) } });
  const resolved = await Promise.all(links.map((link) => editor.request("documentLink/resolve", link)));
  expect(resolved.map(({ target }) => target)).toEqual([editor.uri(at(patch)), undefined]);
});
