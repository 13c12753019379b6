// Paths, links and packages that do not fit together, each beside what only looks like it.
import { describe, expect, test } from "vitest";
import { expectMarked, task } from "./support";

const FOLDERS = `//- build/conf/local.conf +
UNPACKDIR = "\${WORKDIR}/sources"
S = "\${UNPACKDIR}/\${BP}"
B = "\${WORKDIR}/build"
TARGET_DBGSRC_DIR = "/usr/src/debug/\${PN}/\${PV}"
PR = "r0"
base_libdir = "/lib"
systemd_unitdir = "/lib/systemd"
systemd_system_unitdir = "/lib/systemd/system"
systemd_user_unitdir = "/usr/lib/systemd/user"
STAGING_LIBDIR_NATIVE = "/native/usr/lib"
`;

describe("wrong-folder", () => {
  test.each([
    ['MAP = "-fmap=${S}=«/usr/src/debug/${PN}/${PV}-${PR}»/lib"', "${TARGET_DBGSRC_DIR}"],
    [task("do_compile", "sed -i 's|«${B}/../${BP}»||' a"), "${B}/../sources/${BP}"],
    ['EXTRA_OECONF = "--with-systemdunitdir=«${systemd_unitdir}»"', "${systemd_system_unitdir}"],
    ['EXTRA_OEMESON = "-Duser_unit_dir=«${systemd_system_unitdir}»"', "${systemd_user_unitdir}"],
    ['FILES:${PN} += "«${systemd_unitdir}/user»/x.service"', "${systemd_user_unitdir}"],
    [task("do_compile", "cp ${S}«${systemd_unitdir}»/system/x.service ."), "/lib/systemd"],
    ['export CLANG = "«${STAGING_DIR_NATIVE}${libdir}»"', "${STAGING_LIBDIR_NATIVE}"],
    ['FILES:${PN} += "«${libdir}»/security/pam_x.so"', "${base_libdir}"],
  ])("finds %j", (text, better) => {
    const { found } = expectMarked("wrong-folder", `${text}\n${FOLDERS}`);
    expect(found[0].fixes[0].edits[0].text).toBe(better);
  });
  test.each([
    'MAP = "-fmap=${S}=/usr/src/debug/${PN}/${PV}/lib"',
    task("do_compile", "ls ${B}/../temp ${B}/../sources/${BP}"),
    'EXTRA_OECONF = "--with-unitdir=${systemd_unitdir}/system --with-user-unit-dir=${systemd_user_unitdir}"',
    task("do_install", "mv ${D}${systemd_unitdir}/user ${D}${systemd_user_unitdir}"),
    'CLANG:class-native = "${STAGING_DIR_NATIVE}${libdir}"',
  ])("leaves %j alone", (text) => void expectMarked("wrong-folder", `${text}\n${FOLDERS}`));

  test("one path on several lines is one finding, and one fix", () => {
    const old = "/usr/src/debug/${PN}/${PV}-${PR}";
    const made = expectMarked("wrong-folder", `A = "«${old}»"\nB2 = "${old}/b"\n${FOLDERS}`);
    expect(made.apply(made.found[0].fixes[0])).toBe('A = "${TARGET_DBGSRC_DIR}"\nB2 = "${TARGET_DBGSRC_DIR}/b"\n');
  });
});

describe("absolute-link", () => {
  const NATIVE = `BBCLASSEXTEND = "native"
prefix:class-native = "\${WORKDIR}/native/usr"
SYSROOT_DIRS = "\${bindir}"
`;
  test("is found only where there is a native variant", () => {
    const { found } = expectMarked("absolute-link", NATIVE + task("do_install", "ln -s «${bindir}/x» ${D}${bindir}/y"));
    expect(found[0].message).toContain("In x-native");
    expectMarked("absolute-link", task("do_install", "ln -s ${bindir}/x ${D}${bindir}/y"));
  });
  test.each([
    task("do_install:append:class-target", "ln -s ${bindir}/x ${D}${bindir}/y"),
    task("do_install", "ln -s ${bindir}/x ${D}${datadir}/y"),
  ])("leaves %j alone", (text) => void expectMarked("absolute-link", NATIVE + text));
});

describe("wrong-package", () => {
  const SPLIT = 'PACKAGES =+ "${PN}-tools"\nFILES:${PN}-tools = "${bindir}/x-config ${systemd_system_unitdir}"\n';
  test("names the package that has the file", () => {
    const lists = 'MULTILIB_SCRIPTS = "«${PN}:${bindir}/x-config»"\nSYSTEMD_SERVICE:${PN} = "«x.service»"\n';
    const { found } = expectMarked("wrong-package", SPLIT + lists + FOLDERS);
    expect(found.map(({ message }) => message.includes("Name x-tools here"))).toEqual([true, true]);
  });
  test("a service goes to its own package if that comes first", () => {
    const later = 'PACKAGES += "${PN}-tools"\nFILES:${PN}-tools = "${systemd_system_unitdir}"\n';
    expectMarked("wrong-package", `${later}SYSTEMD_SERVICE:\${PN} = "x.service"\n${FOLDERS}`);
  });
});

describe("absent-package", () => {
  const OPTION = 'PACKAGES += "${PN}-lua"\nPACKAGECONFIG[lua] = "--with-lua,--without-lua"\n';
  test.each([
    ["", "warning"],
    ['PACKAGECONFIG = "lua"\n', "information"],
  ])("a package of an option, with %j", (line, severity) => {
    const { found } = expectMarked("absent-package", `${OPTION}${line}RDEPENDS:\${PN} = "«\${PN}-lua»"\n`);
    expect(found[0].severity).toBe(severity);
  });
  test("leaves one that may be empty alone", () =>
    void expectMarked("absent-package", `${OPTION}ALLOW_EMPTY:\${PN}-lua = "1"\nRDEPENDS:\${PN} = "\${PN}-lua"\n`));

  const HEADERS = 'FILES:${PN}-dev = "/usr/include"\nRDEPENDS:${PN}-dev = "${PN}"\n';
  const header = "install -D x.h ${D}/usr/include/x.h";
  test("headers alone leave the main package empty", () => {
    expectMarked("absent-package", HEADERS + task("«do_install»", header));
    expectMarked("absent-package", `${HEADERS}«PACKAGES» = "\${PN}-dev"\n`);
  });
  test.each(["install -D x ${D}${bindir}/x", "make install"])(
    "%s may fill it",
    (line) => void expectMarked("absent-package", HEADERS + task("do_install", header, line)),
  );
});

test("hard-coded-folder finds the files of another Python", () => {
  const release = 'PYTHON_DIR = "python3.13"\n';
  expectMarked("hard-coded-folder", release + task("do_install", "rm ${D}/x.«cpython-311».pyc"));
  expectMarked("hard-coded-folder", release + task("do_install", "rm ${D}/x.cpython-313.pyc"));
});
