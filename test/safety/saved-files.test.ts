// Files as people save them give the same result as the clean file.
import fs from "node:fs";
import { expect, test } from "vitest";
import { fromHostPath, toHostPath } from "../../server/src/host/paths";
import { pathOf, uriOfPath } from "../../server/src/lsp/convert";
import { checked } from "../diagnostics/support";
import { bblens, editorOn } from "../support/command";
import { fixture, RECIPE, writeFixture } from "../support/fixture";

const CLEAN = `# A comment.
A = "one \\
two"
def twice(text):
    return text * 2
B = "\${@twice('b')}"
python () {
    d.setVar("C", "c")
}
do_install() {
    true
}
RDEPENDS_\${PN} = "sh"
`;
const latin1 = (text: string) => Buffer.from(text.replace("A comment", "Café"), "latin1");
/** The one finding that the way of saving earns itself. */
type Cause = { code: string; message: unknown };
const encoding = (message: RegExp): Cause => ({ code: "file-encoding", message: expect.stringMatching(message) });
const TAB: Cause = { code: "python-tab", message: expect.stringContaining("tabs") };
const SAVED: [string, (text: string) => string | Buffer, Cause?][] = [
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["no final newline", (text) => text.trimEnd()],
  ["tabs", (text) => text.replaceAll(" = ", "\t=\t").replace("    return", "\treturn"), TAB],
  ["a byte-order mark", (text) => `\ufeff${text}`, encoding(/byte-order mark/)],
  ["Latin-1 in a comment", latin1, encoding(/not UTF-8/)],
  ["Latin-1 and CRLF", (text) => latin1(text.replaceAll("\n", "\r\n")), encoding(/not UTF-8/)],
  ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le"), encoding(/UTF-16/)],
];

test.each(SAVED)("%s: the values and findings of the clean file", (_, save, cause) => {
  const { write, workspace, value, find } = checked(CLEAN);
  const seen = () => ["A", "B", "C", "do_install"].map((name) => value(name));
  const [values, findings] = [seen(), find().map(({ code, range }) => ({ code, range }))];
  write(RECIPE, save(CLEAN));
  expect(workspace.refresh()).not.toEqual([]);
  expect(seen()).toEqual(values);
  expect(find()).toMatchObject([...(cause ? [cause] : []), ...findings]);
});

test.each(SAVED)("%s: a fix changes nothing else", (_, save) => {
  const { root, at, write } = writeFixture("");
  write(RECIPE, save(CLEAN));
  bblens(root, "check", "--fix", RECIPE);
  expect(fs.readFileSync(at(RECIPE))).toEqual(Buffer.from(save(CLEAN.replace("RDEPENDS_", "RDEPENDS:"))));
});

test("a fix replaces the file in one step, and keeps its mode and a link to it", () => {
  const { root, at } = writeFixture(CLEAN);
  fs.chmodSync(at(RECIPE), 0o640);
  fs.symlinkSync(at(RECIPE), at("link_1.bb"));
  // A second name for the old content shows that nothing was written into it.
  fs.linkSync(at(RECIPE), at("old"));
  bblens(root, "check", "--fix", "link_1.bb");
  expect(fs.readFileSync(at("link_1.bb"), "utf8")).toContain("RDEPENDS:");
  expect(fs.readFileSync(at("old"), "utf8")).toBe(CLEAN);
  expect([fs.lstatSync(at("link_1.bb")).isSymbolicLink(), fs.statSync(at(RECIPE)).mode & 0o777]).toEqual([true, 0o640]);
});

test("accents, emoji and CRLF before the cursor, below a folder with blanks", async () => {
  const { editor, file } = await editorOn('B = "b"\r\nA = "é😀😀😀 ${B} ${PN}"\r\n', { name: "my layers (é)" });
  const { contents, range } = await editor.request("textDocument/hover", editor.at(file, "${$0B}"));
  expect(contents.value).toContain("\nb\n");
  expect(editor.text(file).split("\r\n")[1].slice(range.start.character, range.end.character)).toMatch(/^(\$\{)?B\}?$/);
  expect(await editor.definition(file, "${$0B}")).toMatchObject([
    { uri: editor.uri(file), range: { start: { line: 0 } } },
  ]);
  expect(await editor.diagnostics(file)).toEqual([]);
});

test("an edit through a symbolic link reaches the file behind it", () => {
  const { at, workspace, value } = fixture('require x.inc\n//- meta-demo/recipes/x/x.inc\nA = "saved"');
  fs.symlinkSync(at("meta-demo"), at("alias"));
  fs.symlinkSync(at("loop"), at("loop"));
  expect(value("A", "", "alias/recipes/x/x_1.0.bb")).toBe("saved");
  workspace.edit(at("alias/recipes/x/x.inc"), 'A = "edited"');
  expect(value("A")).toBe("edited");
});

test.each([
  ["C:\\Users\\Jo Doe\\poky", "/c/Users/Jo Doe/poky", "c:\\Users\\Jo Doe\\poky"],
  ["d:/yocto/", "/d/yocto", "d:\\yocto"],
  ["\\\\wsl$\\Debian\\home", "/unc/wsl$/Debian/home", "\\\\wsl$\\Debian\\home"],
])("the Windows path %s has no colon inside the server, and comes back", (given, inside, back) => {
  expect(fromHostPath(given, "win32")).toBe(inside);
  expect(toHostPath(inside, "win32")).toBe(back);
});

test.each([
  ["file:///c%3A/Jo%20Doe/a.bb", "/c/Jo Doe/a.bb", "file:///c%3A/Jo%20Doe/a.bb"],
  ["file:///C:/a.bb", "/c/a.bb", "file:///c%3A/a.bb"],
  ["file://host/share/a.bb", "/unc/host/share/a.bb", "file://host/share/a.bb"],
])("so does the Windows URI %s", (given, inside, back) => {
  expect(pathOf(given, "win32")).toBe(inside);
  expect(uriOfPath(inside, "win32")).toBe(back);
});
