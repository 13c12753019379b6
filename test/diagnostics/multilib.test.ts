// The rules about variants, their fixes, and the trial variant.
import { expect, test } from "vitest";
import { checked, expectFixed, expectMarked } from "./support";

const LIB32 = "multilib:lib32";

test.each([
  ['SRC_URI = "https://example.com/«${P}».tar.gz"', "SRC_URI", "https://example.com/lib32-x-1.0.tar.gz"],
  ['FILES:${PN}-dev = "${datadir}/«${PN}»"', "FILES:x-dev", "/usr/share/lib32-x"],
  ['USERADD_PARAM:${PN} = "--system «${PN}»"', "USERADD_PARAM:x", "becomes lib32-x."],
  ['EXTRA_OECONF = "--with-user=«${PN}»"', "EXTRA_OECONF", "becomes lib32-x."],
  ["do_install() {\n    install -d ${D}${datadir}/«${PN}»\n}", "do_install", "/usr/share/lib32-x"],
  ['PACKAGES += "lib«${PN}»"\nFILES:lib${PN} = "/a"', "FILES:libx", "liblib32-x"],
])("${PN} that does harm is found, and its fix keeps the plain variant: %s", (text, key, result) => {
  const { found, after } = expectFixed("multilib-pn", text, [
    [key, ""],
    ["PACKAGES", ""],
  ]);
  expect(found[0].message).toContain(result);
  expect(after).toMatch(/\$\{BPN?\}/);
});

test("the keys of a renamed package follow it", () => {
  const { value } = expectFixed("multilib-pn", 'PACKAGES += "lib«${PN}»"\nFILES:lib${PN} = "/a"', [["FILES:libx", ""]]);
  expect(value("FILES:lib32-libx", LIB32)).toBe("/a");
});

test("a prefix that comes twice", () => {
  const { value } = expectFixed("multilib-prefix", 'RDEPENDS:${PN}-dev = "sh «${MLPREFIX}${PN}»"', [
    ["RDEPENDS:x-dev", ""],
  ]);
  expect(value("RDEPENDS:lib32-x-dev", LIB32)).toBe("lib32-x lib32-sh");
});

const ADDS_LATE = 'python () {\n    d.appendVar("DEPENDS", " «zlib»")\n}\n';
const PREFIXES_ONCE = `//- meta-core/classes/multilib.bbclass +
python prefix_once () {
    d.setVar("DEPENDS", d.getVar("DEPENDS"))
    d.setVarFilter("DEPENDS", None)
}
addhandler prefix_once
prefix_once[eventmask] = "bb.event.RecipePostKeyExpansion"`;

test("a missing prefix depends on how the release's class works", () => {
  expect(checked(ADDS_LATE).found).toEqual([]);
  expect(checked(`inherit image\n${ADDS_LATE}//- meta-core/classes/image.bbclass\n${PREFIXES_ONCE}`).found).toEqual([]);
  const { value } = expectFixed("multilib-prefix", ADDS_LATE + PREFIXES_ONCE, [["DEPENDS", ""]]);
  expect(value("DEPENDS", LIB32)).toBe("lib32-zlib");
});

test.each([
  ['A_DIR = "«/usr/lib»/x"', "/usr/lib64/x"],
  ['FILES:${PN}-dev = "«${libdir}»/systemd/system"', "/usr/lib/systemd/system"],
])("a library folder is fixed, and lib32 keeps its value: %s", (text, mended) => {
  const [plain, lib32] = text.startsWith("A") ? ["A_DIR", "A_DIR"] : ["FILES:x-dev", "FILES:lib32-x-dev"];
  expect(expectFixed("multilib-libdir", text, [[lib32, LIB32]]).value(plain)).toBe(mended);
});

test("its second fix keeps the folder where it is", () => {
  const { found, apply, find, value } = expectMarked("multilib-libdir", 'A_DIR = "«/usr/lib»/x"');
  expect(apply(found[0].fixes[1])).toContain("${nonarch_libdir}/x");
  expect([find(), value("A_DIR"), value("A_DIR", LIB32)]).toEqual([[], "/usr/lib/x", "/usr/lib/x"]);
});

test.each([
  'SUMMARY = "Tools for ${PN}"',
  'RDEPENDS:${PN}-dev = "${PN}"',
  "do_install() {\n    sed -i 's,${S},/usr/src/debug/${PN},; s/a-/${PN}-/' a\n}",
  'B = "${WORKDIR}/build-${PN}"',
  'prefix = "/opt/x"\nFILES:${PN} = "${prefix}/lib/libx.a"',
  'inherit a\nFILES:${PN} = "${libdir}/firmware/a"\n//- meta-core/classes/a.bbclass\nFROM = "${libdir}/firmware/a"',
  'FILESEXTRAPATHS:prepend := "${THISDIR}/${PN}:"',
  "do_install() {\n    # ${D}/${PN}\n    echo a > ${WORKDIR}/${PN}.txt\n}",
  "do_install() {\n    mv ${D}/usr/lib/a ${D}${libdir}\n}",
  'FILES:${PN} += "/usr/lib/udev ${libdir}/x"',
  'FILES:${PN} += "/usr/lib/x86_64-linux-gnu/libx.so.1"',
  'FILES:${PN} += "/opt/${PN}"\ndo_install() {\n    install -d ${D}/opt/${PN}\n    sed -i s#a#/opt/${PN}# b\n}',
])("nothing is said of %s", (text) => {
  expect(checked(text).found.filter(({ code }) => code.startsWith("multilib"))).toEqual([]);
});

const NO_MULTILIB = `SRC_URI = "file://«\${PN}».conf"
//- meta-demo/recipes/x/files/x.conf
//- build/conf/local.conf
MACHINE ?= "demoarm"
//- meta-core/conf/machine/qemux86-64.conf
require demo64.conf
//- meta-core/conf/multilib.conf
BBCLASSEXTEND:append = " \${MULTILIBS}"`;

test("a build without multilib gets a trial lib32, as information", () => {
  expect(expectMarked("multilib-pn", NO_MULTILIB).found).toMatchObject([
    { severity: "information", message: expect.stringMatching(/lib32-x.conf.*lib32 was tried/) },
  ]);
});

test("a setting turns the trial off", () => {
  expect(checked(NO_MULTILIB, { section: { diagnostics: { trialMultilib: false } } }).found).toEqual([]);
});

test("BASELIB does not follow the variant", () => {
  const { found } = expectMarked("multilib-libdir", 'BASELIB = "libx"\nEXTRA_OEMAKE = "LIB=${«BASELIB»}"');
  expect(found[0].fixes[0].edits[0].text).toBe("baselib");
});

test("a task that waits for a library of the other architecture", () => {
  const others = "zlib-native:do_populate_sysroot ${MLPREFIX}sh:do_populate_sysroot sh:do_deploy";
  expectMarked("multilib-prefix", `do_compile[depends] = "«zlib:do_populate_sysroot» ${others}"`);
});
