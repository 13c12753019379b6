// Cross-compiling, each mistake beside what only looks like it.
import { describe, expect, test } from "vitest";
import { expectMarked, guessOf, task } from "./support";

const compile = (...lines: string[]) => task("do_compile", ...lines);
const install = (...lines: string[]) => task("do_install", ...lines);

describe("host-build", () => {
  test("finds the host's compiler and folders", () => {
    const flags = 'CFLAGS += "«-I/usr/include»/glib"\nLDFLAGS += "«-L${libdir}»"\n';
    expectMarked("host-build", flags + compile("«g++» x.cpp -o x"));
  });
  test("finds the host's prefix given for a library", () => {
    const text = `DEPENDS = "openssl"
EXTRA_OECONF = "--with-ssl=«\${prefix}» --with-scripts=/usr --with-openssl=\${STAGING_DIR_HOST}\${prefix}"
EXTRA_OECONF:class-native = "--with-ssl=\${prefix}"
PACKAGECONFIG[z] = "--with-zlib-dir=«/usr»,,zlib"
PACKAGECONFIG[perl] = "--with-perl=/usr/bin/perl,,perl"`;
    expect(guessOf(expectMarked("host-build", text))).toBe("${STAGING_EXECPREFIXDIR}");
  });
  test("leaves a tool of the build, a question and native flags alone", () => {
    const flags = 'BUILD_CC = "gcc"\nCFLAGS:append:class-native = " -I/usr/include"\nCFLAGS += "-I=/usr/include"\n';
    expectMarked("host-build", flags + compile("${BUILD_CC} tool.c -o tool", "gcc --version"));
  });
});

describe("missing-ldflags", () => {
  const DISTRO = `//- build/conf/local.conf +
CC = "demo-gcc"
TARGET_LINK_HASH_STYLE = "-Wl,--hash-style=gnu"
LDFLAGS = "\${TARGET_LINK_HASH_STYLE}"
ERROR_QA = "ldflags"
`;
  const linking = (line: string, more = "") =>
    expectMarked("missing-ldflags", more + compile(line) + install("install -D x ${D}${bindir}/x") + DISTRO);

  test("finds a link without them", () => void linking("«${CC}» x.c -o x"));
  test("finds = in place of +=", () => void linking("make", '«LDFLAGS» = "-lm"\n'));
  test.each(["${CC} ${LDFLAGS} x.c -o x", "${CC} -static x.c -o x", "${CC} x.c -o test", "${CC} $flags x.c -o x"])(
    "leaves %s alone",
    (line) => void linking(line),
  );
  test("respects INSANE_SKIP", () => void linking("${CC} x.c -o x", 'INSANE_SKIP:${PN} = "ldflags"\n'));
});

describe("undeclared-tool", () => {
  const HOST = '//- build/conf/local.conf +\nHOSTTOOLS = "make"\n//- meta-core/recipes/unzip/unzip_6.bb\n';
  test("names the recipe", () => {
    const { found } = expectMarked("undeclared-tool", compile("«unzip» a", "unzip b", "«python» c", "make") + HOST);
    expect(found[0].message).toContain("Add unzip-native to DEPENDS");
  });
  test.each([
    `DEPENDS = "unzip-native"\n${compile("unzip a")}`,
    `do_compile[depends] = "unzip-native:do_install"\n${compile("unzip a")}`,
    compile("unzip a || true", "unknown-tool"),
    `inherit tools\n${compile("unzip a")}//- meta-demo/classes/tools.bbclass\n${task("do_compile:prepend", "export PATH=/tools:$PATH")}`,
  ])("leaves %j alone", (text) => void expectMarked("undeclared-tool", text + HOST));

  test("names the recipe that lists the program among its files", () => {
    const tools = `${HOST}//- meta-core/recipes/kit/boot-kit_1.bb\nFILES:\${PN} = "\${bindir}/mkboot"\n`;
    const native = `${tools}BBCLASSEXTEND = "native"\n`;
    const { found } = expectMarked("undeclared-tool", compile("«mkboot» a") + native);
    expect(found[0].message).toContain("Add boot-kit-native to DEPENDS");
    expectMarked("undeclared-tool", compile("mkboot a") + tools);
    expectMarked("undeclared-tool", `DEPENDS = "other-native"\n${compile("mkboot a")}${native}`);
  });

  test("make in Ninja's folder", () => {
    const classes = `//- meta-core/classes/meson.bbclass\nS = "/s"\nB = "/b"\n${task("oe_runmake", "make")}`;
    expectMarked("undeclared-tool", `inherit meson\n${compile("«oe_runmake» all")}${classes}`);
    expectMarked("undeclared-tool", `inherit meson\n${compile("oe_runmake -C ${S}/doc")}${classes}`);
  });
});

test("network-in-task", () => {
  const cut = 'do_fetch[network] = "1"\n';
  expectMarked("network-in-task", cut + compile("«git» clone https://example.com/x", "git clone ../x"));
  expectMarked("network-in-task", `${cut}do_compile[network] = "1"\n${compile("wget https://example.com/x")}`);
  expectMarked("network-in-task", compile("wget https://example.com/x"));
  const update = (scheme: string, git: string) =>
    `${cut}SRC_URI = "${scheme}://example.com/x"\n${compile(`${git} submodule update --init`)}`;
  expect(expectMarked("network-in-task", update("git", "«git»")).found[0].message).toContain("gitsm://");
  expectMarked("network-in-task", update("gitsm", "git"));
});

describe("install-root", () => {
  test("any mention of the image is enough", () => {
    expectMarked("install-root", install("«make» install"));
    expectMarked("install-root", `EXTRA_OEMAKE = "PREFIX=\${D}"\n${install("make install")}`);
  });
  test("a prefix with the image, where the class installs", () => {
    const cmake = `//- meta-core/classes/cmake.bbclass\n${task("cmake_do_install", ":")}EXPORT_FUNCTIONS do_install`;
    const text = (mark: string) => `inherit cmake\nEXTRA_OECMAKE = "-DCMAKE_INSTALL_PREFIX=${mark}/usr"\n`;
    expectMarked("install-root", text("«${D}»") + cmake);
    expectMarked("install-root", text("${D}") + install("ninja install") + cmake);
  });
});

describe("unknown-owner", () => {
  const USERADD = "//- meta-core/classes/useradd.bbclass\n";
  const MAKER = '//- meta-core/recipes/birds/birds_1.bb\nGROUPADD_PARAM:${PN} = "--system finch"\n';
  test("of a file", () => {
    expectMarked("unknown-owner", install("chown -R «root:wren» ${D}", "chown 12:finch ${D}") + MAKER);
  });
  test("of a user", () => {
    const text = (group: string) => `inherit useradd\nUSERADD_PARAM:\${PN} = "-r -g ${group} wren"\n${USERADD}${MAKER}`;
    expectMarked("unknown-owner", text("«wren»"));
    expectMarked("unknown-owner", text("finch"));
  });
});

describe("outside-image", () => {
  test.each([
    ['STAGING_INCDIR = "/w/sysroot"\n' + install("install x.h «${STAGING_INCDIR}»"), "private sysroot"],
    ['DEPLOYDIR = "/w/out"\n' + task("do_deploy", "cp x «${DEPLOY_DIR_IMAGE}/x»"), "shared state"],
    [install("ln -s «${WORKDIR}/x» ${D}${bindir}/x"), "this build's folders"],
  ])("finds %j", (text, message) => {
    expect(expectMarked("outside-image", text).found[0].message).toContain(message);
  });
});

test("a package for the machine's own name", () => {
  const text = (value: string) => `PACKAGE_ARCHS = "all demo_64"\nPACKAGE_ARCH = "${value}"`;
  expectMarked("bad-value", text("«${MACHINE}»"));
  expectMarked("bad-value", text("demo_64"));
});

test("commas between skipped tests", () => void expectMarked("bad-value", 'INSANE_SKIP:${PN} = "«dev-so,ldflags»"'));

test("the machine in a package that its tune shares", () => {
  const text = (arch: string, name: string) =>
    `TUNE_PKGARCH = "wide"\nPACKAGE_ARCH = "${arch}"\n${install(`echo \${${name}} > \${D}/name`)}`;
  expectMarked("machine-in-signature", text("wide", "«MACHINE»"));
  expectMarked("machine-in-signature", text("demo64", "MACHINE"));
  expectMarked("machine-in-signature", `inherit absent\n${text("wide", "MACHINE")}`);
});

test("a class of the whole build is told to leave the machine out of its signature", () => {
  const file = "meta-demo/classes/stamp.bbclass";
  const settings = '//- build/conf/local.conf +\nINHERIT += "stamp"\nTUNE_PKGARCH = "wide"\nPACKAGE_ARCH = "wide"';
  const text = `${settings}\n//- ${file}\nSTAMP_NAME = "\${«MACHINE»}"\ndo_install[vardeps] += "STAMP_NAME"`;
  const { found } = expectMarked("machine-in-signature", text, { file });
  expect(found[0].message).toContain('add STAMP_NAME[vardepsexclude] += "MACHINE"');
});

test("a test for a machine's feature in a recipe that all machines share", () => {
  const asking = (name: string) => install(`echo \${@bb.utils.contains('${name}', 'keyboard', 'kbd', '', d)}`);
  expectMarked("machine-in-signature", `BBCLASSEXTEND = "native"\n${asking("«MACHINE_FEATURES»")}`);
  expectMarked("machine-in-signature", asking("MACHINE_FEATURES"));
});

test("a misspelt variable of the shell", () => {
  expectMarked("shell-slip", compile("outdir=/a", 'make O="$«out_dir»" V=$outdir $OTHER', "echo '$out_dir'"));
});

describe("bad-compiler-flag", () => {
  test.each([
    ["-Wnodeprecated", "-Wno-deprecated"],
    ["-Wnoerror", "-Wno-error"],
    ["-Wno-error=-Wunused", "-Wno-error=unused"],
    ["-Wno-error=array-bounds=", "-Wno-error=array-bounds"],
    ["-02", "-O2"],
    ["-W1,-z,now", "-Wl,-z,now"],
    ["--DNDEBUG", "-DNDEBUG"],
    ["-stdgnu17", "-std=gnu17"],
  ])("%s is %s", (wrong, right) => {
    const { found } = expectMarked("bad-compiler-flag", `CFLAGS:append:demoarm = " -g «${wrong}»"`);
    expect(found[0].fixes[0].edits[0].text).toBe(right);
  });
  test("leaves real options, removals and other variables alone", () => {
    const real =
      "-Wnonnull -Wnormalized -Wnoexcept -Werror-implicit-function-declaration -Wno-error -std=c99 --std=c99";
    expectMarked("bad-compiler-flag", `CXXFLAGS += "${real}"\nCFLAGS:remove = "-02"\nDATE_FORMAT = "-02"`);
  });
});

test("the target's flags for the host's compiler", () => {
  expectMarked("host-build", compile("${BUILD_CC} ${«CFLAGS»} a.c", "${BUILD_CC} a.c && make A=${CFLAGS}"));
});

test("Meson's arguments in place of the distro's flags", () => {
  const given = (value: string) => `inherit meson\nEXTRA_OEMESON = "${value}"\n//- meta-core/classes/meson.bbclass\n`;
  expect(expectMarked("dropped-flags", given("«-Dcpp_args=»-g")).found[0].message).toContain("Add to CXXFLAGS");
  expectMarked("dropped-flags", given("-Dc_args='${CFLAGS} -g'"));
});

test("an override among make's arguments", () => {
  expectMarked("bad-argument", 'EXTRA_OEMAKE = "«CROSS_ta:arm64»=a PATH=a:b=c"\nEXTRA_OECMAKE = "-DA:BOOL=ON"');
});

describe("empty-build-folder", () => {
  const APART = 'S = "${WORKDIR}/x"\nB = "${WORKDIR}/build"\n';
  test("finds make as the first command", () => void expectMarked("empty-build-folder", APART + compile("«make» all")));
  test.each([
    compile("cd ${S}", "make"),
    compile("cp ${S}/Makefile .", "make"),
    compile("make -f ${S}/Makefile"),
    task("do_configure", "${S}/configure") + compile("make"),
  ])("leaves %j alone", (text) => void expectMarked("empty-build-folder", APART + text));

  const before = (...lines: string[]) =>
    `inherit cmake\n${task("do_configure:prepend", ...lines)}//- meta-core/classes/cmake.bbclass
${APART}${task("do_configure", "cmake")}addtask configure\ndo_configure[cleandirs] = "\${B}"\n`;
  test("the fix names the sources", () => {
    const made = expectMarked("empty-build-folder", before("rm ${S}/old", "«./gen.sh» --all"));
    expect(guessOf(made)).toBe("${S}/gen.sh");
  });
  test.each([
    "sed -i s/a/b/ «CMakeLists.txt»",
    "rm -f «m4/old.m4»",
    "cp «config.h.in» ${S}/config.h",
    "cd ${S}; sed -i s/a/b/ CMakeLists.txt",
    "cp ${S}/gen.sh .; ./gen.sh",
    "echo a > x; chmod +x x",
    "${S}/prepare; rm -f x",
    "if [ -e x ]; then rm x; fi",
    "ln -s here ${S}/there",
  ])("before the class configures: %s", (line) => void expectMarked("empty-build-folder", before(line)));
});

describe("nothing-installed", () => {
  const SOURCES = 'SRC_URI = "https://example.com/x.tar"\n';
  const CORE = `//- meta-core/classes/base.bbclass +\n${install(":")}`;
  test("finds a recipe without do_install", () => {
    expectMarked("nothing-installed", SOURCES.replace("SRC_URI", "«SRC_URI»") + compile("make") + CORE);
  });
  test("warns of one that only fetches from PyPI, whatever the classes of its variants do", () => {
    const classes = "//- meta-core/classes/pypi.bbclass\n//- meta-core/classes/native.bbclass +\naddtask other\n";
    const text = `inherit pypi\nBBCLASSEXTEND = "native"\n${SOURCES.replace("SRC_URI", "«SRC_URI»")}${CORE}${classes}`;
    expect(expectMarked("nothing-installed", text).found[0].severity).toBe("warning");
  });
  test("finds make without a target", () => {
    expectMarked("nothing-installed", SOURCES + install("«make» DESTDIR=${D} V=1") + CORE);
  });
  test.each([
    install("make DESTDIR=${D} install"),
    task("do_install:demoarm", "make install"),
    `${task("do_deploy", "true")}addtask deploy\n`,
    'ALLOW_EMPTY:${PN} = "1"\n',
  ])("leaves %j alone", (text) => void expectMarked("nothing-installed", SOURCES + text + CORE));
});

describe("do_deploy", () => {
  const CLASS = `addtask deploy
//- meta-core/classes/deploy.bbclass
DEPLOYDIR = "\${WORKDIR}/deploy"
DEPLOY_DIR_IMAGE = "\${TMPDIR}/images"`;
  test.each([
    ["outside-image", "echo a > «${DEPLOY_DIR_IMAGE}/a»; cp ${DEPLOY_DIR_IMAGE}/a ${DEPLOYDIR}"],
    ["outside-image", "cp a «${DEPLOY_DIR_TOOLS}/a»"],
    ["absolute-link", "ln -sf «${DEPLOYDIR}/a» ${DEPLOYDIR}/b"],
    ["absolute-link", "ln -sf a ${DEPLOYDIR}/b; ln -sr ${DEPLOYDIR}/a ${DEPLOYDIR}/c"],
  ])("%s: %s", (code, line) => void expectMarked(code, `inherit deploy\n${task("do_deploy", line)}${CLASS}`));
});

test("a line for one machine in a package that all share", () => {
  const text = (arch: string, machine: string) =>
    `RDEPENDS:\${PN}:append:${machine} = " sh"\n//- build/conf/local.conf +\nPACKAGE_ARCH = "${arch}"`;
  expectMarked("machine-in-signature", text("all", "«demoarm»"));
  expectMarked("machine-in-signature", text("all", "libc-musl"));
  expectMarked("machine-in-signature", text("demo64", "demoarm"));
});
