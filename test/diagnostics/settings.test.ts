// The rules on machines, distros and local.conf, each mistake beside what only looks like it.
import { describe, expect, test } from "vitest";
import { guessOf, inLocal, inMachine, LOCAL } from "./support";

describe("bad-machine-setting", () => {
  test.each([
    ['UBOOT_ENTRYPOINT = "«0x8OOO8000»"', undefined],
    ['SERIAL_CONSOLES = "«115200» ttyS0"', undefined],
    ['SERIAL_CONSOLES = "«ttyS0;115200»"', "115200;ttyS0"],
    ['KERNEL_DEVICETREE = "acme/a.dtb «acme/b.dts»"', "acme/b.dtb"],
    ['KERNEL_DEVICETREE = "«a.dtb,» b.dtb"', "a.dtb"],
    ['IMAGE_BOOT_FILES = "«a.img;» b.img"', undefined],
    ['UBOOT_MACHINE = "«configs/board_defconfig»"', "board_defconfig"],
    ['TARGET_ARCH = "aarch64"\nKERNEL_IMAGETYPE = "«zImage»"', "Image"],
  ])("%j", (text, meant) => expect(guessOf(inMachine("bad-machine-setting", text))).toBe(meant));
  test.each([
    'UBOOT_LOADADDRESS = "0x80008000UL"\nDTB_ADDR = "0x1 0x0"',
    'SERIAL_CONSOLES = "115200;ttyS0 9600\\;ttyS1;vt102 ${MORE}"',
    'KERNEL_DEVICETREE = "acme,board.dtb ${S}/arch/arm/boot/dts/a.dts"',
    'IMAGE_BOOT_FILES = "a.img;b.img overlays/*;overlays/"',
    'TARGET_ARCH = "arm"\nKERNEL_IMAGETYPE = "zImage"',
    'TARGET_ARCH = "aarch64"\nKERNEL_IMAGETYPE = "Image"\nKERNEL_IMAGETYPE ?= "zImage"',
  ])("leaves %j alone", (text) => void inMachine("bad-machine-setting", text));
});

describe("bad-local-setting", () => {
  test.each([
    ['DL_DIR = "«~/downloads»"', "${HOME}/downloads"],
    ['PARALLEL_MAKE = "«8»"', "-j 8"],
    ['IMAGE_LINGUAS = "en-gb «de_DE.UTF-8»"', "de-de"],
    ['INCOMPATIBLE_LICENSE = "«GPL-3.0*,LGPL-3.0*»"', "GPL-3.0* LGPL-3.0*"],
    ['SSTATE_MIRRORS = "file://.* «https://example.com/cache/;a=b»"', "https://example.com/cache/PATH;a=b"],
    ['PREMIRRORS = "«git://.*/.*»"', undefined],
  ])("%j", (text, meant) => expect(guessOf(inLocal("bad-local-setting", text))).toBe(meant));
  test.each([
    'PARALLEL_MAKE = "-j"\nPARALLEL_MAKE += "8"',
    'SSTATE_MIRRORS = "file://.* https://example.com/PATH \\n file://(.*) file:///cache/\\1 \\n"',
    'PREMIRRORS = "git://.*/.*"\nPREMIRRORS += "https://example.com/"',
    'PREMIRRORS = "git://.*/.* https://example.com/ ${MORE}"',
  ])("leaves %j alone", (text) => void inLocal("bad-local-setting", text));
});

describe("fused-override", () => {
  const START = 'MACHINEOVERRIDES = "board"\n';
  test.each([
    ['MACHINEOVERRIDES «=. "family"»', '"familyboard"'],
    ['MACHINEOVERRIDES «+= ":family"»', '"board "'],
    ['MACHINEOVERRIDES:append «= "family"»', '"boardfamily"'],
  ])("%j", (text, word) => expect(inMachine("fused-override", START + text).found[0].message).toContain(word));
  test.each([
    'MACHINEOVERRIDES =. "family:"\nMACHINEOVERRIDES .= ":extra"',
    'MACHINEOVERRIDES .= ":"\nMACHINEOVERRIDES .= "extra"',
    "MACHINEOVERRIDES =. \"${@'family:' if False else ''}\"",
  ])("leaves %j alone", (text) => void inMachine("fused-override", START + text));
});

describe("idle-default in a machine", () => {
  const REQUIRE = "require conf/machine/include/chip.inc\n";
  const CHIP = '//- meta-demo/conf/machine/include/chip.inc\nDEFAULTTUNE ?= "plain"\n';
  test("a default below the file that has one", () => {
    const { found, find } = inMachine("idle-default", `${REQUIRE}«DEFAULTTUNE ?=» "fast"`, CHIP);
    expect(found[0].message).toContain("Move it above the require line");
    expect(find("meta-demo/conf/machine/include/chip.inc")).toEqual([]);
  });
  test("not above it, nor where local.conf has chosen", () => {
    inMachine("idle-default", `DEFAULTTUNE ?= "fast"\n${REQUIRE}`, CHIP);
    inMachine("idle-default", 'DEFAULTTUNE ?= "fast"', `//- ${LOCAL} +\nDEFAULTTUNE = "own"\n`);
  });
});

describe("unknown-image-type", () => {
  const TYPES = `//- meta-core/classes/image_types.bbclass
IMAGE_CMD:wic = "true"
IMAGE_CMD:squashfs = "true"
CONVERSION_CMD:gz = "true"
WKS_SEARCH_PATH ?= "\${THISDIR}:\${@':'.join(p + '/wic' for p in d.getVar('BBPATH').split(':'))}"
//- meta-demo/wic/sdcard.wks
`;
  test.each([
    ['IMAGE_FSTYPES = "wic.gz «wic.gzip» other-layers.gz"', "wic.gz"],
    ['IMAGE_FSTYPES = "«sqashfs.gz»"', "squashfs.gz"],
  ])("%j", (text, meant) => expect(guessOf(inMachine("unknown-image-type", text, TYPES))).toBe(meant));
  test("a layout that is not there", () => {
    const text = 'IMAGE_FSTYPES = "wic.gz"\nWKS_FILE = "«sd-card.wks»"';
    expect(guessOf(inMachine("bad-image-setting", text, TYPES))).toBe("sdcard.wks");
  });
  test.each([
    ['IMAGE_FSTYPES = "wic"\nWKS_FILE = "sdcard.wks"', ""],
    ['IMAGE_FSTYPES = "squashfs"\nWKS_FILE = "gone.wks"', ""],
    [
      'IMAGE_FSTYPES = "wic"\nWKS_FILE = "own.wks"',
      "//- meta-demo/recipes/images/a.bb\n//- meta-demo/recipes/images/own.wks\n",
    ],
  ])("leaves %j alone", (text, more) => void inMachine("bad-image-setting", text, TYPES + more));
});

describe("lines for one recipe", () => {
  const PLAYER = '//- meta-demo/recipes/player/mediaplayer_1.0.bb\nPACKAGECONFIG[vorbis] = ""\n';
  test("an option that it lacks", () => {
    const text = 'PACKAGECONFIG:append:pn-mediaplayer = " vorbis «vorbs»"';
    expect(guessOf(inLocal("unknown-option", text, PLAYER))).toBe("vorbis");
    inLocal("unknown-option", 'PACKAGECONFIG:remove:pn-mediaplayer = "retired"', PLAYER);
    inLocal("unknown-option", 'PACKAGECONFIG:append:pn-elsewhere = " vorbs"', PLAYER);
  });
  test("an option for every recipe", () => {
    inLocal("unknown-option", '«PACKAGECONFIG:append» = " vorbis"\nPACKAGECONFIG:remove = "x11"', PLAYER);
  });
  test("a name that just misses it", () => {
    const text = 'DEPENDS:append:«pn-mediaplayr-native» = " zlib"\nDEPENDS:append:pn-elsewhere = " zlib"';
    expect(guessOf(inLocal("no-such-override", text, PLAYER))).toBe("pn-mediaplayer-native");
  });
});

describe("a variable for a class that the build lacks", () => {
  const CLASS = '//- meta-core/classes/mirrors.bbclass\nPREMIRRORS = "${MIRROR_ADDRESS}"\n';
  test("is reported in local.conf", () => {
    const { found } = inLocal("class-not-inherited", '«MIRROR_ADDRESS» = "https://example.com"', CLASS);
    expect(found[0].message).toContain('INHERIT += "mirrors"');
  });
  test("but not once something inherits it, nor in a machine", () => {
    const line = 'MIRROR_ADDRESS = "https://example.com"';
    inLocal("class-not-inherited", `${line}\nINHERIT += "mirrors"`, CLASS);
    inLocal("class-not-inherited", line, `${CLASS}//- meta-demo/recipes/a/a.bb\ninherit mirrors\n`);
    inMachine("class-not-inherited", line, CLASS);
  });
});

test("a file or a class that a variable chooses is missed at the line that sets it", () => {
  const chooser = "//- meta-core/conf/bitbake.conf +\n";
  const { found } = inLocal(
    "missing-include",
    '«STARTER = "sysemd"»',
    `${chooser}require conf/start-\${STARTER}.inc\n`,
  );
  expect(found[0].related[0].file).toMatch(/bitbake\.conf$/);
  inLocal("missing-class", '«FORMATS = "ipk"»', `${chooser}INHERIT += "\${FORMATS}"\n`);
});
