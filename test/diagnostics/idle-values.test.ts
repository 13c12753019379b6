// Values and tests that have no effect, or undo one another.
import { describe, expect, test } from "vitest";
import { expectMarked } from "./support";

describe("upstream-check", () => {
  const DOWNLOAD = 'SRC_URI = "https://example.com/x-${PV}.tar.xz"\n';
  const TAGGED = 'SRC_URI = "git://example.com/x;tag=v${PV}"\n';
  test.each([
    `${DOWNLOAD}«UPSTREAM_CHECK_GITTAGREGEX» = "v(?P<pver>.+)"`,
    `${DOWNLOAD}«UPSTREAM_CHECK_REGEX» = "x-(?P<pver>0\\.\\d+)\\.tar"`,
    `${TAGGED}«UPSTREAM_CHECK_GITTAGREGEX» = "release-(?P<pver>.+)"`,
  ])("finds %j", (text) => void expectMarked("upstream-check", `${text}\n`));
  test.each([
    `${DOWNLOAD}UPSTREAM_CHECK_REGEX = "x-(?P<pver>[\\d.]+)\\.tar\\.gz"`,
    `${TAGGED}UPSTREAM_CHECK_URI = "https://example.com/"\nUPSTREAM_CHECK_REGEX = "(?P<pver>.+)"`,
    'SRC_URI = "git://example.com/x;tag=v7"\nUPSTREAM_CHECK_GITTAGREGEX = "v(?P<pver>\\d\\.\\d)"',
  ])("leaves %j alone", (text) => void expectMarked("upstream-check", `${text}\n`));
});

describe("rival-arguments", () => {
  const OPTION = 'PACKAGECONFIG[tls] = "--enable-tls,--disable-tls"\n';
  test.each([
    ["--enable-tls", "warning"],
    ["--disable-tls", "information"],
  ])("%s beside the option, which is off", (word, severity) => {
    const { found } = expectMarked("rival-arguments", `${OPTION}EXTRA_OECONF = "--disable-x «${word}»"\n`);
    expect(found[0].severity).toBe(severity);
  });
  test("a default that the option overrides is fine", () =>
    void expectMarked("rival-arguments", 'PACKAGECONFIG[tls] = "--enable-tls"\nEXTRA_OECONF = "--disable-tls"\n'));
});

test("bad-argument: a doubled start, and configure's options for Cargo", () => {
  expectMarked("bad-argument", 'EXTRA_OECMAKE = "«-D-DA=ON» «-DX_USE_X_USE_Z=ON» -DX_X_Z=ON"\n');
  const cargo = "//- meta-core/classes/cargo.bbclass\n";
  expectMarked("bad-argument", `inherit cargo\nPACKAGECONFIG[a] = "«--with-a»,"\nPACKAGECONFIG[b] = "-Fb,"\n${cargo}`);
});

describe("idle-test", () => {
  const LAYERS = `//- meta-core/classes/image.bbclass
IMAGE_FEATURES[validitems] += "allow-root-login"
//- meta-core/conf/machine/include/tune.inc
TUNEVALID[callconvention-hard] = "Floats in registers"
//- build/conf/local.conf +
DISTRO_FEATURES = "introspection-data"
`;
  const testing = (list: string, words: string) =>
    expectMarked("idle-test", `X = "\${@bb.utils.contains_any('${list}', '${words}', 'a', '', d)}"\n${LAYERS}`);
  test.each([
    ["IMAGE_FEATURES", "«debug-tweaks»"],
    ["TUNE_FEATURES", "«32» «x86-64» «callconvention-hart»"],
  ])("%s never has %s", (list, words) => void testing(list, words));
  test.each([
    ["IMAGE_FEATURES", "debug-tweaks allow-root-login"],
    ["TUNE_FEATURES", "microblaze callconvention-hard"],
    ["DISTRO_FEATURES", "introspection-data selinux"],
  ])("%s may have %s", (list, words) => void testing(list, words));
  test("a required feature that is only the start of a real one", () => {
    const distro = '//- build/conf/local.conf +\nDISTRO_FEATURES = "gi-introspection-data"\n';
    const { found } = expectMarked("idle-test", `REQUIRED_DISTRO_FEATURES = "«gi-introspection»"\n${distro}`);
    expect(found[0].message).toContain("Did you mean gi-introspection-data?");
  });
});

describe("dropped-flags", () => {
  const DISTRO = '//- build/conf/local.conf +\nSELECTED_OPTIMIZATION = "-O2 -g"\nCFLAGS = "${SELECTED_OPTIMIZATION}"\n';
  test("finds = with a few flags", () => void expectMarked("dropped-flags", `«CFLAGS =» "-Wno-error"\n${DISTRO}`));
  test.each(['CFLAGS = ""', 'CFLAGS = "-Os -Wall"', 'CFLAGS += "-Wall"', 'CFLAGS = "${TARGET_CFLAGS} -Wall"'])(
    "leaves %s alone",
    (line) => void expectMarked("dropped-flags", `${line}\n${DISTRO}`),
  );
});

test("dropped-flags: CFLAGS among the arguments", () => {
  const map = '//- build/conf/local.conf +\nDEBUG_PREFIX_MAP = "-fmap"\n';
  expectMarked("dropped-flags", `EXTRA_OEMAKE = "«CFLAGS='-g -Wall'»"\n${map}`);
  expectMarked("dropped-flags", `EXTRA_OEMAKE = "CFLAGS='-Wall \${CFLAGS}' EXTRA_CFLAGS=-g"\n${map}`);
  expectMarked("dropped-flags", `EXTRA_OEMAKE = "'CFLAGS=-I. \${CFLAGS}'"\n${map}`);
});

test("rival-arguments: one definition with two values", () =>
  void expectMarked("rival-arguments", 'EXTRA_OECMAKE = "-DPATH=a -DB=1 «-DPATH=b» -DB=1"\n'));

test("idle-test: a machine's feature among the distro's", () => {
  const machine = ["a", "b", "c", "d"]
    .map((name) => `//- meta-core/conf/machine/${name}.conf\nMACHINE_FEATURES += "touchscreen"\n`)
    .join("");
  const testing = (list: string, word: string) =>
    expectMarked("idle-test", `X = "\${@bb.utils.contains('${list}', '${word}', 'a', '', d)}"\n${machine}`);
  testing("DISTRO_FEATURES", "«touchscreen»");
  testing("MACHINE_FEATURES", "touchscreen");
});

test("idle-removal: both forms may be removed, for two releases", () =>
  void expectMarked(
    "idle-removal",
    'SRC_URI = "file://2-a.patch"\nSRC_URI:remove = "file://1-a.patch file://2-a.patch"\n',
  ));

test("open-restriction: to shut one machine out needs no default", () =>
  void expectMarked(
    "open-restriction",
    'COMPATIBLE_MACHINE:demoarm = "(?!demoarm)"\nCOMPATIBLE_MACHINE:demo64 = "(-)"\n',
  ));

test("append-needs-space: a word that only another build adds", () => {
  const adding = (call: string) => expectMarked("append-needs-space", `DEPENDS = "sh"\nDEPENDS:append = "${call}"\n`);
  adding("«${@bb.utils.contains('DISTRO_FEATURES', 'zip', 'zlib', '', d)}»");
  adding("«${@bb.utils.filter('DISTRO_FEATURES', 'zlib', d)}»");
  adding("${@bb.utils.contains('DISTRO_FEATURES', 'zip', ' zlib', '', d)}");
});

test("old-override-syntax: a key that is read with a colon", () => {
  const reader = `//- meta-core/classes/base.bbclass +\npython do_types() {\n    d.getVar("IMAGE_TYPEDEP:%s" % "a")\n}\n`;
  expectMarked("old-override-syntax", `«IMAGE_TYPEDEP_sdimg» = "ext4"\n${reader}`);
  expectMarked("old-override-syntax", 'ARCH:demo64 = "a"\nA = "${ARCH«_»${MACHINE}} ${BASE_LIB«_»tune-${MACHINE}}"\n');
  expectMarked("old-override-syntax", 'ARCH_one = "a"\nA = "${ARCH_${MACHINE}}"\n');
});

describe("hidden-revision", () => {
  const [OLD, NEW] = ["1", "2"].map((digit) => digit.repeat(40));
  const NAMED = `SRC_URI = "git://example.com/a;name=main"\nSRCREV_main = "${OLD}"\n`;
  test("the named revision wins", () => void expectMarked("hidden-revision", `${NAMED}«SRCREV» = "${NEW}"\n`));
  test.each(['SRC_URI += "git://example.com/b;destsuffix=b"', 'PV = "1+${SRCREV}"'])(
    "SRCREV has a use with %s",
    (line) => void expectMarked("hidden-revision", `${NAMED}SRCREV = "${NEW}"\n${line}\n`),
  );
});

test("erased-value: a class sets anew what stands above its inherit", () => {
  const kit = '//- meta-core/classes/kit.bbclass\nMODE = "slow"\nSIZE ?= "1"\n';
  expectMarked("erased-value", `«MODE» = "fast"\nSIZE = "2"\ninherit kit\n${kit}`);
  expectMarked("erased-value", `MODE = "slow"\ninherit kit\n${kit}`);
  expectMarked("erased-value", `inherit kit\nMODE = "fast"\n${kit}`);
});

test("unknown-package: the default of SYSTEMD_PACKAGES", () => {
  const services = '//- meta-core/classes/systemd.bbclass\nSYSTEMD_PACKAGES ?= "${PN}"\n';
  expectMarked("unknown-package", `inherit systemd\n«PACKAGES» = "x-server"\n${services}`);
  expectMarked("unknown-package", `inherit systemd\nPACKAGES = "x-server"\nSYSTEMD_PACKAGES = "x-server"\n${services}`);
});

test("append-needs-space: the lines of two machines never meet", () => {
  const machine = '//- meta-core/conf/machine/other.conf\nA = "1"\n';
  const lines = 'SYSTEMD_SERVICE:append:demoarm = "«a»"\nSYSTEMD_SERVICE:append:other = "«b»"\n';
  const { found } = expectMarked("append-needs-space", lines + machine);
  expect(found[1].message).toContain("otherwise empty");
});

test("old-override-syntax: += under an override is not converted as it stands", () => {
  const { found } = expectMarked("old-override-syntax", '«FILES_${PN}:demoarm» += "/a"\n');
  expect(found[0].message).toContain("FILES:${PN}:append:demoarm");
  expect(found[0].fixes.map(({ kind }) => kind)).toEqual(["silence"]);
});

test.each([
  ["-z", "information"],
  ["-n", "warning"],
])("broken-test: the bracket sticks to a value after %s", (operator, severity) => {
  const { found } = expectMarked("broken-test", `do_install() {\n\tif [ ${operator} «"$a"]»; then :; fi\n}\n`);
  expect(found[0]).toMatchObject({ severity, message: expect.stringContaining("unless this value is empty") });
});
