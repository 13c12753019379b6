// The rules about the names of packages and keys, and their fixes.
import { expect, test } from "vitest";
import { checked, expectFixed, expectMarked } from "./support";

const LIB32 = "multilib:lib32";

test("a mismatch says where the key comes loose, that a licence is hidden, and links PACKAGES", () => {
  const text = 'BBCLASSEXTEND = "native"\nPACKAGES += "x-bar"\nLICENSE:«${PN}-bar» = "GPL-3.0-only"';
  const [{ message, related }] = expectMarked("package-name-mismatch", text).found;
  expect(message).toMatch(/In x-native the key names no package.*Licence exclusion/);
  expect(related).toMatchObject([{ range: { start: { line: 2 } } }]);
});

test.each([
  ['BBCLASSEXTEND = "native"\nPACKAGES += "x-bar"\nFILES:«${PN}-bar» = "/a"', "FILES:x-bar ="],
  ['PACKAGES += "${PN}-bar"\nFILES:«x-bar» = "/a"', "FILES:${PN}-bar ="],
])("its fix spells the key as PACKAGES does: %s", (text, key) => {
  const { after, value } = expectFixed("package-name-mismatch", text, [
    ["FILES:x-bar", ""],
    ["PACKAGES", LIB32],
  ]);
  expect(after).toContain(key);
  expect(value("FILES:lib32-x-bar", LIB32)).toBe("/a");
});

test.each([
  ["unknown-package", 'PACKAGES += "${PN}-daemon"\nFILES:«${PN}-deamon» = "/a"', "FILES:x-daemon", "/a"],
  [
    "unknown-package",
    'PACKAGES += "${PN}-daemon"\nSYSTEMD_PACKAGES = "${PN} «${PN}-deamon»"',
    "SYSTEMD_PACKAGES",
    "x x-daemon",
  ],
  ["misspelled-variable", '«RDEPNDS»:${PN} = "sh"', "RDEPENDS:x", "sh"],
  ["old-override-syntax", '«RDEPENDS_${PN}» = "sh"', "RDEPENDS:x", "sh"],
  ["old-override-syntax", 'PACKAGES += "liba"\n«RDEPENDS_liba» = "sh"', "RDEPENDS:liba", "sh"],
  ["old-override-syntax", 'A = "a"\n«A_append_x86_64» = " b"', "A", "a b"],
  ["old-override-syntax", 'A = "a"\n«A_demo64» = "b"', "A", "b"],
  ["old-override-syntax", "«do_install_append»() {\n    true\n}", "do_install", "    true\n"],
  ["override-order", 'RDEPENDS:${PN} = "sh"\n«RDEPENDS:append:${PN}» = " zlib"', "RDEPENDS:x", "sh zlib"],
  ["override-order", 'A = "a"\n«A:class-target» += "b"', "A", "a b"],
  ["override-order", 'A = "a"\n«A:demo64:append» = " b"', "A", "a b"],
])("%s is found and fixed: %s", (code, text, key, mended) => {
  const { value } = expectFixed(code, text, [
    ["PACKAGES", ""],
    ["PACKAGES", LIB32],
    ["FILES:x", ""],
  ]);
  expect(value(key)).toBe(mended);
});

test("a fix to one override leaves the other variants' values", () => {
  const text = 'BBCLASSEXTEND = "native"\nA = "a"\n«A:class-native» += "b"';
  expect(
    expectFixed("override-order", text, [
      ["A", ""],
      ["A", LIB32],
    ]).value("A", "native"),
  ).toBe("a b");
});

test.each([
  ["FILES", "information"],
  ["LICENSE", "warning"],
])("a mismatch of %s that no variant suffers from is %s", (name, severity) => {
  const { found } = expectMarked("package-name-mismatch", `PACKAGES += "x-bar"\n${name}:«\${PN}-bar» = "a"`);
  expect(found[0].severity).toBe(severity);
});

test("a collision is shown at the value that is lost", () => {
  const [{ message, related }] = expectMarked("key-collision", 'RDEPENDS:${PN} = "sh"\n«RDEPENDS:x» = "zlib"').found;
  expect(message).toContain('"zlib" is lost');
  expect(related).toMatchObject([{ range: { start: { line: 1 } } }]);
});

test.each([
  ["a name with no PN in it", 'PACKAGES += "libshiny"\nLICENSE:libshiny = "MIT"'],
  ["a key with MLPREFIX", 'PACKAGES += "libshiny"\nINSANE_SKIP:${MLPREFIX}libshiny = "dev-so"'],
  ["a package named after an option", 'PACKAGECONFIG[gui] = ",,"\nFILES:${PN}-gui = "/a"'],
  ["a dynamic package", 'PACKAGES_DYNAMIC = "^${PN}-plugin-.*"\nRDEPENDS:${PN}-plugin-a = "sh"'],
  [
    "a package that an option adds",
    "PACKAGES += \"${@'${PN}-gui' if d.getVar('GUI') else ''}\"\nFILES:${PN}-gui = \"/a\"",
  ],
  ["a package of another machine", 'PACKAGES:append:demoarm = " ${PN}-arm"\nFILES:${PN}-arm = "/a"'],
  [
    "a package that Python adds",
    'python () {\n    if d.getVar("GUI"):\n        d.appendVar("PACKAGES", " ${PN}-gui")\n}\nFILES:${PN}-gui = "/a"',
  ],
  [
    "a class that is off",
    "inherit ${@'gui' if d.getVar('GUI') else ''}\nFILES:${PN}-gui = \"/a\"\n//- meta-core/classes/gui.bbclass\nPACKAGES += \"${PN}-gui\"",
  ],
  ["a machine's override", 'SUMMARY:someboard = "a"'],
  ["a near miss that is read", 'LICENSES:${PN} = "a"\nB = "${LICENSES:x}"'],
  ["an override with no base to lose", 'A:demo64 += "b"'],
  ["an override that is set first", 'A = "a"\nA:demo64 = "b"\nA:demo64 += "c"'],
  ["two keys with the same words", 'RDEPENDS:x = "sh"\nRDEPENDS:${PN} = "sh zlib"', "key-collision"],
  ["a name that ends in a recipe's", 'PREFERRED_VERSION_class-dump = "1"', "old-override-syntax"],
])("nothing is said of %s", (_, text, code) => {
  expect(checked(text).found.filter((finding) => !code || finding.code === code)).toEqual([]);
});

test("a finding in an include is shown there once, with its recipes", () => {
  const { found, at } = expectMarked(
    "multilib-pn",
    `
    require x.inc
    //- meta-demo/recipes/x/x_2.0.bb
    require x.inc
    //- meta-demo/recipes/x/x.inc
    SRC_URI = "file://«\${PN}».conf"`,
    { file: "meta-demo/recipes/x/x.inc" },
  );
  expect(found[0].recipes.toSorted()).toEqual([at("meta-demo/recipes/x/x_1.0.bb"), at("meta-demo/recipes/x/x_2.0.bb")]);
});

test("a recipe is not blamed for a line in a class", () => {
  const faulty =
    'inherit faulty\n//- meta-core/classes/faulty.bbclass\nSRC_URI = "file://${PN}.conf"\nRDEPNDS:${PN} = "sh"';
  expect(checked(faulty).found.filter(({ code }) => /^(?:multilib|misspelled)/.test(code))).toEqual([]);
});
