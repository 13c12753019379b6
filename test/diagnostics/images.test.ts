// The rules on images and SDKs, each mistake beside what only looks like it.
import { describe, expect, test } from "vitest";
import { expectMarked, task } from "./support";

const CLASS = `
//- meta-core/classes/image.bbclass
IMAGE_ROOTFS = "\${WORKDIR}/rootfs"
USING_WIC = "1"
WKS_FULL_PATH = "\${@bb.utils.which(d.getVar('THISDIR'), d.getVar('WKS_FILE') or '')}"
`;
const inImage = (code: string, text: string) => expectMarked(code, `inherit image\n${text}${CLASS}`);

describe("missing-function", () => {
  const TIDY = task("tidy_up", "true");
  test("offers the function that was meant", () => {
    const { found } = inImage("missing-function", `${TIDY}ROOTFS_POSTPROCESS_COMMAND += "tidy_up;«tidyup»;"`);
    expect(found[0].message).toContain("Did you mean tidy_up?");
  });
  test("tells a command from a function", () => {
    const { found } = inImage("missing-function", 'ROOTFS_POSTPROCESS_COMMAND += "«rm» -f ${IMAGE_ROOTFS}/a;"');
    expect(found[0].message).toContain("Put the commands into a function");
  });
  test.each([
    `${task("tidy:demoarm", "true")}ROOTFS_POSTPROCESS_COMMAND += "tidy;"`,
    'ROOTFS_POSTPROCESS_COMMAND:remove = "tidy"',
    'ROOTFS_POSTPROCESS_COMMAND:append:demoarm = " tidy"',
  ])("leaves %j alone", (text) => void inImage("missing-function", text));
});

describe("a class for IMAGE_CLASSES", () => {
  const BADGES = `//- meta-core/classes/badges.bbclass\n# Use IMAGE_CLASSES += "badges"\n${task("add_badges", "echo ${BADGE_NAMES}")}`;
  test("is missed where no configuration names it", () => {
    const { found } = inImage("class-not-inherited", `«BADGE_NAMES» = "gold"\n${BADGES}`);
    expect(found[0].message).toContain('Add "inherit badges"');
  });
  test("may come from a distro", () => {
    const distro = '//- meta-demo/conf/distro/shiny.conf\nIMAGE_CLASSES += "badges"\n';
    inImage("class-not-inherited", `BADGE_NAMES = "gold"\n${BADGES}${distro}`);
  });
});

test("outside-rootfs", () => {
  const lines = ["touch «${D}/a»", "echo a > «/etc/a»", "cp /etc/hosts ${IMAGE_ROOTFS}/a", "echo a > /dev/null"];
  const { found } = inImage("outside-rootfs", `${task("tidy", ...lines)}ROOTFS_POSTPROCESS_COMMAND = "tidy;"`);
  expect(found.map(({ fixes }) => fixes[0].edits[0].text)).toEqual(["${IMAGE_ROOTFS}/a", "${IMAGE_ROOTFS}/etc/a"]);
  inImage("outside-rootfs", task("other", "touch ${D}/a"));
});

describe("bad-image-setting", () => {
  test.each([
    ['IMAGE_ROOTFS_SIZE = "«2G»"\nIMAGE_ROOTFS_EXTRA_SPACE = "1024 + 8"', "2097152"],
    ['TOOLCHAIN_HOST_TASK:append = " «cmake-native» nativesdk-make"', "nativesdk-cmake"],
    ['KERNEL_MODULE_AUTOLOAD += "«kernel-module-can» vcan"', "can"],
  ])("%j", (text, meant) => {
    expect(inImage("bad-image-setting", text).found[0].fixes[0].edits[0].text).toBe(meant);
  });
  test("in the configuration", () => {
    const file = "build/conf/local.conf";
    expectMarked("bad-image-setting", `//- ${file} +\nTOOLCHAIN_TARGET_TASK:append = " «nativesdk-make»"\n`, { file });
  });
  test("a layout that no folder has", () => {
    inImage("bad-image-setting", 'WKS_FILE = "«card.wks»"');
    inImage("bad-image-setting", 'WKS_FILE = "card.wks"\n//- meta-demo/recipes/x/card.wks');
  });
});

test.each([
  `HASH = "$6$salt$sum"\nEXTRA_USERS_PARAMS = "usermod -p «'\${HASH}'» root;"`,
  "EXTRA_USERS_PARAMS = \"usermod -P «secret» root; useradd -p '' a; useradd -P /prefix b;\"",
  'USERADD_PARAM:${PN} = "«--system --home /a --groups b»"',
  'GROUPADD_PARAM:${PN} = "«-r a b»"',
  'USERADD_PARAM:${PN} = "-r -c \'A B\' -d /a a; -rg b b"\nGROUPADD_PARAM:${PN} = "-f -g 5 b"',
  'USERADD_PARAM:${PN} = "-r"\nUSERADD_PARAM:${PN} += "a"',
])("bad-account: %j", (text) => void expectMarked("bad-account", text));
