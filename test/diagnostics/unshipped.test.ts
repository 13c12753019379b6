// What a recipe lists for the device, and the device never gets.
import { describe, expect, test } from "vitest";
import { expectMarked, task } from "./support";

describe("unused-source", () => {
  const FILES = "//- meta-demo/recipes/x/files/motd.txt\nhello\n//- meta-demo/recipes/x/files/x.conf\na\n";
  const recipe = (entry: string, ...lines: string[]) =>
    `S = "\${WORKDIR}/src"\nSRC_URI = "${entry}"\n${task("do_install", "true", ...lines)}${FILES}`;
  test("a file that no task names", () => {
    const { found } = expectMarked(
      "unused-source",
      recipe("«file://motd.txt» file://x.conf", "cp ${WORKDIR}/${BPN}.conf ${D}"),
    );
    expect(found[0].severity).toBe("information");
  });
  test("a build configuration beside the one that is chosen", () => {
    const files = ["full", "mini"].map((one) => `//- meta-demo/recipes/x/files/tool-${one}.config\nA=y\n`).join("");
    const text = recipe("«file://tool-mini.config» file://tool-full.config", "cp ${WORKDIR}/tool-full.config ${B}");
    expect(expectMarked("unused-source", text + files).found[0].severity).toBe("information");
  });
  test("beside one that a task takes", () => {
    const { found } = expectMarked(
      "unused-source",
      recipe("«file://motd.txt» file://x.conf", "cp ${WORKDIR}/x.conf ${D}"),
    );
    expect(found[0]).toMatchObject({
      severity: "warning",
      message: expect.stringContaining("Install it in do_install"),
    });
  });
  test.each([
    "cp ${WORKDIR}/motd.txt ${D}",
    "cp ${WORKDIR}/*.txt ${D}",
    "for f in $names; do cp ${WORKDIR}/$f ${D}; done",
    "cd ${WORKDIR}",
  ])("leaves it to %j", (line) => void expectMarked("unused-source", recipe("file://motd.txt", line)));
  test("the build system sees what lies in S", () => {
    expectMarked("unused-source", `S = "\${WORKDIR}"\nSRC_URI = "file://motd.txt"\n${FILES}`);
  });
});

describe("file-clash", () => {
  const CORE = `//- meta-core/conf/bitbake.conf +
sysconfdir = "/etc"
FILES:\${PN} += "/etc"
//- meta-core/recipes/groups/packagegroup-core-boot.bb
RDEPENDS:\${PN} = "\\
    basics \\
"
//- meta-core/recipes/basics/basics_1.bb
${task("do_install", "install -m 0644 fstab ${D}${sysconfdir}/fstab")}`;
  const installs = (path: string) => task("do_install", `install -D a ${path}`);
  test("with a recipe of every image", () => {
    const { found } = expectMarked("file-clash", installs("«${D}${sysconfdir}/fstab»") + CORE);
    expect(found[0].message).toContain("a bbappend for basics");
  });
  test.each([
    installs("${D}${sysconfdir}/own.conf"),
    `RCONFLICTS:\${PN} = "basics"\n${installs("${D}${sysconfdir}/fstab")}`,
    `${installs("${D}${sysconfdir}/fstab")}//- meta-demo/recipes/basics/basics_%.bbappend\n${task("do_install:append", "rm ${D}/etc/fstab")}`,
  ])("leaves %j alone", (text) => void expectMarked("file-clash", text + CORE));
});

describe("never-installed", () => {
  const SCRIPT = `SRC_URI = "file://tool"\n${task("do_install", "install -D tool ${D}${bindir}/tool")}`;
  const CLASSES =
    '\n//- meta-core/classes/packagegroup.bbclass\n//- meta-core/classes/image.bbclass\nPACKAGE_INSTALL = "${IMAGE_INSTALL}"\n';
  test.each([
    'inherit packagegroup\nDEPENDS = "«zlib» sh"',
    'inherit packagegroup\nDEPENDS = "zlib"\nRDEPENDS:${PN} = "sh"',
    'inherit image\nIMAGE_INSTALL = "sh"\nRDEPENDS:${PN} += "sh «zlib»"',
    'inherit image\nRDEPENDS:${PN} = "board-image-full update-bundle"',
    `${SCRIPT}DEPENDS = "zlib «python3-requests»"`,
    `${SCRIPT}DEPENDS = "python3-requests python3-jinja2-native"\nRDEPENDS:\${PN} = "python3-requests"`,
    `${SCRIPT}DEPENDS = "python3-cffi"\n${task("do_compile", "make")}`,
    'DEPENDS = "python3-cffi"',
  ])("%j", (text) => void expectMarked("never-installed", text + CLASSES));
});

describe("not-allarch", () => {
  const CLASS = '\n//- meta-core/classes/allarch.bbclass\nPACKAGE_ARCH ?= "all"\n';
  test.each([
    `inherit allarch\nCC = "demo-gcc"\n${task("do_compile", "«${CC}» a.c")}`,
    `inherit allarch\n${task("do_compile", "${BUILD_CC} a.c")}`,
    'PACKAGE_ARCH = "«all»"',
    'inherit allarch\nPACKAGE_ARCH = "all"',
  ])("%j", (text) => void expectMarked("not-allarch", text + CLASS));
});

test.each([
  [
    "not-yet-deployed",
    `IMAGE_POSTPROCESS_COMMAND += "sign;"\n${task("sign", "sha256sum ${«DEPLOY_DIR_IMAGE»}/${IMAGE_NAME}.wic")}`,
  ],
  [
    "not-yet-deployed",
    task("IMAGE_CMD:card", "cp ${DEPLOY_DIR_IMAGE}/u-boot.bin .", "rm -f ${DEPLOY_DIR_IMAGE}/${IMAGE_NAME}.card"),
  ],
  ["not-yet-deployed", task("do_publish", "cp ${DEPLOY_DIR_IMAGE}/${IMAGE_NAME}.wic .")],
  ["host-build", 'EXTRA_OEMAKE = "CC=«gcc» HOSTCC=gcc"\nEXTRA_OEMAKE:class-native = "CC=gcc"'],
  ["host-build", task("do_compile", "make -C /lib/modules/«$(uname -r)»/build")],
  ["bad-value", 'INITSCRIPT_PARAMS = "«start 19 2 3 stop 21 0 6 .»"'],
  ["bad-value", 'INITSCRIPT_PARAMS = "«start 19 S»"'],
  ["bad-value", 'INITSCRIPT_PARAMS = "start 19 2 3 . stop 21 0 6 ."'],
  ["bad-account", "EXTRA_USERS_PARAMS = \"usermod -p «secret» root; usermod -p '' a; usermod -p abJnggxhB/yWI b;\""],
  ["last-test", task("pkg_prerm:${PN}", '«[ -n "$D" ]» && echo offline')],
  [
    "broken-test",
    task("do_compile", "if [ -f «${WORKDIR}/*.cfg» ]; then true; fi", "if [ -f a/lib*.so.1 ]; then true; fi"),
  ],
  ["shell-slip", task("do_compile", 'echo "«$mode}»"', 'echo "${a:-$mode}" "{$mode}"')],
  [
    "shell-slip",
    `LIST = "a b"\nONE = "a"\n${task("do_compile", 'for f in «"${LIST}"»; do cp "$f" out; done', 'for g in "${ONE}"; do cp "$g" out; done')}`,
  ],
  ["python-slip", "SUMMARY = \"«${@oe.utils.ifelse('WITH_DOCS', 'a', 'b')}»\""],
  [
    "doubled-path",
    `TOP = "/opt"\nSUB = "/opt/a"\n${task("do_compile", "cp -r ${D}${TOP}${SUB}/* a", "rm -r ${D}${TOP}${SUB}")}`,
  ],
])("%s: %j", (code, text) => void expectMarked(code, text));

test("a plain value that nothing reads is reported beside a class's name of its family", () => {
  const rest =
    '\n//- meta-core/conf/bitbake.conf +\nSRC_URI[doc] = "The sources."\n//- meta-core/classes/wheel.bbclass\nSUMMARY = "${WHEEL_BUILD_ARGS}"\n';
  const { found } = expectMarked(
    "unread-variable",
    `inherit wheel\n«DISTUTILS_BUILD_ARGS» = "-v"\nRETIRED_NOTE = "a"${rest}`,
  );
  expect(found[0].message).toContain("WHEEL_BUILD_ARGS");
});

test("kernel-yocto merges only what is named as a fragment", () => {
  const rest = `//- meta-core/classes/kernel.bbclass
//- meta-core/classes/kernel-yocto.bbclass
//- meta-demo/recipes/x/files/can.config
# The bus
CONFIG_CAN=y
//- meta-demo/recipes/x/files/spi.cfg
CONFIG_SPI=y
//- meta-demo/recipes/x/files/board.dts
/dts-v1/;
`;
  const sources = 'SRC_URI = "«file://can.config» file://spi.cfg file://board.dts"';
  expectMarked("unmerged-fragment", `inherit kernel kernel-yocto\n${sources}\n${rest}`);
});

test.each([
  ["python-slip", 'python do_report() {\n    if "size" not in locals():\n        size = 1\n    bb.note(size)\n}'],
  [
    "rival-arguments",
    'EXTRA_OECONF = "--disable-intel"\nPACKAGECONFIG = "intel"\nPACKAGECONFIG[intel] = "-Dintel=true,-Dintel=false"',
  ],
  ["fails-on-device", task("do_install", "install -D a ${D}/lib/systemd/network/50-a.network.static")],
  ["not-allarch", 'PACKAGE_ARCH = "all"\nPACKAGES = ""'],
  ["never-installed", 'inherit packagegroup\nDEPENDS = "rescue-image"\n//- meta-core/classes/packagegroup.bbclass\n'],
])("%s leaves %j alone", (code, text) => void expectMarked(code, text));
