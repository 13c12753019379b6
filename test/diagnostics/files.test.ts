// The rules on what do_install does, on FILES, and on where sources are looked for.
import { expect, test } from "vitest";
import { checked, expectMarked } from "./support";

/** What the real core layer has and the example lacks. */
const CORE = `
    //- meta-core/conf/bitbake.conf +
    ERROR_QA = "installed-vs-shipped host-user-contaminated expanded-d dev-elf dev-so staticdev empty-dirs file-rdeps"
    QA_EMPTY_DIRS = "/run"
    UNPACKDIR = "\${WORKDIR}/sources"
    S = "\${UNPACKDIR}/\${BP}"
    B = "\${S}"
    root_prefix = "/usr"
    nonarch_base_libdir = "\${root_prefix}/lib"
    systemd_system_unitdir = "\${nonarch_base_libdir}/systemd/system"
    FILES:\${PN}-dev = "\${libdir}/lib*.so"
    FILESEXTRAPATHS = "__default:"
    FILESPATH =. "\${FILESEXTRAPATHS}"
    DISTRO_FEATURES = "systemd"
    SYSTEMD_PACKAGES = "\${PN}"
    FILESYSTEM_PERMS_TABLES = "files/perms.txt"
    //- meta-core/files/perms.txt
    /usr/include 0755 root root true 0644 root root
    //- meta-core/classes/base.bbclass +
    addtask unpack
    //- meta-core/classes/systemd.bbclass
    //- meta-core/classes/kernel.bbclass
`;
const marked = (code: string, text: string, options = {}) => expectMarked(code, text.trimEnd() + CORE, options);

test("what is left unshipped is followed through loops, calls, moves and conditions, and the fix ships it", () => {
  const { found, apply, find } = marked(
    "not-shipped",
    `
    put() {
        install -D $1 «\${D}\${datadir}/tools/$1»
    }
    do_install() {
        for name in a b; do put $name; done
        install -d \${D}/staging \${D}\${bindir}
        echo > \${D}/staging/x
        cd \${D}/staging && mv x ../usr/bin
        rmdir \${D}/staging
        if test -f c && \${@bb.utils.contains('DISTRO_FEATURES', 'wayland', 'true', 'false', d)}; then
            install -D c \${D}/opt/c
        fi
        install -D e \${D}/opt/e.la
        find \${D} -name "*.la" -delete
    }`,
  );
  expect(found[0]).toMatchObject({ severity: "error", stage: "do_package" });
  expect(apply(found[0].fixes[0])).toContain('FILES:${PN} += "${datadir}/tools/a ${datadir}/tools/b"');
  expect(find()).toEqual([]);
});

test("after a command that is not followed, nothing is missing and nothing is certain", () => {
  const { found } = checked(
    `
    inherit systemd
    SYSTEMD_SERVICE:\${PN} = "x.service"
    do_install() {
        make install
        install x \${D}\${bindir}/x
        install -D y \${D}/opt/y
    }` + CORE,
  );
  expect(found.map(({ code, severity }) => [code, severity])).toEqual([["not-shipped", "warning"]]);
});

test("a copy that fails is not also said to be installed", () => {
  const codes = (first: string) =>
    checked(
      `\n    do_install() {\n        ${first}\n        for x in a b; do install $x \${D}/opt/$x; done\n    }${CORE}`,
    ).found.map(({ code }) => code);
  expect(codes("echo")).toEqual(["missing-folder"]);
  expect(codes("install -d ${D}/opt")).toEqual(["not-shipped"]);
});

test("Python that splits packages may take anything", () => {
  marked(
    "not-shipped",
    `
    PACKAGESPLITFUNCS = "split"
    python split() {
        do_split_packages(d, "/opt", "(.*)", "x-%s", "")
    }
    do_install() {
        install -D y \${D}/opt/y
    }`,
  );
});

test.each([
  ["missing-folder", "install -d ${D}${datadir}\ninstall x «${D}${bindir}»\ninstall y* ${D}${bindir}/y"],
  ["missing-folder", "install -d ${bindir}\ninstall x ${D}${bindir}/x"],
  ["outside-image", "rm -f «${bindir}/x» ${B}/x\ntouch «/etc/x»\nln -s «${D}/a» ${D}/b\nln -sr ${D}/a ${D}/c"],
  ["copied-owner", "cp -a ${B}/a ${D}/a\nchown -R root:root ${D}/a\ncp -a ${D}/a ${D}/b\ncp «-rp» ${S}/c ${D}/c"],
  ["hard-coded-folder", "install -d ${D}«/lib»/udev ${D}${datadir}/lib ${D}/usr/bin"],
  ["same-path", "make\nmv ${D}${nonarch_libdir}/a «${D}${nonarch_base_libdir}»\nln -s a ${D}${bindir}/a"],
  ["misplaced-library", "install -D libx.so «${D}${libdir}/libx.so»\nln -s liby.so.1 ${D}${libdir}/liby.so"],
  ["misplaced-library", "install -D libx.a «${D}${bindir}/libx.a»\nln -s liby.so.1 «${D}${bindir}/liby.so»"],
  ["same-path", "make\ncp -r ${D}/opt/a/. ${D}/opt\ncp -r ${D}/opt/a «${D}/opt»"],
  ["copied-owner", "make DESTDIR=${B}/staged install\ncp -a ${B}/staged/* ${D}\ncp -a a ${D}/usr/include/a"],
  ["hard-coded-folder", "oe_runmake install UDEVDIR=${D}«/lib»/udev"],
  ["file-mode", "install -Dm644 a «${D}${bindir}/a»\ninstall -m644 a.conf ${D}${bindir}\ninstall -dm644 «${D}/b»"],
  ["volatile-folder", "install -d ${D}/run «${D}/run/x»\n}\nFILES:${PN} += '/run'\ndo_compile() {\n:"],
  ["file-mode", "install -D a «${D}/etc/udev/rules.d/a.rules»\ninstall -Dm644 b ${D}/etc/udev/rules.d/b.rules"],
  ["file-mode", "install -D a «${D}/etc/systemd/system/a.service»\ninstall -Dm644 b ${D}/etc/systemd/user/b.timer"],
])("%s", (code, body) => {
  marked(code, `do_install() {\n${body}\n}`.replace(/^/gm, "    "));
});

test("a file is taken from where it is unpacked, and must be listed", () => {
  const { found } = marked(
    "not-unpacked",
    `
    SRC_URI = "file://a.conf"
    S = "\${UNPACKDIR}"
    B = "\${WORKDIR}/build"
    do_compile() {
        echo > \${UNPACKDIR}/made
    }
    do_install() {
        install -D «\${WORKDIR}»/a.conf \${D}\${bindir}/a
        install «\${S}/../a.conf» \${D}\${bindir}
        install «\${UNPACKDIR}/b.conf» \${UNPACKDIR}/made \${WORKDIR}/other \${D}\${bindir}
    }
    //- meta-demo/recipes/x/files/a.conf
    //- meta-demo/recipes/x/files/b.conf`,
  );
  expect(found.map(({ stage }) => stage)).toEqual(["do_install", undefined, "do_install"]);
});

test("an older release unpacks into WORKDIR, whatever a distro or a recipe makes of UNPACKDIR", () => {
  const older = CORE.replace(/^ *UNPACKDIR = .*\n/m, "").replace("${UNPACKDIR}/${BP}", "${WORKDIR}/${BP}");
  const recipe = (folder: string) => `
    SRC_URI = "file://a"
    S = "\${WORKDIR}/sources"
    UNPACKDIR = "\${S}"
    do_install() {
        install -D ${folder} \${D}\${bindir}/a
    }
    //- meta-demo/recipes/x/files/a
    //- meta-demo/classes/settings.bbclass
    SETTINGS_FILE ?= "\${UNPACKDIR}/settings"
    //- meta-core/classes/base.bbclass +
    python base_do_unpack() {
        bb.note(d.getVar("WORKDIR"))
    }
    //- build/conf/local.conf +
    UNPACKDIR ?= "\${WORKDIR}"${older}`;
  for (const code of ["not-unpacked", "class-not-inherited"]) expectMarked(code, recipe("${WORKDIR}/a"));
  const { found } = expectMarked("not-unpacked", recipe("«${UNPACKDIR}/a»"));
  expect(found[0].message).toContain("Write ${WORKDIR}/a");
});

test("a program may be built under the name of the folder that holds its sources", () => {
  const recipe = (file: string, path: string) => `
    SRC_URI = "file://Makefile"
    S = "\${UNPACKDIR}"
    do_install() {
        install -D ${path} \${D}\${bindir}/tool
    }
    //- meta-demo/recipes/x/files/Makefile
    //- meta-demo/recipes/x/files/${file}`;
  marked("not-unpacked", recipe("tool/main.c", "${S}/tool"));
  marked("not-unpacked", recipe("tool", "«${S}/tool»"));
});

test("an empty S is not blamed for a reference that nothing fills", () => {
  const recipe = (key: string, line: string) => `
    ${key} = "file://a"
    LICENSE = "MIT"
    ${line}
    //- meta-core/classes/base.bbclass +
    do_unpack[cleandirs] = "\${S}"
    //- meta-demo/recipes/x/files/a`;
  marked("no-source-folder", recipe("«SRC_URI»", 'LIC_FILES_CHKSUM = "file://COPYING"'));
  marked("no-source-folder", recipe("SRC_URI", 'LIC_FILES_CHKSUM = "file://${THEIR_LAYER}/COPYING"'));
  marked("no-source-folder", recipe("SRC_URI", 'LIC_FILES_CHKSUM = "file://COPYING"\n    WORKDIR = "/${THEIR_ARCH}"'));
});

test("a machine's folder is searched through the one above it", () => {
  const file = "meta-demo/recipes/more/x_%.bbappend";
  const { found } = marked(
    "search-path",
    `
    SRC_URI = "file://a"
    //- meta-demo/recipes/x/files/a
    //- meta-demo/recipes/more/board/a
    //- meta-demo/conf/machine/board.conf
    //- ${file}
    FILESEXTRAPATHS:prepend := "«\${THISDIR}/\${PN}»:"`,
    { file },
  );
  expect(found[0].fixes[0].edits[0].text).toBe("${THISDIR}");
});

test("a file that may be absent is left alone, and one of another machine is information", () => {
  const { found } = marked(
    "not-unpacked",
    `
    SRC_URI = "file://a"
    SRC_URI:append:board = " file://b.conf"
    S = "\${UNPACKDIR}"
    do_install() {
        if [ -f \${S}/c ]; then install -D \${S}/c \${D}\${bindir}/c; fi
        install -D «\${S}/b.conf» \${D}\${bindir}/b
    }
    //- meta-demo/recipes/x/files/a
    //- meta-demo/recipes/x/files/b.conf
    //- meta-demo/recipes/x/files/c`,
  );
  expect(found[0].severity).toBe("information");
});

test("a script of the layer needs its interpreter", () => {
  const { workspace, at, find } = marked(
    "missing-interpreter",
    `
    SRC_URI = "file://run"
    do_install() {
        install -D \${UNPACKDIR}/run «\${D}\${bindir}/run»
    }
    //- meta-demo/recipes/x/files/run
    #!/bin/bash
    exit`,
  );
  workspace.edit(at("meta-demo/recipes/x/files/run"), "#!/bin/sh\n");
  expect(find().map(({ code }) => code)).not.toContain("missing-interpreter");
});

test("a unit that is named must be installed", () => {
  const { found } = marked(
    "not-installed",
    `
    inherit systemd
    SYSTEMD_SERVICE:\${PN} = "«xd.service» y@1.service"
    do_install() {
        install -Dm644 -t \${D}\${systemd_system_unitdir} x.service y@.service
    }`,
  );
  expect(found[0].message).toContain("It does install /usr/lib/systemd/system/x.service");
});

test("words of FILES that match nothing, or come too late", () => {
  const { found } = marked(
    "bad-files-entry",
    `    FILES:\${PN} += "«\${D}/a» «/b/{c,d}» «/\${bindir}/f» opt/g /h/[ab]*"`,
  );
  expect(found.map(({ stage }) => stage)).toEqual(["do_package_qa", undefined, undefined]);
  marked(
    "taken-earlier",
    `
    PACKAGES += "\${PN}-a \${PN}-b"
    FILES:\${PN}-a = "«\${bindir}/a*»"
    FILES:\${PN}-b = "\${prefix}/*"`,
  );
});

test("a task before do_patch may make S", () => {
  const opener = "do_open() {\n        tar xf ${UNPACKDIR}/a\n    }\n    addtask open after do_unpack before do_patch";
  marked("no-source-folder", `    SRC_URI = "file://a"\n    ${opener}\n    //- meta-demo/recipes/x/files/a`);
});

test("S must be made, and a fragment merged", () => {
  const { found, apply, find } = marked(
    "no-source-folder",
    `    «SRC_URI» = "file://a"\n    //- meta-demo/recipes/x/files/a`,
  );
  expect(apply(found[0].fixes[0])).toContain('S = "${UNPACKDIR}"');
  expect(find()).toEqual([]);
  marked(
    "unmerged-fragment",
    `
    inherit kernel
    SRC_URI = "file://a.cfg «file://b.cfg»"
    do_configure() {
        cat \${UNPACKDIR}/a.cfg >> .config
    }`,
  );
});

test.each([
  'FILESEXTRAPATHS:prepend «=» "${THISDIR}/files:"',
  'FILESEXTRAPATHS:prepend := "«${THISDIR}/files»"',
  'FILESEXTRAPATHS:prepend := "«${THISDIR}/${PN}»:"',
  '«SUMMARY = "No path"»',
])("the search path of %s", (line) => {
  const file = "meta-demo/recipes/more/x_%.bbappend";
  const { found, apply, find } = marked(
    "search-path",
    `
    SRC_URI = "file://a"
    S = "\${UNPACKDIR}"
    //- meta-demo/recipes/x/files/a
    //- meta-demo/recipes/more/files/a
    //- ${file}
    ${line}`,
    { file },
  );
  expect(found[0].severity).toBe("warning");
  expect(apply(found[0].fixes[0])).toContain('FILESEXTRAPATHS:prepend := "${THISDIR}/files:"');
  expect(find()).toEqual([]);
});

test("a pattern in CONFFILES is not looked for as a file", () => {
  const text = (name: string) =>
    `\n    CONFFILES:\${PN} = "${name}"\n    do_install() {\n        install -Dm644 a \${D}/etc/x/a.conf\n    }`;
  marked("not-installed", text("«/etc/x/b.conf»"));
  marked("not-installed", text("/etc/x/*.conf"));
});
