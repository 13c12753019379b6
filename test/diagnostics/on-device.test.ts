// What passes the build and fails on the device, as the text of the layer's own files shows.
import { describe, expect, test } from "vitest";
import { expectMarked, task } from "./support";

const CORE = `//- meta-core/conf/bitbake.conf +
UNPACKDIR = "\${WORKDIR}/sources"
S = "\${UNPACKDIR}"
B = "\${S}"
sbindir = "\${prefix}/sbin"
`;
const local = (name: string, text: string) => `//- meta-demo/recipes/x/files/${name}\n${text}\n`;
const installing = (name: string, ...more: string[]) =>
  `SRC_URI = "file://${name.replace(/[«»]/g, "")}"\n${task("do_install", `install -D ${name} \${D}/etc/x`, ...more)}`;

describe("unfilled-placeholder", () => {
  const marked = (recipe: string, text: string) =>
    expectMarked("unfilled-placeholder", recipe + local("x.conf", text) + CORE);

  test("one that is named after a variable", () => {
    const { found } = marked(installing("«x.conf»", "sed -i s,@BINDIR@,${bindir}, ${D}/etc/x"), "@BINDIR@ @SBINDIR@");
    expect(found[0].message).toContain("s,@SBINDIR@,${sbindir},g");
  });
  test("one beside another that is filled in", () => {
    marked(installing("«x.conf»", "sed -i s,@PORT@,80, ${D}/etc/x"), "@PORT@ @ADDRESS@");
  });
  test.each([
    ["sed -i s,@BINDIR@,${bindir}, ${D}/etc/x", "@BINDIR@"],
    ['for n in BINDIR; do sed -i "s,@$n@,a," ${D}/etc/x; done', "@BINDIR@"],
    ["true", "# @BINDIR@\nmail root@host@there\n@FOR_THE_PROGRAM@"],
    ["true", "sed s,@BINDIR@,/bin, a"],
  ])("leaves %s with %j alone", (command, text) => void marked(installing("x.conf", command), text));
});

describe("fails-on-device", () => {
  const marked = (recipe: string, text: string, name = "x.service") =>
    expectMarked("fails-on-device", recipe + local(name, text) + CORE);
  const PROGRAM = "install -D xd ${D}${sbindir}/xd";

  test("a program in another folder", () => {
    const { found } = marked(installing("«x.service»", PROGRAM), "[Service]\nExecStart=-/usr/bin/xd --now");
    expect(found[0].message).toContain("installs that program as /usr/sbin/xd");
    marked(installing("x.service", PROGRAM), "[Service]\nExecStart=/usr/sbin/xd\nExecStop=/bin/kill 1");
    marked(installing("x.service", PROGRAM, "sed -i s,/bin,/sbin, ${D}/etc/x"), "[Service]\nExecStart=/usr/bin/xd");
    marked(installing("x.service", PROGRAM, "ln -s a ${D}${bindir}/xd"), "[Service]\nExecStart=/usr/bin/xd");
  });
  test("WantedBy in another section", () => {
    marked(installing("«x.service»"), "[Service]\nType=simple\nWantedBy=multi-user.target");
    marked(installing("x.service"), "[Service]\nType=simple\n[Install]\nWantedBy=multi-user.target");
  });
  test("a unit that is enabled, and that nothing wants", () => {
    const enabled = (unit: string) => `SYSTEMD_SERVICE:\${PN} = "${unit}"\nSYSTEMD_AUTO_ENABLE = "enable"\n`;
    marked(enabled("«x.service»") + installing("x.service"), "[Service]");
    marked(enabled("x.service x.timer") + installing("x.service"), "[Service]");
    marked(`SYSTEMD_SERVICE:\${PN} = "x.service"\n${installing("x.service")}`, "[Service]");
  });
  test("Windows line ends", () => {
    marked(installing("x.sh"), "#!/bin/sh\ntrue", "x.sh");
    const { found } = marked(installing("«x.sh»"), "#!/bin/sh\r\ntrue\r", "x.sh");
    expect(found[0].message).toContain("Windows line ends");
  });
});

describe("broken-ptest", () => {
  const CLASSES = `//- meta-core/classes/ptest.bbclass
PACKAGES =+ "\${PN}-ptest"
//- meta-core/classes/ptest-tool.bbclass
inherit ptest
${task("do_install_ptest", "echo tool > ${D}/run-ptest")}`;
  const marked = (text: string) => expectMarked("broken-ptest", text + CLASSES + CORE);

  test("a program that the package does not bring", () => {
    const runner = local("run-ptest", "#!/bin/sh\npython3 -m pytest\necho make");
    const { found } = marked(`inherit ptest\nSRC_URI = "«file://run-ptest»"\n${runner}`);
    expect(found[0].message).toContain('RDEPENDS:${PN}-ptest += "python3-pytest"');
    const needs = 'RDEPENDS:${PN}-ptest = "${PN}"\nRDEPENDS:${PN} = "python3-pytest"\n';
    marked(`inherit ptest\nSRC_URI = "file://run-ptest"\n${needs}${runner}`);
  });
  test("a function in place of the one that writes the script", () => {
    marked(`inherit ptest-tool\n${task("«do_install_ptest»", "true")}`);
    marked(`inherit ptest-tool\n${task("do_install_ptest:append", "true")}`);
  });
  test("a script that SRC_URI does not list", () => {
    marked(`inherit ptest\n${task("«do_install_ptest»", "true")}${local("run-ptest", "true")}`);
    marked(`inherit ptest\n${task("do_install_ptest", "true")}`);
  });
});

test.each([
  ["«mkdir» $D/etc/x", true],
  ["tool --root «$D»", true],
  ['mkdir -p $D/etc/x; tool --root "$D"', false],
  ['if [ -n "$D" ]; then tool --root $D; fi', false],
  ["[ -d $D/etc/x ] || mkdir $D/etc/x", false],
])("a package's script that runs %s on the device", (line, isFound) => {
  const { found } = expectMarked("package-script", task("pkg_postinst:${PN}", line));
  expect(found.map(({ severity }) => severity)).toEqual(isFound ? ["warning"] : []);
});

test("a setting under a name that its program passes over", () => {
  const lines = [
    "«${D}/etc/sudoers.d/a.conf»",
    "«${D}/etc/udev/rules.d/a.rule»",
    "${D}/etc/sudoers.d/a",
    "${D}/etc/modprobe.d/README",
  ];
  expectMarked("fails-on-device", task("do_install", ...lines.map((path) => `install -D a ${path}`)) + CORE);
});
