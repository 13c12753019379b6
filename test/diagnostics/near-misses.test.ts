// Settings that just miss what the layers have, or lack their other half.
import { describe, expect, test } from "vitest";
import { expectMarked, guessOf, inLocal, inMachine } from "./support";

describe("unknown-name", () => {
  const PLAYER = '//- meta-demo/recipes/player/mediaplayer_1.0.bb\nLICENSE_FLAGS = "commercial"\n';
  const SDK = "//- meta-core/conf/machine-sdk/x86_64.conf\n";
  const LICENCES =
    '//- meta-core/conf/bitbake.conf +\nCOMMON_LICENSE_DIR = "${TOPDIR}/texts"\n//- build/texts/GPL-3.0-only\n';
  test.each([
    ['RM_WORK_EXCLUDE += "hello «mediaplyer»"', "mediaplayer"],
    ['SKIP_RECIPE[«mediaplyer»] = "no"', "mediaplayer"],
    ['LICENSE_FLAGS_ACCEPTED = "«comercial_mediaplayer»"', "commercial_mediaplayer"],
    ['INCOMPATIBLE_LICENSE = "«GLP-3.0-only» GPL-*"', "GPL-3.0-only"],
    ['IMAGE_CLASSES += "«greting»"', "greeting"],
    ['KERNEL_CLASSES += "«retired»"', undefined],
    ['SDKMACHINE = "«x86-64»"', "x86_64"],
  ])("%j", (text, meant) => expect(guessOf(inLocal("unknown-name", text, PLAYER + SDK + LICENCES))).toBe(meant));
  test.each([
    'RM_WORK_EXCLUDE += "mediaplayer mediaplayer-native elsewhere"',
    'LICENSE_FLAGS_ACCEPTED = "commercial_mediaplayer vendor-terms"',
    'IMAGE_CLASSES:remove = "greting"',
  ])("leaves %j alone", (text) => void inLocal("unknown-name", text, PLAYER));
  test("another machine may have its class in another layer", () => {
    expect(inMachine("unknown-name", 'IMAGE_CLASSES += "vendor-card"').found).toEqual([]);
  });
});

describe("idle-removal", () => {
  const CHECKS = 'CHECKS = "buildpaths staticdev"\n';
  test("in a recipe and in the configuration", () => {
    expect(guessOf(expectMarked("idle-removal", `${CHECKS}CHECKS:remove = "«buildpath» other"`))).toBe("buildpaths");
    expect(guessOf(inLocal("idle-removal", `${CHECKS}CHECKS:remove = "«statcidev»"`))).toBe("staticdev");
  });
  test.each([
    `${CHECKS}CHECKS:remove = "buildpath buildpaths"`,
    `${CHECKS}CHECKS:append:demoarm = " buildpath"\nCHECKS:remove = "buildpath"`,
  ])("leaves %j alone", (text) => void expectMarked("idle-removal", text));
});

describe("a value that the code does not look for", () => {
  const READER = `//- meta-core/classes/linking.bbclass
LINK_FLAGS = "\${@'-static' if d.getVar('LINK_MODE') == 'static' else ''} \${@'-g' if d.getVar('KEEP_SYMBOLS') == '1' else ''}"
`;
  test("in the configuration", () => {
    expect(guessOf(inLocal("untested-value", 'LINK_MODE = "«sattic»"', READER))).toBe("static");
    expect(guessOf(inLocal("zero-is-true", 'KEEP_SYMBOLS = "«true»"', READER))).toBe("1");
  });
  test.each(['LINK_MODE = "static"', 'LINK_MODE = "shared"', 'LINK_MODE = "statis"', 'LINK_MODE:append = "Static"'])(
    "leaves %j alone",
    (text) => void inLocal("untested-value", text, READER),
  );
});

describe("idle-pattern", () => {
  const LAYER = "meta-demo/conf/layer.conf";
  const inLayer = (text: string) =>
    expectMarked("idle-pattern", `//- ${LAYER} +\n${text}\n//- meta-demo/dynamic/graphics-layer/a/a.bb\n`, {
      file: LAYER,
    });
  test.each([
    ['BBMASK += "«meta-demo/other/hello/»"', "meta-demo/recipes/hello/"],
    [
      'BBFILES_DYNAMIC += "«grahpics-layer:${LAYERDIR}/dynamic/graphics-layer/*/*.bb»"',
      "graphics-layer:${LAYERDIR}/dynamic/graphics-layer/*/*.bb",
    ],
    [
      'BBFILES_DYNAMIC += "«graphics-layer:${LAYERDIR}/dynamic/old/*/*.bb»"',
      "graphics-layer:${LAYERDIR}/dynamic/graphics-layer/*/*.bb",
    ],
  ])("%j", (text, meant) => expect(guessOf(inLayer(text))).toBe(meant));
  test.each([
    'BBMASK += "meta-demo/recipes/hello/ meta-absent/recipes/hello/ meta-demo/recipes/retired/"',
    'BBFILES_DYNAMIC += "graphics:${LAYERDIR}/dynamic/graphics-layer/*/*.bb later:${LAYERDIR}/dynamic/later/*/*.bb"',
  ])("leaves %j alone", (text) => void inLayer(text));
});

describe("a file that the layer's patterns miss", () => {
  test.each([
    ["recipes-a/y_1.bb", "warning"],
    ["recipes-a/group/y/y_1.bb", "warning"],
    ["recipes-a/zlib/zlib_%.bbappend", "warning"],
    ["recipes-a/y/later/y_1.bb", "information"],
    ["spare/y_1.bb", "information"],
  ])("%s", (path, severity) => {
    const file = `meta-demo/${path}`;
    const text = `//- ${file}\n«SUMMARY = "a"»\n//- meta-demo/conf/layer.conf +\nBBFILES += "\${LAYERDIR}/recipes-*/*/*.bb"\n`;
    expect(expectMarked("not-in-build", text, { file }).found[0].severity).toBe(severity);
  });
});

describe("unpaired-setting", () => {
  test.each([
    'UBOOT_CONFIG ??= "«emmcc»"\nUBOOT_CONFIG[emmc] = "a_defconfig"',
    '«UBOOT_CONFIG» = "sd"\nUBOOT_CONFIG[sd] = "a_defconfig"\nUBOOT_MACHINE = "a_defconfig"',
    'KERNEL_MODULE_PROBECONF += "«spidev»"',
    'OVERRIDES:remove = "x"\nMACHINEOVERRIDES = "family:${MACHINE}"',
    'UBOOT_CONFIG ??= "sd"\nUBOOT_CONFIG[sd] = "a_defconfig"',
  ])("%j", (text) => void inMachine("unpaired-setting", text));
  test("a machine that drops its own name", () => {
    const core =
      '//- meta-core/conf/bitbake.conf +\nMACHINEOVERRIDES ?= "${MACHINE}"\nOVERRIDES = "${MACHINEOVERRIDES}:class-target"\n';
    inMachine("unpaired-setting", '«MACHINEOVERRIDES =» "family:"', core);
    inMachine("unpaired-setting", 'MACHINEOVERRIDES = "family:${MACHINE}"', core);
  });
  test("the options may be in the kernel's recipe", () => {
    const kernel = '//- meta-demo/recipes/linux/linux_1.bb\nmodule_conf_spidev = "options spidev a=1"\n';
    expect(inMachine("unpaired-setting", 'KERNEL_MODULE_PROBECONF += "spidev"', kernel).found).toEqual([]);
  });
});

test.each([
  ["bad-machine-setting", 'KERNEL_DEVICETREE = "«a.dtb:» b.dtb"'],
  ["bad-machine-setting", 'KERNEL_DEVICETREE = "freescale/a.dtb freescale/b.dtb «freescake/c.dtb» overlays/d.dtbo"'],
  ["bad-machine-setting", 'UBOOT_MACHINE = "«qemu:arm_defconfig»"'],
  ["misspelled-variable", '«DISTRO_FAETURES»[vardeps] = "A"\nSUMMARY = "${DISTRO_FEATURES}"'],
])("%s: %j", (code, text) => void inMachine(code, text));

test.each([
  ["wrong-place", '«DEPENDS:append» = " zlib"\nDEPENDS:append:pn-hello = " zlib"\nDEPENDS:remove = "sh"'],
  ["wrong-place", '«IMAGE_INSTALL» = "hello"\nIMAGE_INSTALL:append = " hello"\nIMAGE_INSTALL:pn-small = "hello"'],
  ["bad-image-setting", 'IMAGE_ROOTFS_EXTRA_SPACE:append = "«1000»"\nIMAGE_ROOTFS_EXTRA_SPACE:append = " + 1000"'],
  ["old-override-syntax", '«SRCREV_pn-hello» = "a"\nSRCREV_second = "a"'],
])("%s: %j", (code, text) => void inLocal(code, text));

describe("= on a list that other layers add to", () => {
  const CORE = '//- meta-core/conf/layer.conf +\nASSUME_PROVIDED += "bzip2-native"\n';
  test("in local.conf and in a layer", () => {
    const { found } = inLocal("erased-value", '«ASSUME_PROVIDED =» "sdl-native"', CORE);
    expect(found[0].message).toContain('erases "bzip2-native"');
    const file = "meta-demo/conf/layer.conf";
    expectMarked("erased-value", `//- ${file} +\n«BBFILES =» "\${LAYERDIR}/recipes/*/*.bb"\n`, { file });
  });
  test.each(['ASSUME_PROVIDED = "sdl-native bzip2-native"', 'ASSUME_PROVIDED += "sdl-native"', 'INHERIT = "greeting"'])(
    "leaves %j alone",
    (text) => void inLocal("erased-value", text, CORE),
  );
});

test("a misspelt machine in COMPATIBLE_MACHINE", () => {
  const board = "\n//- meta-demo/conf/machine/raspberrypi.conf\n";
  expect(guessOf(expectMarked("bad-value", `COMPATIBLE_MACHINE = "(«raspberypi»|otherboard)"${board}`))).toBe(
    "raspberrypi",
  );
  expectMarked("bad-value", `COMPATIBLE_MACHINE = "^raspberry$|raspberrypi4"${board}`);
});

test("two like settings on neighbouring lines are both meant, but an addition to a near name is not", () => {
  const reader = '//- meta-demo/classes/firmware.bbclass\nTARGET = "${RADIO_FIRMWARE}"\n';
  inMachine("misspelled-variable", 'RADIO_FIRMWARE ?= "a"\nRADIOS_FIRMWARE ?= "b"', reader);
  inMachine("misspelled-variable", 'RADIO_FIRMWARE ?= "a"\n«RADIOS_FIRMWARE» += "b"', reader);
});

test("a pattern of BBMASK may go on with a further choice", () => {
  inLocal("append-needs-space", 'BBMASK = "a/"\nBBMASK .= "|b/"\nBBMASK =. "c/|"');
  inLocal("append-needs-space", 'BBMASK = "one"\nBBMASK .= "«two»"');
});

test("a setting that some machine copies from a near name is no slip for it", () => {
  const file = "meta-demo/conf/machine/one.conf";
  const reader = '//- meta-demo/classes/firmware.bbclass\nTARGET = "${ATF_PLATFORM}"\n';
  const other = '//- meta-demo/conf/machine/two.conf\nTFA_PLATFORM = "${ATF_PLATFORM}"\n';
  expectMarked("misspelled-variable", `//- ${file}\n«TFA_PLATFORM» = "k3"\n${reader}`, { file });
  expectMarked("misspelled-variable", `//- ${file}\nTFA_PLATFORM = "k3"\n${reader}${other}`, { file });
});
