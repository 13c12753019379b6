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
    'MAP:remove = "-fmap=${S}=/usr/src/debug/${PN}/${PV}-${PR}"',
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
  test("an alternative is in the package that has the renamed file", () => {
    const text = (name: string, word: string) =>
      `inherit update-alternatives\nPACKAGES =+ "\${PN}-su"\nFILES:\${PN}-su = "\${bindir}/su.\${BPN}"\nALTERNATIVE:${name} = "${word} more"\n//- meta-core/classes/update-alternatives.bbclass\n`;
    expectMarked("wrong-package", text("${PN}", "«su»"));
    expectMarked("wrong-package", text("${PN}-su", "su").replace(" more", ""));
  });
  test("an alternative may lead into a package that its own depends on", () => {
    const text = (word: string, line: string) =>
      `inherit update-alternatives\nPACKAGES =+ "\${PN}-vm"\nFILES:\${PN}-vm = "/opt/vm"\nALTERNATIVE:\${PN} = "${word}"\nALTERNATIVE_TARGET[vm] = "/opt/vm"\n${line}\n//- meta-core/classes/update-alternatives.bbclass\n`;
    expectMarked("wrong-package", text("«vm»", ""));
    expectMarked("wrong-package", text("vm", 'RDEPENDS:${PN} = "${PN}-vm"'));
  });
  test("a service goes to its own package if that comes first", () => {
    const later = 'PACKAGES += "${PN}-tools"\nFILES:${PN}-tools = "${systemd_system_unitdir}"\n';
    expectMarked("wrong-package", `${later}SYSTEMD_SERVICE:\${PN} = "x.service"\n${FOLDERS}`);
  });
});

describe("absent-package", () => {
  const OPTION = 'PACKAGES += "${PN}-lua"\nFILES:${PN}-lua = "/lua"\nPACKAGECONFIG[lua] = "--with-lua,--without-lua"\n';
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

describe("bad-copy", () => {
  const installing = (...lines: string[]) => expectMarked("bad-copy", 'NONE = ""\n' + task("do_install", ...lines));
  test.each([
    ["«install» -m 0644 ${NONE} ${D}/a"],
    ["«install» -D x.conf -t ${D}/etc/x.conf"],
    ["install -d ${D}/usr/include", "«cp» -R out/include ${D}/usr/include"],
  ])("finds %s …", (...lines) => void installing(...lines));
  test.each([
    ["install $files ${D}/a", "install -D x.conf -t ${D}/etc/x.d"],
    ["install -d ${D}/usr", "cp -R out/include ${D}/usr/include"],
    ["install -d ${D}/usr/include", "cp -R out/include/. ${D}/usr/include"],
  ])("leaves %s … alone", (...lines) => void installing(...lines));
});

test("build-path: sed may take ${D} out of a file, and must not put it in", () => {
  expectMarked("build-path", task("do_install", "sed -i «'s,@BIN@,${D}${bindir},'» ${D}/etc/x"));
  expectMarked("build-path", task("do_install", "sed -i 's,${D},,' ${D}/etc/x", "echo ${D} > list"));
});

describe("misspelled-path", () => {
  const INSTALL = task("do_install", "install -d ${D}${datadir}/x-data", "install -D a ${D}${bindir}/x-tool");
  test("a word of FILES", () => {
    const made = expectMarked("misspelled-path", `FILES:\${PN} += "«\${bindir}/x_tool»"\n${INSTALL}`);
    expect(made.apply(made.found[0].fixes[0])).toContain('+= "${bindir}/x-tool"');
  });
  test.each(["${datadir}/x-data/ ${bindir}/", "${bindir}/x_tool ${bindir}/x-tool"])(
    "leaves %s alone",
    (words) => void expectMarked("misspelled-path", `FILES:\${PN} += "${words}"\n${INSTALL}`),
  );
});

test("absent-package: a package that nothing fills", () => {
  const lines = 'PACKAGES += "${PN}-service"\n';
  expectMarked("absent-package", `${lines}RDEPENDS:\${PN} = "«\${PN}-service»"\n`);
  expectMarked("absent-package", `${lines}RDEPENDS:\${PN} = "\${PN}-service"\nSYSTEMD_SERVICE:\${PN}-service = "a"\n`);
});

test("not-unpacked: parameters that name the folders of older releases", () => {
  const checkout =
    'BB_GIT_DEFAULT_DESTSUFFIX = "${BP}"\nSRC_URI = "git://example.com/a git://example.com/b;destsuffix=';
  expectMarked("not-unpacked", `${checkout}«git»/b file://a.patch;patchdir=«\${WORKDIR}»/b"\n${FOLDERS}`);
  expectMarked("not-unpacked", `${checkout}git/b"\n`);
});

test("idle-entry: an empty SOLIBSDEV", () => {
  const pattern = 'FILES_SOLIBSDEV ?= "${libdir}/lib*${SOLIBSDEV}"\nFILES:${PN}-dev = "${FILES_SOLIBSDEV}"\n';
  expectMarked("idle-entry", `«SOLIBSDEV» = ""\n${pattern}`);
  expectMarked("idle-entry", `SOLIBSDEV = ""\nFILES_SOLIBSDEV = ""\n${pattern}`);
});

test("doubled-path: an ending that the name has already", () => {
  const naming = (name: string, use: string) =>
    expectMarked("doubled-path", `NAME_SUFFIX = ".rootfs"\nNAME = "${name}"\nOUT = "\${NAME}${use}.ext4"\n`);
  naming("x${NAME_SUFFIX}-1", "«${NAME_SUFFIX}»");
  naming("x-1", "${NAME_SUFFIX}");
});

test("multilib-pn: a command's name is not the recipe's to make up", () =>
  void expectMarked("multilib-pn", task("do_install", "ln -s a ${D}${bindir}/«${PN}»")));

test("not-unpacked: B is left in the work folder", () => {
  const moved = 'SRC_URI = "https://example.com/kit.tar.gz"\nS = "${UNPACKDIR}/kit"\n';
  expectMarked("not-unpacked", `S = "\${UNPACKDIR}/kit"\nB = "\${WORKDIR}/kit"\n${FOLDERS}`);
  expectMarked("not-unpacked", `${moved}B = "«\${WORKDIR}»/kit/src"\n${FOLDERS}`);
  expectMarked("not-unpacked", `${moved}B = "\${WORKDIR}/out"\n${FOLDERS}`);
});

test("where systemd requires usrmerge, both folders for user units are one", () => {
  const text = 'systemd_user_unitdir = "/usr/lib/systemd/user"\nFILES:${PN} += "«${systemd_unitdir}/user»"\n';
  const systemd = (feature: string) =>
    `//- meta-demo/recipes/systemd/systemd_1.bb\nREQUIRED_DISTRO_FEATURES += "${feature}"\n`;
  expectMarked("wrong-folder", text + systemd("systemd"));
  expectMarked("wrong-folder", text.replace(/[«»]/g, "") + systemd("usrmerge"));
});
