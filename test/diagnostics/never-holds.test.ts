// Keys that are joined wrongly or need rival overrides, and tests that can never hold.
import { describe, expect, test } from "vitest";
import { expectMarked, guessOf, inLocal, inMachine, task } from "./support";

const MACHINES = "\n//- meta-demo/conf/machine/north.conf\n//- meta-demo/conf/machine/south.conf\n";
const READER = '\n//- meta-demo/classes/service.bbclass\nA = "${SERVICE_UNITS}"\n';

describe("misjoined-key", () => {
  test.each([
    ['«RDEPENDS${PN}» = "sh"', "RDEPENDS:${PN}"],
    ['«FILES-${PN}-dev» += "/a"', "FILES:${PN}-dev"],
    ['«FILESPATH.prepend» = "/a:"', "FILESPATH:prepend"],
    ["«do_install-append»() {\n    :\n}", "do_install:append"],
  ])("finds %s", (text, meant) => {
    expect(guessOf(expectMarked("misjoined-key", text))).toBe(meant);
  });

  test.each(['MINE-append = "a"', 'NAME${PN} = "a"', 'FILES-${PN} = "a"\nA = "${FILES-${PN}}"'])(
    "leaves %s",
    (text) => {
      expectMarked("misjoined-key", text);
    },
  );
});

describe("rival-overrides", () => {
  test.each([
    'DEPENDS:append:«class-native:class-nativesdk» = " zlib"',
    'A:«libc-musl:append:libc-glibc» = " a"',
    'A:«arm:aarch64» = "a"',
    `A:«north:south» = "a"${MACHINES}`,
    'A:class-target:libc-musl:arm = "a"\nB:class-devupstream:class-native = "a"\nC:mips:mipsarch = "a"',
    `A:north:south = "a"${MACHINES}MACHINEOVERRIDES =. "north:"`,
  ])("judges %s", (text) => void expectMarked("rival-overrides", text));
});

describe("no-such-override", () => {
  test.each([
    ['DEPENDS:«add» = " zlib"', "append"],
    ['DEPENDS:«delete» = "zlib"', "remove"],
    ['DEPENDS:append:«MACHINE» = " zlib"', "${MACHINE}"],
  ])("finds %s", (text, meant) => expect(guessOf(expectMarked("no-such-override", text))).toBe(meant));
});

describe("old-override-syntax after a name", () => {
  test.each([
    ["PREFERRED_PROVIDER_virtual/kernel_${MACHINE}", "PREFERRED_PROVIDER_virtual/kernel:${MACHINE}"],
    ["PREFERRED_VERSION_zlib_north", "PREFERRED_VERSION_zlib:north"],
    ["VIRTUAL-RUNTIME_init_manager_north", "VIRTUAL-RUNTIME_init_manager:north"],
  ])("finds %s", (key, meant) => {
    expect(guessOf(inMachine("old-override-syntax", `«${key}» = "a"`, MACHINES))).toBe(meant);
  });

  test("a name with an underscore of its own is left", () => {
    inLocal("old-override-syntax", 'PREFERRED_VERSION_gcc-cross-x86_64 = "1"\nVIRTUAL-RUNTIME_init_manager = "a"');
  });

  test.each([
    'SRC_URI = "git://a/b;name=machine"\nSRCREV_machine = "1"\n«SRCREV_machine_north» = "2"',
    'SRC_URI = "git://a/b"\n«SRCREV_north» = "2"',
    'SRC_URI = "git://a/b;name=north"\nSRCREV_north = "2"',
    'SRCREV = "${SRCREV_${MACHINE}}"\nSRCREV_north = "2"',
    'MODE = "a"\n«MODE_${MACHINE}» = "b"',
    'MODE = "${MODE_${MACHINE}}"\nMODE_${MACHINE} = "b"',
  ])("judges %s", (text) => void expectMarked("old-override-syntax", text + MACHINES));
});

describe("idle-test", () => {
  const ENGINE = 'VIRTUAL-RUNTIME_engine ?= "docker"\n';
  test.each([
    [`${ENGINE}A = "\${@bb.utils.contains_any('VIRTUAL-RUNTIME_engine', '«dcoker» podman', 'a', '', d)}"`, "docker?"],
    [`${ENGINE}A = "\${@'a' if d.getVar('VIRTUAL-RUNTIME_engine') == '«dcoker»' else ''}"`, "docker?"],
    [ENGINE + task("do_compile", '[ "${VIRTUAL-RUNTIME_engine}" = «dcoker» ] || :'), "docker?"],
    [`A = "\${@'a' if d.getVar('MACHINE') == '«nroth»' else ''}"${MACHINES}`, "north?"],
    ["A = \"${@bb.utils.contains('OVERRIDES', '«class-target»', 'a', '', d)}\"", "Colons part"],
    ["A = \"${@bb.utils.contains('MACHINE', '«north» south', 'a', '', d)}\"", "contains_any"],
    ["A = \"${@bb.utils.contains('x11', '«MACHINE»', 'a', '', d)}\"", "Swap"],
    ["MY_FEATURES = \"a b\"\nA = \"${@'a' if d.getVar('MY_FEATURES') == '«a»' else ''}\"", "is a list"],
  ])("finds %s", (text, message) => expect(expectMarked("idle-test", text).found[0].message).toContain(message));

  test.each([
    `${ENGINE}A = "\${@bb.utils.contains_any('VIRTUAL-RUNTIME_engine', 'docker dockerd', 'a', '', d)}"`,
    `${ENGINE}A = "\${@'a' if d.getVar('VIRTUAL-RUNTIME_engine') == 'dockerd' else ''}"
//- meta-demo/conf/distro/other.conf\nVIRTUAL-RUNTIME_engine = "dockerd"`,
    ENGINE + task("do_compile", '[ "x${VIRTUAL-RUNTIME_engine}" = "xdocker" ] || :'),
    "A = \"${@bb.utils.contains_any('MACHINE', 'north south', 'a', '', d)}\"",
  ])("leaves %s", (text) => void expectMarked("idle-test", text));
});

describe("inline Python", () => {
  test("a reference that keeps it from running", () => {
    const text = (name: string) => `A = "\${@bb.utils.contains('PN', 'a', '\${${name}}', '', d)}"`;
    expect(expectMarked("unset-variable", text("«MY_ARGUMENTS»")).found[0].message).toContain("does not run");
    expectMarked("unset-variable", text("PV"));
  });

  test("a method of a value that nothing sets", () => {
    const text = (...lines: string[]) => `python ${task("do_list", ...lines)}addtask list`;
    expectMarked("unset-variable", text("bb.note(d.getVar('«MY_THINGS»').strip())"));
    expectMarked("unset-variable", text("if d.getVar('MY_THINGS'):", "    bb.note(d.getVar('MY_THINGS').strip())"));
  });

  test("a misspelt name that it writes", () => {
    const text = (name: string) => `python () {\n    d.appendVar('${name}', ' a')\n}${READER}`;
    expect(guessOf(expectMarked("misspelled-variable", text("«SERVICE_UNIT»")))).toBe("SERVICE_UNITS");
    expectMarked("misspelled-variable", text("SERVICE_UNITS"));
  });

  test.each([
    ["A = \"«${@'a' if d.getVar('PV') == '9' and bb.utils.contains('PN', 'a', true, false, d) else ''}»\"", "True?"],
    ["include «${@'a.inc' if d.getVar('PV') == '9' and none else ''}»", "None?"],
    ["A = \"«${@'a' if 'MACHINE' == 'north' else ''}»\"", "d.getVar('MACHINE')"],
  ])("finds %s", (text, message) => expect(expectMarked("python-slip", text).found[0].message).toContain(message));

  test("a name that fails at once, or is a variable's, has no slip", () => {
    expectMarked("python-slip", "A = \"${@'a' if true else ''}\"\nB = \"${@'a' if bindir and PV else ''}\"");
  });

  test("a value in place of a name", () => {
    expectMarked("broken-reference", "A = \"${@d.getVar('«${MACHINE}»')}\"");
    expectMarked("broken-reference", 'NAME = "ELSEWHERE"\nA = "${@d.getVar(\'${NAME}\')}"');
  });

  test.each([
    "«${@oe.utils.conditional('PV', '9', 'sh', '', d)}»",
    "«${@'sh' if d.getVar('PV') == '9' else ''}»",
    "${@' sh' if d.getVar('PV') == '9' else ''}",
  ])("a choice that is off lacks its blank: %s", (choice) => {
    const library = `//- meta-demo/conf/layer.conf +\naddpylib \${LAYERDIR}/lib oe
//- meta-demo/lib/oe/__init__.py\nBBIMPORTS = ["utils"]
//- meta-demo/lib/oe/utils.py\ndef conditional(*_):\n    return ""\n`;
    const text = `DEPENDS = "zlib"\nDEPENDS:append = "${choice}"\n${library}`;
    expectMarked("append-needs-space", text);
  });
});

describe("shell", () => {
  test.each([
    ["shell-slip", ["type_idx=1", "echo $«type_id» $type_idx"]],
    ["shell-slip", ["for f in a b; do", "install «f» ${D}", "done"]],
    ["shell-slip", ["for f in a b; do", "install «${S}/$i» ${D}", "done"]],
    ["shell-slip", ["i=a", "for round in 1 2; do", "install ${S}/$i ${D}", "done"]],
    ["sed-script", ["sed -i «'s/^a/test -f b && a/'» c"]],
    ["sed-script", ["sed -i 's/^a/test -f b \\&\\& &/' c"]],
  ])("%s judges %j", (code, lines) => void expectMarked(code, task("do_install", ...lines)));

  test("blanks around the = of an argument for make", () => {
    expectMarked("bad-argument", "EXTRA_OEMAKE = \"«TAGS = »'' TEXT='A = b'\"");
  });
});

test("commas between machines", () => void expectMarked("bad-value", 'COMPATIBLE_MACHINE = "«north, south»"'));

test("a variant that is skipped for two reasons does not silence the rules", () => {
  const skipping = (reason: string) =>
    `python () {\n    if d.getVar("PN") != "x":\n        raise bb.parse.SkipRecipe("${reason}")\n}\n`;
  const text = `BBCLASSEXTEND = "native"\n«SERVICE_UNIT» = "a"\n${skipping("one")}${skipping("two")}${READER}`;
  expectMarked("misspelled-variable", text);
});

describe("what only looks wrong, or is one mistake", () => {
  const severities = ({ found }) => found.map(({ severity }) => severity);

  test("a := under an override reads the line before it by the bare name", () => {
    expectMarked("set-twice", 'BOARD:arm := "a b"\nBOARD:arm := "${BOARD} c"');
    expectMarked("set-twice", 'BOARD:arm := "a b"\n«BOARD:arm» := "${OTHER} c"');
  });

  test("an empty word asks whether a plain variable has a value", () => {
    expectMarked("idle-test", "SDK = \"a\"\nA = \"${@bb.utils.contains('SDK', '', 'a', 'b', d)}\"");
  });

  test("an outer loop need not use its variable", () => {
    const loops = ["for kind in a b; do", "for f in c; do", "install $f $target", "done", "done"];
    expectMarked("shell-slip", task("do_install", ...loops));
  });

  test("stray options of one line warn once, and unrun Python has none", () => {
    const declared = 'PACKAGECONFIG[zlib] = ""\n';
    const stray = expectMarked("unknown-option", `${declared}PACKAGECONFIG = "«player» «renderer»"`);
    expect(severities(stray)).toEqual(["warning", "information"]);
    const unrun = "${@bb.utils.contains('PN', 'a', '${ABSENT}', '', d)}";
    expectMarked("unknown-option", `${declared}PACKAGECONFIG = "${unrun}"`);
  });

  test("a sentence for a licence is one finding", () => {
    const licences = '//- meta-core/conf/bitbake.conf +\nCOMMON_LICENSE_DIR = "${TOPDIR}/texts"\n//- build/texts/MIT\n';
    expectMarked("unknown-licence", `addtask populate_lic\nLICENSE = "«Copyright» the authors"\n${licences}`);
  });

  test("a list that takes its blanks at the end is only information", () => {
    expect(severities(expectMarked("append-needs-space", 'FILES:a:append = "«/a »"'))).toEqual(["information"]);
    expect(severities(expectMarked("append-needs-space", 'FILES:a:append = "«/a»"'))).toEqual(["warning"]);
  });
});
