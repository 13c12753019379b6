// Names that nothing reads or sets.
import { describe, expect, test } from "vitest";
import { layerNames } from "../../server/src/diagnostics/evidence/names/layer-names";
import { slipFor } from "../../server/src/diagnostics/evidence/names/near-names";
import { RECIPE } from "../support/fixture";
import { checked, expectMarked } from "./support";

const CLASSES = `
    //- meta-core/classes/service.bbclass
    unitdir = "/lib/units"
    do_install:append() {
        enable \${SERVICE_UNITS}
    }
    //- meta-core/classes/image.bbclass
    IMAGE_INSTALL ?= "sh zlib"
    do_compile() {
        pack \${IMAGE_INSTALL}
    }
    //- meta-core/recipes/user/user_1.0.bb
    inherit service image`;

test.each([
  ["DEPEND", "DEPENDS", true],
  ["IMAGE_EXTRA_FEATURES", "EXTRA_IMAGE_FEATURES", true],
  ["OE_EXTRACONF", "EXTRA_OECONF", true],
  ["SUMARRY", "SUMMARY", true],
  ["SRC_URL", "SRC_URI", true],
  ["BUILD_LD", "BUILD_CC", false],
  ["SUBMACHINE", "SDKMACHINE", false],
  ["SKDMACHINE", "SDKMACHINE", true],
  ["UBOOT_DTB2", "UBOOT_DTB1", false],
])("is %s a slip for %s? %s", (name, other, isSlip) => {
  expect(slipFor(name, [other])).toBe(isSlip ? other : undefined);
});

describe("nothing reads it", () => {
  test("a near name is read by a class of the layers", () => {
    const { found } = expectMarked("misspelled-variable", `\n    «SERVICE_UNIT» = "a"${CLASSES}`);
    expect(found[0].message).toBe("Nothing reads SERVICE_UNIT. Did you mean SERVICE_UNITS?");
    expect(found[0].fixes[0].kind).toBe("guess");
  });

  test("a flag of the same name is no second finding", () => {
    expectMarked("misspelled-variable", `\n    «SERVICE_UNIT» = "a"\n    SERVICE_UNIT[vardeps] = "PN"${CLASSES}`);
  });

  test("a slip and the old syntax at once", () => {
    const { found } = expectMarked("misspelled-variable", '«RRECOMMMENDS_${PN}» = "sh"');
    expect(found[0].message).toContain("RRECOMMENDS:${PN}");
  });

  test("a name that a library computes is read", () => {
    expectMarked(
      "misspelled-variable",
      `
    SERVICE_UNIT = "a"${CLASSES}
    //- meta-core/lib/example/units.py
    def unit(d, kind):
        return d.getVar("SERVICE_%s" % kind)`,
    );
  });

  test("in a machine that is not the build's", () => {
    const file = "meta-core/conf/machine/demoarm.conf";
    expectMarked("misspelled-variable", `${CLASSES}\n    //- ${file} +\n    «IMAGE_INSTAL» = "sh"`, { file });
  });

  test("the class that reads it is not inherited, and the fix inherits it", () => {
    const { found, apply, find } = expectMarked("class-not-inherited", `\n    «SERVICE_UNITS» = "a"${CLASSES}`);
    expect(apply(found[0].fixes[0])).toMatch(/^inherit service\nSERVICE_UNITS/);
    expect(find()).toEqual([]);
  });

  test("a class that an option or a distro may bring counts as inherited", () => {
    const optional = "inherit ${@'service' if d.getVar('TCLIBC') == 'musl' else ''}";
    expectMarked("class-not-inherited", `\n    ${optional}\n    SERVICE_UNITS = "a"${CLASSES}`);
    const distro = '//- meta-core/conf/distro/big.conf\n    INHERIT += "service"';
    expectMarked("class-not-inherited", `\n    SERVICE_UNITS = "a"${CLASSES}\n    ${distro}`);
  });

  test("only an image reads it", () => {
    const { found } = expectMarked("wrong-place", `\n    «IMAGE_INSTALL» += "x"${CLASSES}`);
    expect(found[0].message).toMatch(/^Only an image reads IMAGE_INSTALL/);
  });

  test("all the lines that wait for one class give one warning", () => {
    const { found } = checked(`\n    SERVICE_UNITS = "a"\n    FILES:\${PN} += "\${unitdir}"${CLASSES}`);
    expect(found.map(({ code }) => code)).toEqual(["class-not-inherited"]);
  });

  test("with no sign of what was meant, a tool outside the layers may read it", () => {
    expect(checked('LEFT_OVER = "a"').found).toEqual([]);
  });

  test("a function is no task, unless it is called", () => {
    expectMarked("task-never-added", "«do_stamp»() {\n  :\n}\ndo_help() {\n  :\n}\ndo_install() {\n  do_help\n}");
  });
});

describe("nothing sets it", () => {
  test("only a class sets it", () => {
    const text = `\n    FILES:\${PN} += "\${«unitdir»}"${CLASSES}`;
    expect(expectMarked("unset-variable", text).found[0].message).toContain('add "inherit service"');
  });

  test("a class's variable that other recipes ask for without the class is the user's to set", () => {
    const asking = (name: string) => `SUMMARY = "\${@bb.utils.contains('${name}', 'a', 'b', 'c', d)}"`;
    const other = `\n    //- meta-demo/recipes/y/y.bb\n    ${asking("unitdir")}`;
    expectMarked("unset-variable", `\n    ${asking("«unitdir»")}${CLASSES}`);
    expectMarked("unset-variable", `\n    ${asking("unitdir")}${other}${CLASSES}`);
  });

  test("the shell's own names, and text in single quotes, are left alone", () => {
    expectMarked(
      "unset-variable",
      "do_install() {\n  for part in a; do cp ${part}/a .; done\n  sed 's,${top}/,,' a\n}",
    );
  });

  test("a name in Python", () => {
    const { found } = expectMarked("unset-variable", `SUMMARY = "\${@d.getVar('«DISTRO_FEATURE»')}"`);
    expect(found[0].message).toContain("Did you mean DISTRO_FEATURES?");
  });

  test("a brace that closes too late in a key", () => {
    const { found, apply } = expectMarked("unset-variable", 'RDEPENDS:${«PN-dev»} = "sh"');
    expect(apply(found[0].fixes[0])).toBe('RDEPENDS:${PN}-dev = "sh"');
  });

  test.each(['RDEPENDS:«{PN}» = "sh"', 'RDEPENDS:«$PN» = "sh"', 'FILES:${PN} += "«$(datadir)»/a"'])("%s", (text) => {
    const { found, apply, find } = expectMarked("broken-reference", text);
    apply(found[0].fixes[0]);
    expect(find()).toEqual([]);
  });
});

test("a global value that only images expand is not blamed on other recipes", () => {
  const { found } = checked(`
    SUMMARY = "x"
    //- meta-core/conf/machine/demo64.conf +
    IMAGE_INSTALL = "\${@d.getVar('IMAGE_KIND').lower()}"${CLASSES}`);
  expect(found).toEqual([]);
});

test("what is known of the layers outlasts typing in a recipe, but not in a class", () => {
  const { workspace, at, find } = checked(`\n    SERVICE_UNIT = "a"${CLASSES}`);
  const names = () => layerNames(workspace, workspace.build());
  const before = names();
  workspace.edit(at(RECIPE), 'SERVICE_UNIT = "ab"\n');
  expect(find().map(({ code }) => code)).toEqual(["misspelled-variable"]);
  expect(names()).toBe(before);
  workspace.edit(at("meta-core/classes/service.bbclass"), 'A = "${SERVICE_UNIT}"\n');
  expect(find().map(({ code }) => code)).toEqual(["class-not-inherited"]);
});

test("a class that has nothing to do with a recipe's names is not parsed", () => {
  const { workspace, at } = checked(`\n    SERVICE_UNIT = "a"${CLASSES}`);
  expect(workspace.tree.parsedSource(at("meta-core/classes/service.bbclass"))).toBeDefined();
  expect(workspace.tree.parsedSource(at("meta-core/classes/image.bbclass"))).toBeUndefined();
});

test("of two names that are as near, the one with the same first word is offered", () => {
  expect(slipFor("PACKAGE_ARG", ["PACKAGE_ARCH", "PACKAGEVARS"])).toBe("PACKAGE_ARCH");
});
