// In real VS Code: a jump across includes, inlay hints, dimmed lines, completion and a refused rename.
import { afterAll, beforeAll, expect, test } from "vitest";
import { openWorkspace, type Workbench } from "./harness";

const recipe = "meta-demo/recipes/hello/hello_1.0.bb";
const patiently = { timeout: 60_000 };

let code: Workbench;
beforeAll(async () => {
  code = await openWorkspace({
    copy: "test/example",
    files: {
      "meta-demo/recipes/web/web.bb": 'SRC_URI = "file://notes.txt"\n',
      "meta-demo/recipes/web/files/notes.txt": "",
    },
  });
  await code.openFile(recipe);
});
afterAll(() => code?.close());

const dimmedText = () =>
  code.editor
    .locator(".view-line > span > span")
    .evaluateAll((spans) =>
      spans.filter((span) => getComputedStyle(span).opacity !== "1").map((span) => span.textContent),
    )
    .then((texts) => texts.join("").replaceAll("\u00a0", " "));

test("shows values after expansions, and dims the line with no effect", async () => {
  await expect.poll(() => code.visibleText(), patiently).toMatch(/GREETING'\)\)\}\W*HELLO!/);
  await expect.poll(dimmedText, patiently).toBe('DEPENDS:append:libc-musl = " argp"');
  await code.screenshot("hints");
});

test("jumps from Python into an include, and the hints follow an unsaved edit there", async () => {
  await code.goToDefinition("'GREE$0TING'");
  await expect.poll(() => code.position(), patiently).toEqual({ file: "hello.inc", line: 5, column: 1 });
  await code.moveTo('?= "hello$0"');
  await code.type("oo");
  await code.openFile(recipe);
  await expect.poll(() => code.visibleText(), patiently).toContain("HELLOOO!");
});

test("says why it will not rename", async () => {
  await code.moveTo("PACK$0AGES +=");
  await code.press("F2");
  await expect
    .poll(() => code.page.locator(".monaco-editor-overlaymessage").allInnerTexts(), patiently)
    .toEqual([expect.stringContaining("BitBake itself gives it a meaning")]);
});

test("completes this recipe's packages on a half-typed line", async () => {
  await code.press("Escape", "Control+End");
  await code.type("RDEPENDS:");
  await expect
    .poll(() => code.page.locator(".suggest-widget .monaco-list-row .label-name").allInnerTexts(), patiently)
    .toEqual(expect.arrayContaining(["${PN}-dev", "append"]));
  await code.screenshot("completion");
});

test("a click on a file:// entry opens the file", async () => {
  await code.press("Escape");
  await code.openFile("meta-demo/recipes/web/web.bb");
  await code.followLink("notes");
  await expect.poll(() => code.position(), patiently).toMatchObject({ file: "notes.txt" });
});
