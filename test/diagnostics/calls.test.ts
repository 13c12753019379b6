// Calls into the user's own libraries, and what tasks take for granted.
import { describe, expect, test } from "vitest";
import { expectMarked } from "./support";

const python = (...lines: string[]) =>
  `python do_report() {\n${lines.map((line) => `    ${line}\n`).join("")}}\naddtask report\n`;
const shell = (task: string, ...lines: string[]) => `${task}() {\n${lines.map((line) => `    ${line}\n`).join("")}}\n`;

describe("python-slip", () => {
  const LIBRARY = `//- meta-demo/lib/oe/__init__.py
//- meta-demo/lib/oe/paths.py
from os.path import (
    join,
)
LIMIT = 3
def copytree(source, target, skip=("a", "b"), *, quiet=False):
    pass
def log(lvl, *words, **options):
    pass
@wrapped
def hidden(a):
    pass
`;
  const calling = (...lines: string[]) => expectMarked("python-slip", python("import oe", ...lines) + LIBRARY).found;

  test.each([
    [
      'oe.paths.copytre("a", "b")',
      "oe.paths has no copytre, so Python raises an AttributeError here. Did you mean copytree?",
    ],
    ['oe.path.copytree("a", "b")', "oe has no path"],
    ['oe.paths.copytree("a")', "no target"],
    ['oe.paths.copytree("a", "b", [], True)', "too many arguments"],
    ['oe.paths.copytree("a", "b", silent=True)', "no parameter silent"],
    ['oe.paths.log("at %s" % d)', "takes a level first"],
    ['d.appendVar("RDEPENDS:${PN}", " sh")', "Put d.expand() around the name"],
    ['bb.note(d.name.rstrip(".git"))', "any of the letters"],
  ])("finds %s", (line, message) => {
    expect(calling(`«${line}»`)[0].message).toContain(message);
  });

  test("an anonymous function may set a key with a reference, unless BitBake needs it before a task starts", () => {
    const lines = [
      'd.setVar("SUMMARY:${PN}", "a")',
      '«d.setVar("RDEPENDS:${PN}", "sh")»',
      '«d.appendVar("FILES:${PN}", " /a")»',
    ];
    expectMarked("python-slip", `python () {\n${lines.map((line) => `    ${line}\n`).join("")}}`);
  });

  test("finds a bare word before a comparison", () => {
    expect(calling('«if "GNU_HASH" or "XHASH" in d.name:»', "    pass")[0].message).toContain("always true");
  });

  test.each([
    [['oe.paths.copytree("a", target="b", quiet=True)', "oe.paths.copytree(*d)", 'oe.paths.log(1, "a", b=2)']],
    [['oe.paths.join("a")', "oe.paths.LIMIT.bit_length()", "oe.paths.hidden()"]],
    [["try:", "    oe.paths.newer()", "except AttributeError:", "    pass"]],
    [['if hasattr(oe.paths, "newer"):', "    oe.paths.newer()"]],
    [["oe.paths.extra = len", "oe.paths.extra(d)"]],
    [['d.setVar(d.expand("FILES:${PN}"), "${bindir}")', 'bb.note(d.name.rstrip("/\\n"))']],
  ])("leaves %j alone", (lines) => {
    expect(calling(...lines)).toEqual([]);
  });
});

describe("sed-script", () => {
  test("a value with the delimiter stops the task", () => {
    const { found } = expectMarked("sed-script", shell("do_compile", "sed -i «'s/@DIR@/${bindir}/g'» a"));
    expect(found[0]).toMatchObject({ severity: "error", stage: "do_compile" });
  });

  test("under a condition it is a warning", () => {
    const text = shell("do_compile", "if [ -f a ]; then", '    sed -i «"s/@DIR@/${bindir}/"» a', "fi");
    expect(expectMarked("sed-script", text).found[0].severity).toBe("warning");
  });

  test("other values, escaped ones and other delimiters are fine", () => {
    const lines = ['sed "s/@V@/${PV}/" a', 'sed "s/@D@/${ESCAPED}/" a', 'sed "s,@D@,${bindir},;s/a/b/" a'];
    expectMarked("sed-script", `ESCAPED = "\\/usr"\n${shell("do_compile", ...lines)}`);
  });

  test("single quotes hide the function's own variable, and no other", () => {
    const lines = [
      "rate=9600",
      "sed «'s/@RATE@/$rate/g'» a",
      "sed 's/@HOME@/$HOME/;s/$rate//' a",
      "sed 's/@V@/${PV}/' a",
    ];
    expectMarked("sed-script", shell("do_compile", ...lines));
  });
});

describe("last-test", () => {
  const guarded = (test: string) => shell("do_compile", `${test} && cd a && rm old`);
  test("is found at the end of a task", () => void expectMarked("last-test", guarded("«test -d a»")));
  test("but not before an append, before || or in a function that answers", () => {
    expectMarked("last-test", guarded("test -d a") + shell("do_compile:append", "make"));
    expectMarked("last-test", shell("do_compile", "[ -f old ] && rm old || true"));
    expectMarked("last-test", shell("is_ready", "[ -f a ] && [ -f b ]"));
  });
});

describe("unordered-task", () => {
  const listing = shell("do_list", "ls ${D}");
  test("names the task to wait for", () => {
    const { found } = expectMarked("unordered-task", `${listing}addtask «list» after do_fetch before do_build`);
    expect(found[0].message).toContain('Add "after do_install"');
  });

  test.each([
    "addtask list before do_install",
    "addtask list",
    "addtask list after do_mid before do_build\naddtask mid after do_install\ndo_mid() {\n    :\n}",
    'addtask list before do_build\ndo_list[depends] = "zlib:do_install"',
  ])("leaves %j alone", (lines) => void expectMarked("unordered-task", listing + lines));
});

test("a choice between commands with one misspelt", () => {
  const text = shell("do_compile", "if «${@bb.utils.contains('A', 'b', 'true', 'fakse', d)}»; then", "    make", "fi");
  expect(expectMarked("broken-test", text).found[0].message).toContain("runs fakse");
});

test("the folder of another Python", () => {
  const files = (folder: string) => `PYTHON_DIR = "python3.13"\nFILES:\${PN} += "\${libdir}/${folder}/site-packages/x"`;
  expectMarked("hard-coded-folder", files("«python3.11»"));
  expectMarked("hard-coded-folder", files("python3.13"));
});

test("systemd's folder in an argument for the build system", () => {
  const text = 'systemd_system_unitdir = "/usr/lib/systemd/system"\nEXTRA_OECMAKE = "-DUNITDIR=«/lib/systemd/system»"';
  expect(expectMarked("hard-coded-folder", text).found[0].severity).toBe("warning");
});

test("a misspelt answer in an option, whichever program gets it", () => {
  expectMarked("bad-argument", 'PACKAGECONFIG[x11] = "-Dx11=enabled,«-Dx11=diabled»"');
});

test("a zero for a variable that other code only sets", () => {
  const code = 'python () {\n    if d.getVar("QUIET"):\n        d.setVar("QUIET", "1")\n}';
  expectMarked("zero-is-true", `QUIET = "«0»"\n${code}`);
});

test("a call that does not fit a def of the same file", () => {
  const run = "def run(command, path, quiet=False):\n    return command\n";
  const lines = ['«run("ls")»', 'run("ls", path=".")', "run(*d)", '«run("ls", ".", loud=True)»'];
  const { found } = expectMarked("python-slip", run + python(...lines));
  expect(found[0].message).toContain("missing a required argument: 'path'");
  expectMarked("python-slip", run + python("run = d.run", 'run("ls")'));
});

test("an error for another architecture, in a def that inline Python reaches through another", () => {
  const text = `def arch_of(d):\n    if d.getVar("ODD"):\n        «bb.error("cannot map this architecture")»\ndef host_arch(d):\n    return arch_of(d)\nSUMMARY = "\${@host_arch(d)}"`;
  expectMarked("python-slip", text);
});
