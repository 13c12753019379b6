// The findings that come straight from evaluation, and where they are shown.
import { expect, test } from "vitest";
import { configurationFindings } from "../../server/src/diagnostics/check";
import { checked, expectMarked } from "./support";

test("a syntax error is marked, and the lines after it are still checked", () => {
  const { found } = checked("SUMMARY = oops\ninherit nothing\n");
  expect(found.map(({ code, range }) => [code, range.start.line])).toEqual([
    ["syntax-error", 1],
    ["missing-class", 2],
  ]);
});

test("a syntax error in an include shows at the line that reads it", () => {
  const { found, at } = expectMarked("syntax-error", "«require x.inc»\n//- meta-demo/recipes/x/x.inc\n\nA = oops\n");
  expect(found[0].related).toMatchObject([{ file: at("meta-demo/recipes/x/x.inc"), range: { start: { line: 2 } } }]);
});

test.each([
  ["missing-include", "require «gone.inc»\ninclude optional.inc", "error"],
  ["missing-class", "inherit greeting «gone»", "error"],
  ["include-cycle", "«require x.inc»\n//- meta-demo/recipes/x/x.inc\nrequire x_1.0.bb", "error"],
  ["unsupported-statement", "«addpylib lib x»", "error"],
  ["renamed-variable", 'BB_RENAMED_VARIABLES[OLD] = "NEW"\n«OLD» = "1"', "error"],
  ["python-error", "python () {\n    pass\n    «1 / 0»\n}", "error"],
  ["metadata-error", 'python () {\n    «bb.fatal("no")»\n}', "error"],
  ["metadata-warning", 'python () {\n    «bb.warn("hm")»\n}', "warning"],
  ["python-output", '«python () {»\n    print("hi")\n}', "information"],
  ["bad-priority", 'python __anonymous_a () {\n    pass\n}\n«__anonymous_a[priority] = "soon"»', "warning"],
  ["python-error", '«A = "${@1 / 0}"»\nB = "${A}"', "warning"],
  ["python-error", '«A[doc] = "${@1 / 0}"»', "warning"],
  ["python-error", 'def f():\n    «return 1 / 0»\nA = "${@f()}"', "warning"],
  ["python-error", "do_install() {\n    true\n    «echo ${@1 / 0}»\n}", "error"],
  ["expansion-error", 'A = "a"\n«A += "${A}"»\nB = "${A}"', "warning"],
  ["expansion-error", '«A = "${B}"»\n«B = "${A}"»\nC = "${A}"', "warning"],
  ["expansion-error", '«export A = "${A}"»', "error"],
])("%s, once for all variants: %s", (code, text, severity) => {
  expect(expectMarked(code, text).found[0].severity).toBe(severity);
});

test("a runaway expansion is shown at the line where it passes the limit", () => {
  const lines = Array.from({ length: 9 }, (_, n) => `A${n + 1} = "${`\${A${n}}`.repeat(10)}"`);
  lines[7] = `«${lines[7]}»`;
  expectMarked("limit-exceeded", ['A0 = "x"', ...lines].join("\n"));
});

test("a value under an override that is off is not read", () => {
  expect(checked('A:other = "${@1 / 0}"').found).toEqual([]);
});

test("a failure in one variant names it", () => {
  const { found } = expectMarked("python-error", 'BBCLASSEXTEND = "native"\n«A:class-native = "${@1 / 0}"»');
  expect(found[0].message).toMatch(/^In x-native: .*ZeroDivisionError/);
});

const PICKY = `
//- meta-core/classes/picky.bbclass
python () {
    bb.fatal("Cannot fetch " + (d.getVar("SRC_URI") or "anything"))
}`;

test("a failure in a class is shown at the value that caused it, with the true line", () => {
  const { found } = expectMarked("metadata-error", `inherit picky\nSRC_URI = "«htp://example.com/x»"${PICKY}`);
  expect(found[0].related[0]).toMatchObject({ file: expect.stringMatching(/picky/), range: { start: { line: 2 } } });
});

test("or else at the inherit", () => {
  expectMarked("metadata-error", `A = "1"\n«inherit picky»${PICKY}`);
});

test("findings go on past a skip", () => {
  const { found } = checked('python () {\n    raise bb.parse.SkipRecipe("needs wayland")\n}\nA = "${A}"');
  expect(found.map(({ code, severity, range }) => [code, severity, range.start.line])).toEqual([
    ["recipe-skipped", "information", 2],
    ["expansion-error", "warning", 4],
  ]);
  expect(found[0].message).toContain("needs wayland");
});

test("nothing rests on a command, on Python that is off, or on a missing layer", () => {
  const codes = (...given: Parameters<typeof checked>) => checked(...given).found.map(({ code }) => code);
  expect(codes("A = \"${@int(os.popen('date').read())}\"")).toEqual([]);
  expect(codes('A = "${@1 / 0}"\nrequire ${@"a"}.inc', { pythonOff: "off" })).toEqual(["partial-check"]);
  expect(codes("BBCLASSEXTEND = \"${@' '.join(['native'])}\"", { pythonOff: "off" })).toEqual(["partial-check"]);
  const partial = 'inherit theirs\n//- meta-demo/conf/layer.conf +\nLAYERDEPENDS_demo += "other"';
  expect(codes(partial)).toEqual(["partial-check"]);
  const theirs = "DEPENDS = \"${@d.getVar('THEIR_VERSION')[0]}\"";
  expect(codes(theirs)).toEqual(["python-error"]);
  expect(codes(partial.replace("inherit theirs", () => theirs))).toEqual(["partial-check"]);
});

test("trouble in the configuration is shown at its line, and a test of the host is only information", () => {
  const { workspace, found } = checked(`
    A = "1"
    //- build/conf/local.conf +
    require conf/gone.conf
    //- meta-core/classes/base.bbclass +
    python tools () {
        bb.fatal("gcc is missing")
    }
    addhandler tools
    tools[eventmask] = "bb.event.ConfigParsed"`);
  expect(found).toEqual([]);
  expect(workspace.run(() => configurationFindings(workspace))).toMatchObject([
    { code: "missing-include", severity: "error", file: expect.stringMatching(/local.conf$/) },
    { code: "metadata-error", severity: "information", file: expect.stringMatching(/base.bbclass$/) },
  ]);
});

test("a missing layer is shown in bblayers.conf", () => {
  const text = '//- build/conf/bblayers.conf +\n«BBLAYERS += "/gone"»';
  expectMarked("missing-layer", text, { file: "build/conf/bblayers.conf" });
});

test("another program's settings in conf/ are left alone", () => {
  const file = "meta-core/conf/ccache.conf";
  expect(checked(`//- ${file}\nhash_dir = false`, { file }).found).toEqual([]);
});

test.each(['A[«filter»] = "sort"', 'A[«filter:prefix»] = "a"', "python «__anonymous_a» () {\n    pass\n}"])(
  "a proposal is reported while they are off: %s",
  (text) => {
    expect(expectMarked("unsupported-proposal", text, { proposals: "off" }).found).toHaveLength(1);
    expect(checked(text, { proposals: "on" }).found).toEqual([]);
  },
);

test("a masked recipe is told so", () => {
  const { found } = expectMarked("not-in-build", '«A = "a"»\n//- build/conf/local.conf +\nBBMASK = "/x_"');
  expect(found[0]).toMatchObject({ severity: "information", message: expect.stringContaining("BBMASK") });
});

test("addpylib is refused in local.conf, as by BitBake", () => {
  const file = "build/conf/local.conf";
  expect(expectMarked("unsupported-statement", `//- ${file} +\n«addpylib \${TOPDIR} os»`, { file }).found).toHaveLength(
    1,
  );
});

// Such code marks that it is running, as the fetcher does, and takes the mark away only if it comes to its end.
const guarded = (step: string) => `
def once(d, name):
    if d.getVar("BUSY") or d.getVarFlag("STATE", "busy"):
        bb.fatal("called within itself")
    d.setVar("BUSY", "1")
    d.setVarFlag("STATE", "busy", "1")
    ${step}
    d.delVar("BUSY")
    d.delVarFlag("STATE", "busy")
    return name
STATE[doc] = "kept"
A = "\${@once(d, 'a')}"
B = "\${@once(d, 'b')}"
`;

test("a read that needs a command leaves nothing half done for the next one", () => {
  const step = 'import subprocess; subprocess.check_output("date")';
  expect(checked(`${guarded(step)}do_install() {\n    echo \${A}\n}\nexport B`).found).toEqual([]);
});

test("nor does a read that fails, whichever is asked for first", () => {
  const { value, find } = checked(`${guarded('1 / (name != "a")')}do_install() {\n    echo \${B}\n}`);
  expect([value("A"), value("B"), value("BUSY")]).toEqual([null, "b", null]);
  expect(find().map(({ code, severity }) => [code, severity])).toEqual([["python-error", "warning"]]);
});
