// The rules on words that a list does not know. ../mistakes/cases/sources.txt holds them against real releases.
import { describe, expect, test } from "vitest";
import { expectMarked } from "./support";

const CLASSES = ["autotools", "cmake", "meson", "systemd"]
  .map((name) => `//- meta-core/classes/${name}.bbclass\n`)
  .join("");
const configured = (text: string) => `\n//- meta-core/conf/bitbake.conf +\n${text}\n`;

/** The one marked finding offers `meant`, and is gone with it. */
function expectOffer(code: string, text: string, meant: string) {
  const { found, apply, find } = expectMarked(code, text);
  expect(found[0].fixes[0]).toMatchObject({ edits: [{ text: meant }] });
  apply(found[0].fixes[0]);
  expect(find().filter((finding) => finding.code === code)).toEqual([]);
  return found[0];
}

describe("options", () => {
  const zlib = 'PACKAGECONFIG[zlib] = ""\n';

  test.each([
    ['ERROR_QA = "invalid-packageconfig"', { severity: "error", stage: "do_configure" }],
    ['WARN_QA = "invalid-packageconfig"', { severity: "warning" }],
  ])("an unknown one under %s", (line, verdict) => {
    expect(expectOffer("unknown-option", `${zlib}PACKAGECONFIG = "«zlbi»"${configured(line)}`, "zlib")).toMatchObject(
      verdict,
    );
  });

  test("commas between options", () => {
    expectOffer("unknown-option", `${zlib}PACKAGECONFIG[a] = ""\nPACKAGECONFIG = "«a,zlib»"`, "a zlib");
  });

  test.each([
    `PACKAGECONFIG = "\${@bb.utils.contains('DISTRO_FEATURES', 'off', '«zlbi»', '', d)}"`,
    'PACKAGECONFIG:remove = "«zlbi»"',
    `SUMMARY = "\${@bb.utils.contains('PACKAGECONFIG', '«zlbi»', 'a', 'b', d)}"`,
  ])("one that this build never adds: %s", (line) => {
    expect(expectOffer("unknown-option", zlib + line, "zlib").severity).toBe("warning");
  });

  test.each([
    '"--with-a,--without-a,«--with-b»"',
    '"--with-a «--without-a»,zlib"',
    '"«-DA=ON»,-DA=ON"',
    '"«--disable-a»,--enable-a"',
    '"-DENABLE_TOOLS=ON,«-DENABLE_TOOS=OFF»"',
    '"-DWITH_EC=ON,«-DWITH_EC_OFF»"',
    '",,,,,«zlbi»"',
    '"enable_man=yes,--disable-man"',
    '"-Dlua=luajit,-Dlua=disabled"',
    '"-DA=ON,-DA=OFF,zlib,,,zlib"',
  ])("fields: %s", (value) => {
    expectMarked("option-fields", `${zlib}PACKAGECONFIG[a] = ${value}`);
  });
});

describe("arguments", () => {
  test.each(['«PACKAGECONFIG»[a] = "A=1"', 'PACKAGECONFIG[a] = "A=1"\nEXTRA_OEMAKE = "${PACKAGECONFIG_CONFARGS}"'])(
    "are passed on or not: %s",
    (text) => {
      expectMarked("option-fields", `${text}\nSRC_URI = "file://main.c"${configured('PACKAGECONFIG_CONFARGS ??= ""')}`);
    },
  );

  test.each([
    ["autotools", 'EXTRA_OECONF = "«--enbale-a»"', "--enable-a"],
    ["autotools", 'EXTRA_OECONF = "«--with_a»"', "--with-a"],
    ["autotools", 'EXTRA_OECONF = "«–enable-a»"', "--enable-a"],
    ["cmake", `EXTRA_OECMAKE = "\${@'«-DA=OFFF»' if True else ''}"`, "-DA=OFF"],
    ["cmake", 'EXTRA_OECMAKE = "«-BUILD_TESTS=ON»"', "-DBUILD_TESTS=ON"],
    ["cmake", 'EXTRA_OECMAKE = "«-DWITH_A_OFF»"', "-DWITH_A=OFF"],
    ["meson", 'PACKAGECONFIG[a] = "«-Da=flase»"', "-Da=false"],
  ])("%s: %s", (name, line, meant) => {
    expectOffer("bad-argument", `inherit ${name}\n${line}\n${CLASSES}`, meant);
  });

  test.each([
    ["meson", 'PACKAGECONFIG[a] = "«--enable-a»,«--disable-a»"'],
    ["meson", 'PACKAGECONFIG[a] = "--enable-a"\ndo_compile() {\n    ./other ${PACKAGECONFIG_CONFARGS}\n}'],
    ["cmake", `EXTRA_OECMAKE = "-DFLAGS='-O2 -DNDEBUG -DX' -DMODE=tree -Wno-dev -DA=\${B} -D\${C}"`],
    ["cmake", 'PACKAGECONFIG[a] = "-DA=ON,-DA"'],
    ["cmake", 'EXTRA_OECONF = "-no-gui --with_a"'],
  ])("%s: %s", (name, line) => {
    expectMarked("bad-argument", `inherit ${name}\n${line}\n${CLASSES}`);
  });
});

describe("features", () => {
  const tests = (word: string) => `SUMMARY = "\${@bb.utils.contains('DISTRO_FEATURES', '${word}', 'a', 'b', d)}"\n`;
  const others = (word: string) =>
    ["a", "b"].map((name) => `//- meta-demo/recipes/${name}/${name}.bb\n${tests(word)}`).join("");

  test("one that is close to what other recipes name", () => {
    expectOffer(
      "misspelled-feature",
      `${tests("«selnux»")}PACKAGECONFIG[selinux] = ""\n${others("selinux")}`,
      "selinux",
    );
  });

  test("one that a recipe has an option for is no slip", () => {
    const option = '//- meta-demo/recipes/c/c.bb\nPACKAGECONFIG[opencl] = ""';
    expectMarked(
      "misspelled-feature",
      tests("opencl") + others("opengl") + option + configured('DISTRO_FEATURES += "opengl"'),
    );
  });

  test("one of the same family is no slip", () => {
    expectMarked(
      "misspelled-feature",
      tests("ld-is-gold") + others("ld-is-lld") + configured('DISTRO_FEATURES += "ld-is-lld"'),
    );
  });

  test("one that another file names too is a feature", () => {
    expectMarked(
      "misspelled-feature",
      `${tests("selnux")}PACKAGECONFIG[selinux] = ""\n${others("selinux")}//- meta-demo/recipes/c/c.bb\n${tests("selnux")}`,
    );
  });
});

describe("licences", () => {
  const layer = `${configured('COMMON_LICENSE_DIR = "${TOPDIR}/../meta-core/licenses"\nERROR_QA = "license-exists license-syntax"')}
//- meta-core/classes/base.bbclass +
addtask populate_lic
//- meta-core/licenses/Apache-2.0
//- meta-core/licenses/MIT
`;

  test("a name that no layer has", () => {
    const found = expectOffer("unknown-licence", `LICENSE = "MIT & «Apache-2»"${layer}`, "Apache-2.0");
    expect(found).toMatchObject({ severity: "error", stage: "do_populate_lic" });
  });

  test.each(['"«MIT &»"', '"«(MIT | Apache-2.0»"', '"(MIT | Apache-2.0) & MIT"'])("the expression %s", (value) => {
    expectMarked("unknown-licence", `LICENSE = ${value}${layer}`);
  });
});

test.each([
  [
    "cve-status",
    `CVE_STATUS[CVE-2020-0001] = "«disputd»: no flaw"${configured('CVE_CHECK_STATUSMAP[disputed] = "Ignored"')}`,
    "disputed",
  ],
  ["cve-status", 'CVE_CHECK_IGNORE = "«CVE_2020_0001»"', "CVE-2020-0001"],
  ["bad-value", `INSANE_SKIP:\${PN} = "«ldflag»"${configured('ERROR_QA = "ldflags"')}`, "ldflags"],
  ["bad-value", `inherit systemd\nSYSTEMD_AUTO_ENABLE = "«enabled»"\n${CLASSES}`, "enable"],
])("%s: %s", (code, text, meant) => {
  expect(expectOffer(code, text, meant).severity).toBe("warning");
});

test("an image feature that the image does not know", () => {
  const text = `IMAGE_FEATURES[validitems] = "read-only-rootfs"
IMAGE_FEATURES = "«readonly-rootfs»"
python () {
    if d.getVar("IMAGE_FEATURES") != d.getVarFlag("IMAGE_FEATURES", "validitems"):
        raise bb.parse.SkipRecipe("that is not a valid image feature")
}`;
  expect(expectOffer("unknown-image-feature", text, "read-only-rootfs").stage).toBe("resolve");
});
