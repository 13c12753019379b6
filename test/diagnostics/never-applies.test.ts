// Overrides and assignments that never apply, and tasks that do not do what they seem to.
import { describe, expect, test } from "vitest";
import { expectMarked } from "./support";

const MACHINE = "meta-core/conf/machine/demoarm.conf";

describe("overrides", () => {
  test.each([
    ['DEPENDS:append:«demoram» = " sh"', "demoarm"],
    ['DEPENDS:append:«native» = " sh"', "class-native"],
    ['DEPENDS:«apend» = " sh"', "append"],
    ['RDEPENDS:«append_${PN}» = " sh"', "${PN}:append"],
  ])("%s", (text, meant) => {
    expect(expectMarked("no-such-override", text).found[0].message).toContain(`Did you mean ${meant}?`);
  });

  test("another machine, and one of a layer that is not here, are left alone", () => {
    expectMarked("no-such-override", 'DEPENDS:append:demoarm = " sh"\nDEPENDS:append:otherboard = " sh"');
  });

  test.each(["meta-demo/recipes/x/x_1.0.bb", "meta-core/classes/board.bbclass", "meta-core/conf/distro/small.conf"])(
    "the old spelling of another machine in %s",
    (file) => {
      const { found } = expectMarked("old-override-syntax", `//- ${file}\n«DEPENDS_demoarm» = "sh"`, { file });
      expect(found[0].severity).toBe("warning");
    },
  );

  test("a machine's name keeps its own underscores, and the fix is a guess", () => {
    const text = '«DEPENDS_my_board» = "sh"\n//- meta-core/conf/machine/my_board.conf\nTARGET_ARCH = "arm"';
    const [fix] = expectMarked("old-override-syntax", text).found[0].fixes;
    expect(fix).toMatchObject({ title: "Change to DEPENDS:my_board", kind: "guess" });
  });

  test("+= on an override in the file of another machine", () => {
    const text = `//- ${MACHINE} +\nBOOT = "a"\n«BOOT:arm» += "b"\nOWN = "a"\nOWN:arm = "b"\nOWN:arm += "c"`;
    expect(expectMarked("override-order", text, { file: MACHINE }).found[0].message).toContain("BOOT:append:arm");
  });

  test("a package in a key counts only where code asks for it", () => {
    expectMarked(
      "not-per-package",
      `
      inherit strip
      «NO_STRIP:\${PN}» = "1"
      KEEP_NOTES:\${PN} = "1"
      //- meta-core/classes/strip.bbclass
      python do_install() {
          if not d.getVar("NO_STRIP"):
              print([d.getVar("KEEP_NOTES:" + name) for name in d.getVar("PACKAGES").split()])
      }`,
    );
  });
});

describe("assignments", () => {
  test("a second = is fine once the first value has been used", () => {
    expectMarked("set-twice", 'A = "a"\nB := "${A}"\nA = "b"\nC = "a"\n«C» = "b"');
  });

  test.each([
    ['A = "a"\n«A» = "b"', "Removing line 1 changes nothing."],
    ['A = "a"\n«A» ?= "b"', "Removing this line changes nothing."],
    ['export A = "a"\n«A» = "b"', "Only the export on line 1 has an effect."],
  ])("the line that may go is named: %j", (text, advice) => {
    expect(expectMarked("set-twice", text).found[0].message).toContain(advice);
  });

  test("the = that wipes out an addition is named", () => {
    const message = (...given: [string, object?]) => expectMarked("lost-assignment", ...given).found[0].message;
    expect(message('«A +=» "a"\nA = "b"')).toMatch(/^A later = on line 2 replaces A.* Move this line below/);
    expect(message('«A +=» "a"\nrequire x.inc\n//- meta-demo/recipes/x/x.inc\nA = "b"')).toMatch(
      /^A later = in x.inc on line 1 replaces A.* Use \+= there/,
    );
  });

  test("a fork's own section replaces what it has copied", () => {
    const { found } = expectMarked("set-twice", 'SUMMARY = "a"\n########## Our changes\n«SUMMARY» = "b"');
    expect(found[0].severity).toBe("information");
  });

  test("a value that is saved before it is replaced", () => {
    expectMarked("early-expansion", 'LIBS = "a"\nREALLIBS := "${LIBS}"\nLIBS = "b"');
  });

  test("= erases what a class has added", () => {
    const { found, apply, value } = expectMarked("erased-value", 'inherit greeting\n«DEPENDS =» "zlib"');
    apply(found[0].fixes[0]);
    expect(String(value("DEPENDS")).trim()).toBe("sh zlib");
  });

  test("= may erase a recipe's dependency on itself", () => {
    const text = 'inherit kit\nDEPENDS = "zlib"\n//- meta-demo/classes/kit.bbclass\nDEPENDS += "sh ${BPN}-native"';
    expectMarked("erased-value", text);
  });

  test("+= in local.conf defeats the default of a class", () => {
    const file = "build/conf/local.conf";
    const text = `//- ${file} +\n«IMAGE_INSTALL +=» "x"\n//- meta-core/classes/image.bbclass\nIMAGE_INSTALL ?= "sh zlib"`;
    expect(expectMarked("defeated-default", text, { file }).found[0].message).toContain('"sh zlib" is lost');
  });

  test("a package with no service may drop out of the list", () => {
    const text = (lines: string) =>
      `inherit systemd\nPACKAGES += "\${PN}-a"\n${lines}\n//- meta-core/classes/systemd.bbclass\nSYSTEMD_PACKAGES ??= "\${PN}"`;
    expectMarked("lost-assignment", text('SYSTEMD_PACKAGES += "${PN}-a"'));
    expectMarked("lost-assignment", text('«SYSTEMD_PACKAGES +=» "${PN}-a"\nSYSTEMD_SERVICE:${PN} = "x.service"'));
  });
});

describe("tasks", () => {
  const builder = (name: string) =>
    `//- meta-core/classes/${name}.bbclass\n${name}_do_compile() {\n  ${name}\n}\nEXPORT_FUNCTIONS do_compile\n`;

  test("two classes export one task, and the recipe calls neither", () => {
    const classes = builder("make") + builder("ninja");
    expectMarked("rival-classes", `inherit «make» ninja\n${classes}`);
    expectMarked("rival-classes", `inherit make ninja\ndo_install() {\n  make_do_compile\n}\n${classes}`);
  });

  test("two classes choose a tool for one build", () => {
    const tool = (name: string, more = "") =>
      `//- meta-core/classes/${name}.bbclass\ninherit make\nDEPENDS += "${name}-native"\n${more}`;
    const classes = builder("make") + tool("hatch") + tool("flit") + tool("docs", 'OPTIONS += "--docs"\n');
    expectMarked("rival-classes", `inherit hatch «flit»\n${classes}`);
    expectMarked("rival-classes", `inherit hatch docs\n${classes}`);
  });

  test("the clock in a signature, until the fix leaves it out", () => {
    const text = 'do_install() {\n  echo ${«DATETIME»}\n}\n//- meta-core/conf/bitbake.conf +\nDATETIME = "1"';
    const { found, apply, find } = expectMarked("clock-in-signature", text);
    apply(found[0].fixes[0]);
    expect(find()).toEqual([]);
  });

  test("the machine in a native task", () => {
    expectMarked("machine-in-signature", 'BBCLASSEXTEND = "native"\ndo_install() {\n  echo ${«MACHINE»}\n}');
    expectMarked("machine-in-signature", "do_install() {\n  echo ${MACHINE}\n}");
  });
});
