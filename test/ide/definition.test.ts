// Go to definition: from `$0` to the «marked» places, or to the start of files.
import path from "node:path";
import { describe, expect, test } from "vitest";
import { definition } from "../../server/src/ide/definition";
import { fixture, RECIPE } from "../support/fixture";
import { OLD_RELEASE, sorted } from "../support/navigation";

function jump(text: string, options = {}) {
  const made = fixture(text, options);
  const found = made.workspace.run(() => definition(made.workspace, made.cursor));
  return { ...made, found, files: found.map(({ file }) => path.relative(made.root, file)) };
}

function check(text: string, options = {}) {
  const { found, marks } = jump(text, options);
  expect(sorted(found)).toEqual(sorted(marks));
}

describe("variables", () => {
  test("only the assignments that took effect, across files", () =>
    check(`
      A = "lost"
      require x.inc
      A ?= "late"
      «A:append» = " b"
      A:append:libc-musl = " no"
      «A:remove» = "c"
      B = "\${$0A}"
      //- meta-demo/recipes/x/x.inc
      «A» = "a c"`));
  test("the winning override", () => check(`A = "1"\n«A:class-target» = "2"\nA:arm = "3"\nB = "$0\${A}"`));
  test("a package's key", () => check(`«RDEPENDS:x» = "a"\nRDEPENDS:y = "b"\n«RDEP$0ENDS:\${PN}:append» = " c"`));
  test("a computed name", () => check(`«A_b» = "1"\nB = "b"\nC = "\${A$0_\${B}}"`));
  test("through := of itself", () => check(`A = "0"\n«A» = "1"\n«A» := "\${A} 2"\nB = "\${A$0}"`));
  test("through a setVar that was made from the old value", () =>
    check(`
      «A» = "a"
      «A:append» = " b"
      python () {
          «d.setVar("A", d.getVar("$0A").upper())»
      }`));
  test("not through one that was not", () => check(`A$0 = "a"\npython () {\n    «d.setVar("A", "b")»\n}`));
  test("a name in inline Python", () => check(`«A» = "a"\nB = "\${@bb.utils.contains('$0A', 'a', '1', '', d)}"`));
  test("with Python off", () => check(`«A» = "a"\nB = "\${@d.getVar('$0A')}"`, { pythonOff: "off" }));
  test("an inactive assignment, where there is no other", () => check(`«A:arm» = "a"\nB = "\${$0A}"`));
  test("the shell's own variables are not ours", () => check(`A = "a"\ndo_x() {\n    echo $A$0\n}`));
  test("an exported one is", () => check(`export «A» = "a"\ndo_x() {\n    echo $A$0\n}`));
  test("a flag", () => check(`A[f] = "0"\n«A»[f] = "1"\nA[f] ?= "2"\n«A»[$0f] += "3"\nA[g] = "4"`));
  test("a PACKAGECONFIG option", () => check(`PACKAGECONFIG = "a $0b"\n«PACKAGECONFIG»[b] = ",,"`));
  test("a package", () => check(`«PACKAGES» += "\${PN}-a"\nFILES:\${PN}-$0a = ""`));
  test("a file that the variant does not read", () =>
    check(`//- meta-core/conf/machine/include/other.inc\n«A» = "1"\nB = "\${$0A}"`));
  test("the _ syntax", () =>
    check(`«A» = "a"\n«$0A_append» = " b"\nA_append_arm = " c"\nA_B = "d"\n${OLD_RELEASE}`, { pythonOff: "off" }));
});

describe("functions", () => {
  test("a call in the shell, with appends", () =>
    check(`«f»() {\n    :\n}\n«f:append»() {\n    :\n}\ndo_x() {\n    $0f a\n}`));
  test("a task, through EXPORT_FUNCTIONS", () =>
    check(`
      inherit c
      addtask x after do_$0compile
      //- meta-demo/classes/c.bbclass
      «c_do_compile»() {
          :
      }
      EXPORT_FUNCTIONS do_compile`));
  test("a word of EXPORT_FUNCTIONS", () =>
    check(`//- meta-demo/classes/c.bbclass\n«c_do_x»() {\n    :\n}\nEXPORT_FUNCTIONS do_$0x`));
  test("a task without a function", () => check(`«addtask x»\naddtask y after do_$0x`));
  test("a word of [prefuncs]", () => check(`«f»() {\n    :\n}\ndo_x[prefuncs] += "$0f"`));
  test("a def", () => check(`def «f»(d):\n    return ""\nA = "\${@$0f(d)}"`));
  test("a library's helper, through an import", () =>
    check(`
      A = "\${@example.$0help(d)}"
      //- meta-core/lib/example/__init__.py +
      from .more import help
      //- meta-core/lib/example/more.py
      def helper(d): pass
      def «help»(d): return ""`));
});

describe("files", () => {
  const inc = "meta-core/recipes/y/y-1.0.inc";
  test.each([
    ["an include in another layer", `require recipes/y/$0y-\${PV}.inc\n//- ${inc}\n`, inc],
    [
      "an include whose variable changed later",
      `V = "1.0"\nrequire recipes/y/$0y-\${V}.inc\nV = "2"\n//- ${inc}\n`,
      inc,
    ],
    ["a class", "inherit native $0greeting", "meta-core/classes/greeting.bbclass"],
    ["a class inherited already", "inherit $0base", "meta-core/classes/base.bbclass"],
    ["a deferred class", `inherit_defer $0\${@'greet' + 'ing'}`, "meta-core/classes/greeting.bbclass"],
    ["a class in Python", `A = "\${@bb.data.inherits_class('$0native', d)}"`, "meta-core/classes/native.bbclass"],
    ["a variant's class", `BBCLASSEXTEND = "$0native"`, "meta-core/classes/native.bbclass"],
    ["a machine", `A:$0demoarm = ""`, "meta-core/conf/machine/demoarm.conf"],
    ["a recipe from its bbappend", `A = ""\n//- meta-core/recipes/x/x_%.bbappend\n# $0More`, RECIPE],
  ])("%s", (_, text, file) => expect(jump(text).files).toEqual([file]));

  test.each([
    [`SRC_URI = "file://\${BPN}.$0patch;striplevel=2"`, "x/x.patch"],
    [`SRC_URI = "\${@'file://a.cfg' if 0 else 'file://$0b.cfg'}"`, "files/b.cfg"],
    [`SRC_URI:append:demoarm = " file://$0arm.cfg"`, "files/demoarm/arm.cfg"],
  ])("%s", (line, file) => {
    const others = ["x/x.patch", "files/x.patch", "files/a.cfg", "files/b.cfg", "files/demoarm/arm.cfg"];
    const text = `${line}\n${others.map((name) => `//- meta-demo/recipes/x/${name}\n`).join("")}`;
    expect(jump(text).files).toEqual([`meta-demo/recipes/x/${file}`]);
  });

  test("nothing for what is missing", () => check("require $0missing.inc"));
});
