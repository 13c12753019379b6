// The rules about values that are lost or spoilt, their fixes, and how a user tunes any rule.
import { expect, test } from "vitest";
import { checked, expectFixed, expectMarked } from "./support";

test.each([
  ["early-expansion", 'B = "b"\n«A :=» "${B}"\nB += "c"', "b c"],
  ["lost-assignment", 'A ??= "a"\n«A +=» "b"', "a b"],
  ["lost-assignment", '«A +=» "b"\nA ?= "a"', "a b"],
  ["lost-assignment", '«A +=» "b"\nA = "a"', "a b"],
  ["lost-assignment", 'A ??= "a"\n«A =+» "b"', "b a"],
  ["append-needs-space", 'A = "a"\nA += "b"\nA:append = "«c»"', "a b c"],
  ["append-needs-space", 'A = "a"\nA += "b"\nA:prepend = "«c»"', "c a b"],
])("%s is found and fixed: %s", (code, text, mended) => {
  expect(expectFixed(code, text, [["PACKAGES", ""]]).value("A")).toBe(mended);
});

test("an append under an override that is off is judged with it on", () => {
  const { after } = expectFixed("append-needs-space", 'DEPENDS = "sh"\nDEPENDS:append:libc-musl = "«zlib»"', [
    ["DEPENDS", ""],
  ]);
  expect(after).toContain('" zlib"');
});

test("Python that stores a value before its input changes", () => {
  const text =
    'B = "b"\npython () {\n    «d.setVar("A", d.getVar("B"))»\n}\npython () {\n    d.appendVar("B", " c")\n}';
  expect(expectMarked("early-expansion", text).found[0]).toMatchObject({
    message: expect.stringContaining('lacks "c"'),
    related: [{ range: { start: { line: 6 } } }],
  });
});

test("a misspelt task is found and fixed", () => {
  const { variant } = expectFixed("unknown-task", "addtask stamp after «do_compil»", [["PN", ""]]);
  expect(variant().store.list("do_stamp", "deps")).toEqual(["do_compile"]);
});

test("a task of a family that Python makes may exist in another build", () => {
  const maker = 'python () {\n    bb.build.addtask("do_pack_" + "tar", None, None, d)\n}';
  const severity = (more: string) =>
    expectMarked("unknown-task", `addtask stamp after «do_pack_squashfs»\n${more}`).found[0].severity;
  expect([severity(maker), severity("addtask pack_tar")]).toEqual(["information", "warning"]);
});

test("a bbappend without a recipe names the version that there is", () => {
  const file = "meta-demo/recipes/zlib/zlib_1.2.bbappend";
  expect(expectMarked("dangling-append", `//- ${file}\n«A = "a"»`, { file }).found[0].message).toContain("zlib_1.3.bb");
});

test.each([
  'B = "b"\nA := "${B}"',
  'B = "b"\nOLD_B := "${B}"\nB = "c"',
  'B = "b"\nA := "B=${B}"\nB = ""',
  'A ?= "a"\nA += "b"',
  'A ??= ""\nA += "b"',
  'PV:append = "+git"',
  'SRC_URI = "git://example.com/x"\nSRC_URI:append = ";branch=main"',
])("nothing is said of %s", (text) => {
  expect(checked(text).found).toEqual([]);
});

test.each(['DEPENDS = "sh "\nDEPENDS:append = "zlib"', 'DEPENDS:append = "zlib"'])("%s works only by luck", (text) => {
  expect(checked(text).found).toMatchObject([{ message: expect.stringContaining("a word of its own only while") }]);
});

const ofNames = (found) => found.filter(({ code }) => code === "multilib-pn");
const FAULTY = 'SRC_URI = "file://${PN}.conf"\ndo_install() {\n    install a \\\n        ${D}/${PN}\n}\n';

test.each([0, 1])("the comment that fix %d adds silences its own line only, and changes no assignment", (index) => {
  const { found, apply, find, value } = checked(FAULTY);
  apply(ofNames(found)[index].fixes.find(({ kind }) => kind === "silence"));
  expect(ofNames(find()).map(({ message }) => message)).toEqual([ofNames(found)[1 - index].message]);
  expect([value("SRC_URI"), value("do_install")]).toEqual([
    "file://x.conf",
    expect.stringMatching(/^ +install a \\\n +\//m),
  ]);
});

test("a comment for another code silences nothing", () => {
  expect(ofNames(checked(`# bblens: ignore key-collision -- meant\n${FAULTY}`).found)).toHaveLength(2);
});

test.each([
  ["error", ["error", "error"]],
  ["off", []],
  ["nonsense", ["warning", "warning"]],
])("the severity can be set to %s", (level, expected) => {
  const { found } = checked(FAULTY, { section: { diagnostics: { severity: { "multilib-pn": level } } } });
  expect(ofNames(found).map(({ severity }) => severity)).toEqual(expected);
});
