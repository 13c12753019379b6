// Slips of the kinds that the histories of vendors' layers show, each beside its sound twin.
import { describe, expect, test } from "vitest";
import { checked, expectMarked, guessOf, inLocal, task } from "./support";

const compile = (...lines: string[]) => task("do_compile", ...lines);
const install = (...lines: string[]) => task("do_install", ...lines);
const CORE = '//- meta-core/conf/bitbake.conf +\nS = "${WORKDIR}/x"\nB = "${S}"\nDEPLOYDIR = "${WORKDIR}/deploy"\n';

describe("missing-pkgconfig", () => {
  const builder = (name: string) =>
    `//- meta-core/classes/${name}.bbclass\n${task(`${name}_do_configure`, "true")}EXPORT_FUNCTIONS do_configure\n`;
  const CLASSES = `${builder("meson")}${builder("cmake")}//- meta-core/classes/pkgconfig.bbclass\nDEPENDS:prepend = "pkgconf-native "\n`;
  const KEPT_OUT = '//- meta-core/conf/bitbake.conf +\nSSTATE_EXCLUDEDEPS_SYSROOT = ".*->pkgconf-native"\n';

  test("the fix inherits the class", () => {
    const made = expectMarked("missing-pkgconfig", `DEPENDS = "zlib «udev»"\ninherit meson\n${CLASSES}${KEPT_OUT}`);
    expect(made.apply(made.found[0].fixes[0])).toContain("pkgconfig");
    expect(made.find().map(({ code }) => code)).not.toContain("missing-pkgconfig");
  });
  test.each([
    'DEPENDS = "«glib-2.0»"\ninherit cmake\n',
    'DEPENDS = "udev"\ninherit cmake\n',
    'CFLAGS += "`«pkg-config» --cflags a`"\n',
    compile("${CC} $(«pkg-config» --libs a) a.c"),
    `inherit pkgconfig\n${compile("${CC} $(pkg-config --libs a) a.c")}`,
    compile("sed -i 's/$(pkg-config --libs a)/-la/' Makefile"),
    'DEPENDS = "zlib"\ninherit meson\n',
    `DEPENDS = "udev"\ninherit meson\n${task("do_configure", "true")}`,
  ])("%j", (text) => void expectMarked("missing-pkgconfig", text + CLASSES + KEPT_OUT));
  test("an older release gives it to every recipe", () => {
    expectMarked("missing-pkgconfig", `DEPENDS = "udev"\ninherit meson\n${CLASSES}`);
  });
});

test.each([
  ["target-tool", 'DEPENDS = "«python3-setuptools-scm»"'],
  ["broken-reference", 'ARCH = "a"\nPACKAGE_ARCH = "«$ARCH»"'],
  ["broken-reference", 'PACKAGES += "«$${PN}»-tools"'],
  ["broken-reference", 'EXTRA_OEMAKE = "A=$${PN}"'],
  ["broken-reference", "MODE = \"a\"\nDEPENDS = \"${@'zlib' if d.getVar(«MODE») else ''}\""],
  ["broken-reference", 'KEY = "PN"\nSUMMARY = "${@d.getVar(KEY)}"'],
  ["unset-variable", 'DEPENDS = "zlib ${«BLUEZ»}"'],
  ["unset-variable", 'DEPENDS:append:otherboard = " ${BLUEZ}"'],
  ["idle-test", compile('if [ "${TARGET_ARCH}" = "«arm64»" ]; then make; fi')],
  ["idle-test", compile('if [ "${TARGET_ARCH}" = arm64 -o "${TARGET_ARCH}" = aarch64 ]; then make; fi')],
  ["no-such-override", 'PACKAGES += "${PN}-tools"\nRDEPENDS:«${PN}-tools_demoarm» = "sh"'],
  ["no-such-override", 'PACKAGES += "tools"\nRDEPENDS:«tools_demoarm» = "sh"'],
  ["no-such-override", 'PACKAGES += "tools tools_demoarm"\nRDEPENDS:tools_demoarm = "sh"'],
  ["option-fields", 'PACKAGECONFIG[use-zlib] = ",,«expat»"\nPACKAGECONFIG[use-expat] = ",,«zlib»"'],
  ["option-fields", 'PACKAGECONFIG[png] = ",,zlib"\nPACKAGECONFIG[zlib] = ",,zlib"'],
  ["bad-value", 'INITSCRIPT_PARAMS = "«default 99»"'],
  ["bad-value", 'INITSCRIPT_PARAMS = "defaults 99"'],
  ["other-version", 'PR = "r0"\nSRC_URI = "https://example.com/«${PR}»/${BP}.tar.gz"'],
  ["other-version", 'PR = "r3"\nSRC_URI = "https://example.com/${PR}/${BP}.tar.gz"'],
  [
    "package-script",
    task("pkg_postinst:${PN}", 'if [ -n "$D" ]; then', "«${bindir}/sign» $D/a", "else", "${bindir}/sign /a", "fi"),
  ],
  ["missing-slash", install("install «${S}»a.sh ${D}${bindir}") + CORE],
  ["bad-copy", install("«install» -d -u root ${D}${bindir}")],
  ["build-path", install("install -D a «${D}${DEPLOYDIR}/a»") + CORE],
  ["host-build", compile("export CC=«gcc»", "make")],
  ["last-test", compile('flag="$(«[ -n "$A" ]» && echo --a)"', "make $flag")],
  ["last-test", compile('flag="$([ -n "$A" ] && echo --a || true)"', "make $flag")],
  ["shell-slip", install("install -D -m «0855» a ${D}${bindir}/a")],
  ["shell-slip", install('cp «"${B}/*.sh"» ${D}${bindir}')],
  ["shell-slip", install('cp "${B}"/*.sh ${D}${bindir}')],
  ["shell-slip", install("sed s/a/b/ ${D}/a > «${D}/a»")],
  ["shell-slip", install("«sed» s/a/b/ ${D}/a")],
  ["shell-slip", install("sed s/a/b/ ${D}/a | cat", "v=$(sed s/a/b/ ${D}/a)", "sed -n p ${D}/a", "sed -i 1d ${D}/a")],
  ["shell-slip", compile("bridge_name=a", "make $«br_idgename»")],
  ["shell-slip", compile("l2br_option=a", "make ${«l2_option»}")],
  ["shell-slip", compile('ssh_keys="${SSH_KEYS}"')],
])("%s: %j", (code, text) => void expectMarked(code, text));

test("a do_deploy that does not wait for the build", () => {
  const text = (line: string) => `${task("do_deploy", "install ${B}/a ${DEPLOYDIR}")}${line}\n${CORE}`;
  expect(expectMarked("unordered-task", text("addtask «deploy»")).found[0].message).toContain("after do_compile");
  expectMarked("unordered-task", text("addtask deploy after do_compile"));
});

test("a flag for the sources that the class native drops", () => {
  const text = (line: string) => `BBCLASSEXTEND = "native"\n${line}\n`;
  const ANEW = '//- meta-core/classes/native.bbclass +\nCFLAGS = "-O2"\n';
  expectMarked("dropped-flags", text('«CFLAGS +=» "-std=gnu17"') + ANEW);
  expectMarked("dropped-flags", text('CFLAGS:append = " -std=gnu17"\nCFLAGS += "-mthumb"') + ANEW);
  expectMarked("dropped-flags", text('CFLAGS += "-std=gnu17"'));
});

test("a core layer that takes SPDX expressions judges LICENSE itself", () => {
  const LICENCES = `//- meta-core/conf/bitbake.conf +
COREBASE = "\${TOPDIR}/../core"
COMMON_LICENSE_DIR = "\${COREBASE}/licenses"
//- meta-core/classes/base.bbclass +
addtask populate_lic
//- core/licenses/MIT
`;
  expectMarked("unknown-licence", `LICENSE = "MIT «AND» MIT"\n${LICENCES}`);
  expectMarked("unknown-licence", `LICENSE = "MIT AND MIT"\n${LICENCES}//- core/meta/lib/oe/spdx_license.py\n`);
});

describe("python-slip", () => {
  const PYTHON = "python do_fetch() {\n    bb.note('a')\n}\n";
  test("a function in braces is called by its name", () => {
    const { found } = expectMarked("python-slip", PYTHON + task("do_fetch:append", "«tidy»") + task("tidy", "true"));
    expect(found[0].message).toContain('bb.build.exec_func("tidy", d)');
    expectMarked("python-slip", "python tidy() {\n    pass\n}\npython do_fetch() {\n    «tidy(d)»\n}\n");
    expectMarked("python-slip", "def tidy(d):\n    pass\n\npython do_fetch() {\n    tidy(d)\n}\n");
  });
  test("an import in an append hides the module from the part before", () => {
    const added = (line: string) => `python do_fetch:append() {\n    ${line}\n    bb.note(os.sep)\n}\n`;
    expectMarked("python-slip", PYTHON + added("«import bb»"));
    expectMarked("python-slip", PYTHON + added("import os"));
    expectMarked("python-slip", PYTHON.replace("    bb", "    import bb\n    bb") + added("import bb"));
  });
});

describe("what only looks wrong", () => {
  const gravities = (code: string, text: string) =>
    checked(text)
      .found.filter((finding) => finding.code === code)
      .map(({ severity }) => severity);

  test("a script that another part of the function reads may set a name, but a slip is still one", () => {
    const reading = task("do_install:prepend", ". ${WORKDIR}/chip.rc");
    expectMarked("unset-variable", install("install -d ${D}/${«chip_name»}/a"));
    expectMarked("unset-variable", reading + install("install -d ${D}/${chip_name}/a"));
    expect(guessOf(expectMarked("unset-variable", reading + install("install -d ${D}${«datdir»}")))).toBe("datadir");
  });
  test("a program of another recipe is named like a function", () => {
    const text = (name: string) => task("signx_image", "true") + compile("signx_image", name);
    expectMarked("undefined-function", text("«sign_image»"));
    const tool = `//- meta-demo/recipes/tool/tool_1.bb\n${install("install a ${D}${bindir}/sign_image")}`;
    expectMarked("undefined-function", text("sign_image") + tool);
  });
  test(":= keeps the version of the file's name", () => {
    expectMarked("early-expansion", 'NAMED := "${PV}"\nPV = "2.0"\nSUMMARY = "${NAMED}"');
  });
  test("options for a module that is loaded all the same", () => {
    const line = 'KERNEL_MODULE_PROBECONF += "spidev"\n';
    expect(gravities("unpaired-setting", line)).toEqual(["warning"]);
    expect(gravities("unpaired-setting", `${line}KERNEL_MODULE_AUTOLOAD += "spidev"`)).toEqual(["information"]);
  });
  test("one warning for the refused names of a list", () => {
    const text = 'PACKAGE_CLASSES = "package_ipk"\nPACKAGES += "a_b c_d"';
    expect(gravities("bad-value", text)).toEqual(["warning", "information"]);
  });
  test("appends that work by luck", () => {
    const lines = 'DEPENDS = "sh "\nDEPENDS:append:class-target = "zlib"\nDEPENDS:append:class-native = "zlib"';
    expect(gravities("append-needs-space", lines)).toEqual(["warning", "information"]);
    expect(gravities("append-needs-space", 'DEPENDS = "sh "\nDEPENDS:append = "zlib "')).toEqual(["information"]);
  });
  test("Python that needs what another machine sets", () => {
    const line = "FIRST_TREE = \"${@d.getVar('BOARD_TREES').split()[0]}\"\n";
    expect(gravities("python-error", line)).toEqual(["warning"]);
    const machine = '//- meta-demo/conf/machine/board.conf\nBOARD_TREES = "a"\n';
    expect(gravities("python-error", line + machine)).toEqual(["information"]);
  });

  test("a class does not repeat in each recipe that the machine is missing", () => {
    const text =
      'inherit site\n//- meta-core/classes/site.bbclass\npython () {\n    bb.error("No such architecture")\n}\n';
    const gone = '//- meta-core/conf/bitbake.conf +\nMACHINE = "gone"\nTARGET_ARCH = "INVALID"\n';
    expect(gravities("metadata-error", text)).toEqual(["error"]);
    expect(gravities("metadata-error", text + gone)).toEqual([]);
    const half = "//- meta-demo/conf/machine/gone.conf\nrequire conf/machine/include/chip.inc\n";
    expect(gravities("metadata-error", `${text}${gone}include conf/machine/gone.conf\n${half}`)).toEqual([]);
  });
  test("a bbappend installs its own file in the place of the recipe's", () => {
    const file = "meta-demo/recipes/x/x_%.bbappend";
    const files = ["plain", "ours"].map((name) => `//- meta-demo/recipes/x/files/${name}\n`).join("");
    const append = `SRC_URI += "file://ours"\n${task("do_install:append", "install -D ${WORKDIR}/ours ${D}${bindir}/plain")}`;
    expectMarked("wrong-source", `SRC_URI = "file://plain"\n//- ${file}\n${append}${files}`, { file });
  });

  test("a file that the task compresses, or that an include takes under a condition", () => {
    const files = ["notes", "cron"].map((name) => `//- meta-demo/recipes/x/files/${name}\n`).join("");
    const taking = (...lines: string[]) => `SRC_URI = "file://notes"\n${install(...lines)}`;
    const packed = "for f in notes; do xz -k ${WORKDIR}/$f; install -D ${WORKDIR}/$f.xz ${D}/a; done";
    expect(gravities("not-unpacked", taking(packed) + files)).toEqual([]);
    const guarded = taking("if grep -q CRON .config; then", "install -D ${WORKDIR}/cron ${D}/a", "fi");
    expect(gravities("not-unpacked", guarded + files)).toEqual(["warning"]);
    const file = "meta-demo/recipes/x/x.inc";
    const { found } = checked(`require x.inc\n//- ${file}\n${guarded}${files}`, { file });
    expect(found.filter(({ code }) => code === "not-unpacked")).toMatchObject([{ severity: "information" }]);
  });
  test("a vendor's own version after a dash", () => {
    const file = "meta-demo/recipes/y/y_4.14-2.3.x.bb";
    expectMarked("other-version", `//- ${file}\nPV = "4.14.170"\n`, { file });
    expectMarked("other-version", `//- ${file}\nPV = "«5.4.1»"\n`, { file });
  });
  test("a machine's include in a folder of its own reads the name", () => {
    const text = 'UPDATE_IMAGE = "a"\nSUMMARY = "${UPDATE_IMAGES}"\n';
    expect(gravities("misspelled-variable", text)).toEqual(["warning"]);
    const board = '//- meta-demo/recipes/x/machines/board.inc\nA = "${UPDATE_IMAGE}"\n';
    expect(gravities("misspelled-variable", text + board)).toEqual([]);
  });
  test("a short recipe's name among those of absent layers", () => {
    const qpdf = "//- meta-demo/recipes/qpdf/qpdf_1.bb\n";
    inLocal("no-such-override", 'A:«pn-qtpdf» = "1"', qpdf);
    inLocal(
      "no-such-override",
      ["qtpdf", "qtbase", "qtsvg", "qttools"].map((name) => `A:pn-${name} = "1"`).join("\n"),
      qpdf,
    );
  });
  test("an image is not told to inherit a class for packages", () => {
    const classes = `//- meta-core/classes/image.bbclass\n//- meta-core/classes-recipe/locales.bbclass\n${install("echo ${LOCALES_WANTED}")}`;
    const { found } = expectMarked("class-not-inherited", `inherit image\n«LOCALES_WANTED» = "en"\n${classes}`);
    expect(found[0].message).toContain("set it in the configuration");
    expect(found[0].fixes.map(({ kind }) => kind)).toEqual(["silence"]);
  });

  const UNREAD = 'BUILD_SWITCHES:append = " -v"\n';
  const DOCUMENTED = '//- meta-core/conf/bitbake.conf +\nSRC_URI[doc] = "The sources."\n';
  test("bbappends for absent recipes show that a layer is missing", () => {
    const appends = (...names: string[]) => names.map((name) => `//- meta-demo/recipes/x/${name}.bbappend\n`).join("");
    expect(gravities("unread-variable", UNREAD + DOCUMENTED + appends("a", "zlib_9", "sh_9"))).toEqual(["warning"]);
    expect(gravities("unread-variable", UNREAD + DOCUMENTED + appends("a", "b_%", "c_1"))).toEqual(["information"]);
  });
  test("a name that its class refuses is not offered", () => {
    const reader = (line: string) =>
      `inherit links\n«CHOICE_LINK» = "a"\n${DOCUMENTED}//- meta-core/classes/links.bbclass\ndef links(d):\n    if d.getVar('CHOICE_LINKS') != None:\n        ${line}\n    return d.getVar('CHOICE_LINK_NAME')\n`;
    const advice = (line: string) => expectMarked("misspelled-variable", reader(line)).found[0]?.message;
    expect(advice("return 1")).toContain("Did you mean CHOICE_LINKS?");
    expect(advice("bb.fatal('gone')")).toContain("Did you mean CHOICE_LINK_NAME?");
  });
  test("an include of another layer may read any name", () => {
    expect(gravities("unread-variable", `include recipes-other/a/a.inc\n${UNREAD}${DOCUMENTED}`)).toEqual([]);
  });
  test("another layer's include may add to the search path", () => {
    const entry = "SRC_URI = \"${@bb.utils.contains('DISTRO_FEATURES', 'xen', 'file://xen.cfg', '', d)}\"\n";
    const other = "require ${@bb.utils.contains('DISTRO_FEATURES', 'xen', 'recipes-other/xen.inc', '', d)}\n";
    expect(gravities("missing-file", entry)).toEqual(["warning"]);
    expect(gravities("missing-file", entry + other)).toEqual([]);
  });
});
