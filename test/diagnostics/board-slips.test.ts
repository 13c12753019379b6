// Slips from the layers of boards, each beside what only looks like it.
import { expect, test } from "vitest";
import { expectMarked, guessOf, inLocal, inMachine, task } from "./support";

test.each([
  ['PV «+=» "+git"', '"1.0 +git"'],
  ['COMPATIBLE_MACHINE = "demo64"\nCOMPATIBLE_MACHINE «+=» "|demoarm"', '"demo64 |demoarm"'],
  ['IMAGE_BASENAME = "a"\nIMAGE_BASENAME «+=» "-dev"', '"a -dev"'],
])("+= puts a blank into %s", (text, value) => {
  const made = expectMarked("stray-blank", text);
  expect(made.found[0].message).toContain(value);
  expect(guessOf(made)).toBe(".=");
});

test.each([
  'PR += "r1"',
  'DISTRO_NAME = "My"\nDISTRO_NAME += "Linux"',
  'CFLAGS = "-g"\nCFLAGS += "-O2"',
  'A_SUFFIX += ".bin"',
])("but %s is fine", (text) => void expectMarked("stray-blank", text));

test("a conditional append works by luck, unless its word brings the blank", () => {
  const append = (word: string) => `\${@bb.utils.contains('DISTRO_FEATURES', 'x11', '${word}', '', d)}`;
  expectMarked("append-needs-space", `DEPENDS = "zlib "\nDEPENDS:append = "«${append("sh")}»"`);
  expectMarked("append-needs-space", `DEPENDS = "zlib "\nDEPENDS:append = "${append(" sh")}"`);
});

test("a program inside [ ] is not run", () => {
  expectMarked(
    "broken-test",
    task("do_install", "if [ «find» ${D} -name a ]; then :; fi", 'if [ find = "$1" ]; then :; fi'),
  );
});

test("os.path.join drops what stands before an absolute part", () => {
  const lines = [
    '«a = os.path.join(d.getVar("D"), "/tools")»',
    'b = os.path.join("/", "/usr")',
    "import oe.path",
    'return os.path.join(a, "c/d"), oe.path.join(b, "/etc")',
  ];
  expectMarked("python-slip", `def where(d):\n${lines.map((line) => `    ${line}\n`).join("")}`);
});

test("a list for CMake ends the command", () => {
  expectMarked("unquoted-argument", 'TARGETS = "a;b"\nEXTRA_OECMAKE = "«-DA=${TARGETS}» -DB=\'${TARGETS}\'"');
});

test("a device tree is listed twice", () => {
  inMachine("bad-machine-setting", 'KERNEL_DEVICETREE = "a.dtb b.dtb «a.dtb»"\nKERNEL_DEVICETREE:other = "a.dtb"');
});

test("a preferred provider is given a version", () => {
  const made = inLocal("bad-local-setting", '«PREFERRED_PROVIDER_zlib» = "1.3%"\nPREFERRED_PROVIDER_zip = "7zip"');
  expect(guessOf(made)).toBe("PREFERRED_VERSION_zlib");
});

test("a patch without file:// in an entry that is off", () => {
  const made = expectMarked(
    "missing-file",
    `SRC_URI += "\${@bb.utils.contains('DISTRO_FEATURES', 'pcie', '«a.patch»', '', d)}"`,
  );
  expect(guessOf(made)).toBe("file://a.patch");
});

test("a folder with two letters swapped", () => {
  const made = expectMarked(
    "wrong-folder",
    task("do_install", "install -d ${D}«/usr/shrae»/a ${D}/usr/share/a ${D}/opt/a"),
  );
  expect(guessOf(made)).toBe("${datadir}");
});

test("/lib in the sysroot is wrong only where the build has moved it", () => {
  const line = (folder: string) => `FIRMWARE = "\${RECIPE_SYSROOT}${folder}/firmware/a.bin"\n`;
  expectMarked("wrong-folder", `nonarch_base_libdir = "/usr/lib"\n${line("«/lib»")}`);
  expectMarked("wrong-folder", `nonarch_base_libdir = "/lib"\n${line("/lib")}`);
});

test.each([
  ["«regdb» after do_configure before do_build", "${S}/net/db.txt"],
  ["regdb after do_configure before do_compile", "${S}/net/db.txt"],
  ["regdb after do_configure before do_build", "${WORKDIR}/db.txt"],
])("addtask %s, which writes %s", (order, file) => {
  expectMarked("unordered-task", `S = "\${WORKDIR}/x"\n${task("do_regdb", `cp a ${file}`)}addtask ${order}\n`);
});

test("a name in an installed path that no shell sets", () => {
  expectMarked("shell-slip", task("do_install", "port=eth0", 'install -d ${D}/a/$port ${D}/a/"«$INTERFACE»".d'));
  expectMarked("shell-slip", task("do_install", ". ./settings", "install -d ${D}/a/$INTERFACE"));
});

test("a feature with its words swapped, in a machine's include", () => {
  const file = "meta-demo/conf/machine/include/family.inc";
  const test = "A = \"${@bb.utils.contains('DISTRO_FEATURES', 'thin-lto', 'a', '', d)}\"\n";
  const users = `//- meta-core/classes/a.bbclass\n${test}//- meta-core/classes/b.bbclass\n${test}`;
  const made = expectMarked("misspelled-feature", `${users}//- ${file}\nDISTRO_FEATURES += "«lto-thin»"\n`, { file });
  expect(guessOf(made)).toBe("thin-lto");
});

const machine = (name: string) => `//- meta-demo/conf/machine/${name}.conf\n`;

test("a slip inside the long name of a numbered machine, as against its sibling", () => {
  const text = `DEPENDS:append:«corestone1000» = " a"\nDEPENDS:append:corstone2000 = " a"\n`;
  expect(guessOf(expectMarked("no-such-override", text + machine("corstone1000")))).toBe("corstone1000");
});

test("a table for the layer's own machines has a line for one that is gone", () => {
  const table = (name: string) =>
    `FLAVOUR:imx93-eval-kit = "a"\nFLAVOUR:${name} = "b"\nA = "\${FLAVOUR}"\n${machine("imx93-eval-kit")}`;
  expectMarked("no-such-override", table("«imx8ulp-eval-kit»"));
  expectMarked("no-such-override", table("their-board"));
  expectMarked(
    "no-such-override",
    `${table("imx8ulp-eval-kit")}//- meta-demo/recipes/y/y_1.bb\nB:imx8ulp-eval-kit = "b"\n`,
  );
});

test.each([
  ["core", "inherit «theirs»"],
  ["core", "require «recipes/y/y.inc»"],
  ["core", "include recipes/y/y.inc\ninherit ${@'theirs'}"],
  ["core other", "inherit theirs"],
])("a layer that depends on %s has %s", (depends, line) => {
  const other = `//- meta-other/conf/layer.conf
BBPATH .= ":\${LAYERDIR}"
BBFILE_COLLECTIONS += "other"
BBFILE_PATTERN_other = "^\${LAYERDIR}/"
//- meta-other/classes/theirs.bbclass
//- meta-other/recipes/y/y.inc
//- build/conf/bblayers.conf +
BBLAYERS += "\${@os.path.dirname(d.getVar('TOPDIR'))}/meta-other"
`;
  expectMarked(
    "undeclared-layer",
    `${line}\n${other}//- meta-demo/conf/layer.conf +\nLAYERDEPENDS_demo = "${depends}"\n`,
  );
});

test("an override is one slip from what the file's other lines have, for a machine that is not here", () => {
  const text = 'A:cortexa320 = "a"\nB:cortexa320 = "b"\nC:«cortexta320» = "c"\nC:cortexa510 = "d"\n';
  expect(guessOf(expectMarked("no-such-override", text))).toBe("cortexa320");
});

test("filter gives no blank, however its words are written", () => {
  expectMarked(
    "append-needs-space",
    `DEPENDS = "zlib "\nDEPENDS:append = "«\${@bb.utils.filter('DISTRO_FEATURES', ' pam', d)}»"`,
  );
});

test("a copied line of a table keeps the package of the line above", () => {
  const files = 'FILES:${PN}-wifi-2a = "/a"\nFILES:${PN}-wifi-2b = "/b"\n';
  const line = (key: string) => `${key} = "sh"\n`;
  const made = expectMarked("set-twice", files + line("RDEPENDS:${PN}-wifi-2a") + line("«RDEPENDS:${PN}-wifi-2a»"));
  expect([made.found[0].severity, guessOf(made)]).toEqual(["warning", "RDEPENDS:${PN}-wifi-2b"]);
});

test.each(["--alsa=yes,«alsa=no»,alsa-lib", "SYSTEMD=1,«SYSTEM=0»", "SYSTEMD=1,SYSTEMD=0", "USE_X=1,NO_X=1"])(
  "an option with the fields %s",
  (fields) => void expectMarked("option-fields", `PACKAGECONFIG[a] = "${fields}"`),
);

test("the build's PATH is written into a file for the target", () => {
  const echo = (text: string) => `echo ${text} >> \${D}/etc/profile`;
  const lines = ['"export PATH=«$PATH»:/opt"', "'export PATH=$PATH:/opt'", '"export PATH=\\$PATH:/opt"'].map(echo);
  expect(guessOf(expectMarked("build-path", task("do_install", ...lines, 'echo "PATH=$PATH" > log')))).toBe("\\$PATH");
});
