// Lines of recipes and classes that do nothing, or fail only in another build.
import { describe, expect, test } from "vitest";
import { expectMarked, task } from "./support";

const CLASS = "meta-demo/classes/own.bbclass";

describe("unread-variable", () => {
  const DOCUMENTED = '\n//- meta-core/conf/bitbake.conf +\nSRC_URI[doc] = "The sources."\n';
  test("an addition expects a reader, and a plain value does not", () => {
    expectMarked("unread-variable", `«BUILD_SWITCHES»:append = " -v"\nRETIRED_NOTE = "a"${DOCUMENTED}`);
    expectMarked("unread-variable", 'BUILD_SWITCHES:append = " -v"');
  });
  test("a function of a recipe expects a caller, and one of an include does not", () => {
    const text = `require x.inc\n${task("«tidy_up»", ":")}${task("pack", ":")}${task("do_compile", "pack")}`;
    expectMarked("unread-variable", `${text}//- meta-demo/recipes/x/x.inc\n${task("offered", ":")}${DOCUMENTED}`);
  });
  test("a bbappend may replace a function that its recipe calls by a computed name", () => {
    const file = "meta-demo/recipes/x/x_%.bbappend";
    const text = `${task("do_compile", "compile_${FAMILY}")}//- ${file}\n${task("compile_north", ":")}`;
    expectMarked("unread-variable", text + DOCUMENTED, { file });
  });
  test.each([
    `BUILD_SWITCHES += "-v"\n${task("do_compile", "make ${BUILD_SWITCHES}")}`,
    'export BUILD_SWITCHES\nBUILD_SWITCHES += "-v"',
    'BUILD_SWITCHES += "-v"\n//- meta-demo/recipes/y/y.bb\nSUMMARY = "${BUILD_SWITCHES}"\n',
    task("deploy_for_north", ":") + task("do_install", "for board in north; do deploy_for_$board; done"),
  ])("leaves %j alone", (text) => void expectMarked("unread-variable", text + DOCUMENTED));
});

test.each([
  '«do_compile:demoarm»[depends] += "zlib:do_install"',
  '«PACKAGECONFIG:append»[tls] = "--with-tls"',
  '«do_image_sd-card»[depends] += "zlib:do_install"',
  'IMAGE_CMD:card[vardepsexclude] = "DATE"\nFILES:${PN}[doc] = "Files."',
])("idle-flag: %j", (text) => void expectMarked("idle-flag", text));

describe("task-never-runs", () => {
  const GROUP =
    '//- meta-core/classes/group.bbclass\ndo_install[noexec] = "1"\ndeltask do_compile\ndeltask do_unpack\naddtask unpack\ndo_unpack[noexec] = "1"\n';
  test("where a class has turned the task off", () => {
    const text = `«SRC_URI» = "file://x_1.0.bb"\n${task("«do_install»", "touch a")}${task("«do_compile:append»", "touch a")}`;
    expectMarked("task-never-runs", `inherit group\n${text}${GROUP}`);
  });
  test.each([
    `inherit group\n${task("do_install", "# nothing", ":")}`,
    `inherit group\nunset do_install[noexec]\n${task("do_install", "touch a")}`,
    `inherit group\n${task("do_install", "touch a")}${task("do_stage", "do_install")}`,
    `do_install[noexec] = "1"\n${task("do_install", "touch a")}`,
  ])("leaves %j alone", (text) => void expectMarked("task-never-runs", text + GROUP));
});

describe("undefined-function", () => {
  const TOOLS = `//- meta-core/classes-recipe/tools.bbclass\n${task("run_tools", "true")}`;
  test("names the class that has it", () => {
    const { found } = expectMarked("undefined-function", task("do_compile", "«run_tools»", "«bbwarning» a") + TOOLS);
    expect(found[0].message).toContain("the class tools");
  });
  test.each([
    `inherit \${@'tools' if False else ''}\n${task("do_compile", "run_tools")}`,
    task("do_compile", "run_tools() { true; }", "run_tools"),
    task("do_compile", "pg_config --version"),
    task("pkg_postinst:${PN}", "run_tools"),
  ])("leaves %j alone", (text) => void expectMarked("undefined-function", text + TOOLS));
});

describe("a file that only another build needs", () => {
  const FOLDERS = 'FILESPATH = "${THISDIR}/files"\n';
  test.each([
    'SRC_URI:append:libc-musl = " «file://musl.patch»"',
    "SRC_URI = \"${@bb.utils.contains('DISTRO_FEATURES', 'absent', '«file://tls.cfg»', '', d)}\"",
  ])("%j", (text) => expect(expectMarked("missing-file", FOLDERS + text).found[0].severity).toBe("warning"));
  test.each([
    'SRC_URI:append:demoarm = " file://arm.patch"\n//- meta-demo/recipes/x/files/demoarm/arm.patch\n',
    'SRC_URI = "file://old.patch"\nSRC_URI:remove = "file://old.patch"',
    'SRC_URI = "file://old.patch"\nSRC_URI = ""',
    'SRC_URI:append:demoarm = " file://licensed.tar.gz"',
    'FILESEXTRAPATHS:prepend:demoarm := "${BOARD_FILES}:"\nSRC_URI:append:demoarm = " file://arm.patch"',
  ])("leaves %j alone", (text) => void expectMarked("missing-file", FOLDERS + text));
  test("an include under a condition", () => {
    const line = (name: string) => `require \${@bb.utils.contains('DISTRO_FEATURES', 'absent', '${name}', '', d)}\n`;
    const text = line("«${BPN}-tls.inc»") + line("here.inc") + line("recipes/other/layer.inc");
    expectMarked("misspelled-include", `${text}//- meta-demo/recipes/x/here.inc\n`);
  });
});

test.each([
  'SRC_URI = "«git:///home/me/src/x»;protocol=file"',
  task("do_compile", "# cp /srv/tmp/work/a .", "cp «/srv/build/tmp-glibc/work/a/b.h» ."),
  task("do_install", "install -d ${D}/home/root/tmp/work/a", "sed -i 's@/srv/tmp/work/a@@' b"),
])("private-path: %j", (text) => void expectMarked("private-path", text));

describe("in a class", () => {
  const inClass = (code: string, text: string) =>
    expectMarked(code, `inherit own\n//- ${CLASS}\n${text}`, { file: CLASS });
  test("DEPENDS is added to", () => {
    inClass("erased-value", '«DEPENDS =» "zlib"');
    inClass("erased-value", 'DEPENDS += "zlib"\nDEPENDS:class-native = "sh"');
  });
  test("a function that it defines twice is not blamed on the inherit line", () => {
    inClass("erased-value", task("own_step", "true") + task("own_step", "false"));
  });
  test("the old spelling of a key that another class puts together", () => {
    const reader = "//- meta-core/classes/types.bbclass\nNEEDS = \"${@d.getVar('TYPE_NEEDS:' + d.getVar('PN'))}\"\n";
    inClass("old-override-syntax", `«TYPE_NEEDS_sd-card» = "ext4"\n${reader}`);
  });
});

test("an option named filter is no proposal", () => {
  const text = 'PACKAGECONFIG[filter] = ",--disable-filter"\nALTERNATIVE_LINK_NAME[filter] = "/bin/filter"\n';
  expectMarked("unsupported-proposal", `${text}DEPENDS[«filter»] = "sort"`, { proposals: "off" });
  expectMarked("bad-filter", text, { proposals: "on" });
});

test.each([
  ["bad-value", 'SYSTEMD_SERVICE:${PN} = "«web» «${systemd_system_unitdir}/a.service» b@.socket"'],
  ["bad-value", 'INITSCRIPT_NAME = "«/etc/init.d/web»"\nINITSCRIPT_NAME:${PN}-a = "web"'],
  ["bad-value", 'PACKAGE_ARCH = "«MACHINE_ARCH»"'],
  ["bad-value", 'COMPATIBLE_HOST = "«x86-64.*-linux»"'],
  ["bad-image-setting", 'RRECOMMENDS:${PN} = "«kernel-module-spi_dev» kernel-module-i2c-dev"'],
  ["bad-image-setting", 'IMAGE_OVERHEAD_FACTOR = "«1,3»"\nKERNEL_MODULE_AUTOLOAD = "«can,vcan»"'],
  ["bad-account", 'EXTRA_USERS_PARAMS = "useradd a «usermod» -L a; \\\n groupadd -r b;"'],
  ["host-build", task("do_install", "«strip» ${D}/a", "«systemctl» enable a", "systemctl enable --root=${D} a")],
  [
    "network-in-task",
    `do_fetch[network] = "1"\n${task("do_compile", "«pip3» install requests", "pip3 install --no-index a", "pip3 install .")}`,
  ],
])("%s: %j", (code, text) => void expectMarked(code, text));

test("a folder that the function tests for being empty may be left unset", () => {
  const copy = "cp a ${«SHARE_ROOT»}/a";
  expectMarked("unset-variable", task("do_compile", copy));
  expectMarked("unset-variable", task("do_compile", "if [ ! -z ${SHARE_ROOT} ]; then", "cp a ${SHARE_ROOT}/a", "fi"));
});

test("an include that is missing may have set what seems to be a lost default", () => {
  expectMarked("lost-assignment", 'OPTIONS ??= "default"\nrequire absent.inc\nOPTIONS += "extra"');
});
