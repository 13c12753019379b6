// Mistakes that show only in the text of the layer's own files: fragments, patches, units, rules and scripts.
import { describe, expect, test } from "vitest";
import { expectMarked, task } from "./support";

const CORE = `//- meta-core/conf/bitbake.conf +
UNPACKDIR = "\${WORKDIR}/sources"
S = "\${UNPACKDIR}"
B = "\${S}"
`;
const local = (name: string, text: string) => `//- meta-demo/recipes/x/files/${name}\n${text}\n`;
const install = (...lines: string[]) => task("do_install", ...lines);

describe("bad-fragment", () => {
  const marked = (entry: string, text: string, name = "cml1") =>
    expectMarked(
      "bad-fragment",
      `inherit ${name}\nSRC_URI = "${entry}"\n${local("a.cfg", text)}//- meta-core/classes/${name}.bbclass\n`,
    );
  test.each([
    ["CONFIG_B = y", "blanks around the ="],
    ["#CONFIG_B is not set", "one blank"],
    ["SPI_SPIDEV=m", "with CONFIG_"],
    ["CONFIG_B=Y", "y or m"],
  ])("finds %s", (line, advice) => {
    const [{ message }] = marked("«file://a.cfg»", `CONFIG_A=y\n${line}`).found;
    expect(message).toContain(`Line 2 of a.cfg, "${line}"`);
    expect(message).toContain(advice);
  });
  test("leaves sound lines, and another program's file, alone", () => {
    marked("file://a.cfg", '# CONFIG_A is not set\n#CONFIG_B=y\nCONFIG_C="a = b"\nCONFIG_D=n\nCONFIG_E=');
    marked("file://a.cfg", "VERBOSE=y");
    marked("file://a.cfg", "CONFIG_B = y", "other");
  });
});

test("a patch with another ending is never applied", () => {
  const PATCH = "Subject: a\n\n--- a/x\n+++ b/x\n@@ -1 +1 @@";
  const marked = (entry: string, more = "") =>
    expectMarked("unused-source", `SRC_URI = "${entry}"\n${more}${local("a.path", PATCH)}${CORE}`);
  expect(marked("«file://a.path»").found[0]).toMatchObject({
    severity: "warning",
    message: expect.stringContaining("is a patch"),
  });
  marked("file://a.path;apply=yes");
  marked("file://a.path", task("do_configure", "patch -p1 < a.path"));
});

describe("fails-on-device", () => {
  const UNITS = "${D}/usr/lib/systemd/system";
  const marked = (recipe: string, files: Record<string, string>) => {
    const entries = Object.keys(files).map((name) => `file://${name}`);
    const texts = Object.entries(files).map(([name, text]) => local(name, text));
    const rest = `${texts.join("")}${CORE}//- meta-core/classes/systemd.bbclass\n`;
    return expectMarked("fails-on-device", `SRC_URI = "${entries.join(" ")}"\n${recipe}${rest}`);
  };
  const unit = (name: string) => `install -D ${name} ${UNITS}/x.service`;
  const wanted = (target: string) => ({ "x.service": `[Install]\nWantedBy=${target}` });

  test.each(["multiuser.target", "multi-user", "Multi-User.target"])("a unit that %s wants", (target) => {
    const { found } = marked(install(unit("«x.service»")), wanted(target));
    expect(found[0].message).toContain("Did you mean multi-user.target?");
  });
  test.each(["multi-user.target", "basic.target kiosk.target", "y.service"])("%s is fine", (target) => {
    marked(install(unit("x.service")), wanted(target));
  });

  test("a script with no #! line, or under another spelling", () => {
    const lines = (name: string, script = "x.sh") => install(unit(name), `install -D x.sh \${D}\${bindir}/${script}`);
    const files = (script: string, command = "/usr/bin/x.sh") => ({
      "x.service": `[Service]\nExecStart=${command}`,
      "x.sh": script,
    });
    expect(marked(lines("«x.service»"), files("true")).found[0].message).toContain("Exec format error");
    marked(lines("x.service"), files("#!/bin/sh"));
    marked(lines("x.service"), files("true", "/bin/sh /usr/bin/x.sh"));
    marked(lines("«x.service»", "x-up"), files("#!/bin/sh", "/usr/bin/x_up"));
  });

  test("the one unit of a recipe that inherits systemd and lists none", () => {
    const files = wanted("multi-user.target");
    const { found } = marked(`inherit systemd\n${install(unit("«x.service»"))}`, files);
    expect(found[0].message).toContain('SYSTEMD_SERVICE:${PN} = "x.service"');
    marked(`inherit systemd\nSYSTEMD_SERVICE:\${PN} = "x.service"\n${install(unit("x.service"))}`, files);
    const rules = "install -D x.rules ${D}/etc/udev/rules.d/x.rules";
    marked(`inherit systemd\n${install(unit("x.service"), rules)}`, { ...files, "x.rules": 'ACTION=="add"' });
  });

  test.each([
    `«${UNITS}/x.d/a.conf»`,
    `${UNITS}/x.service.d/a.conf`,
    `${UNITS}/service.d/a.conf`,
    "«${D}/etc/sudoers.d/a.cfg»",
    "${D}/etc/sudoers.d/a",
  ])("a file at %s", (path) => void marked(install(`install -D a ${path}`), { a: "" }));

  test("a udev rule that assigns where it should compare", () => {
    const lines = (name: string) => install(`install -D ${name} \${D}/etc/udev/rules.d/x.rules`);
    marked(lines("«x.rules»"), { "x.rules": 'ACTION=="add", SUBSYSTEM="usb", MODE="0666"' });
    marked(lines("x.rules"), { "x.rules": '# KERNEL="a"\nKERNEL=="a", ATTR{power}="on", ENV{ACTION}="b"' });
  });
});

describe("missing-module", () => {
  const part = (module: string, ...rdepends: string[]) => ({ files: [`\${libdir}/python3/${module}`], rdepends });
  const parts = { core: part("os.py"), json: part("json", "core"), net: part("http", "json") };
  const MANIFEST = `//- meta-core/recipes-devtools/python/python3/python3-manifest.json\n# A note\n${JSON.stringify(parts)}\n`;
  const marked = (needs: string, path: string, script = "import os, json") =>
    expectMarked(
      "missing-module",
      `SRC_URI = "file://x.py"\nRDEPENDS:\${PN} = "${needs}"\n${install(`install -D x.py ${path}`)}` +
        local("x.py", `#!/usr/bin/env python3\n${script}`) +
        CORE +
        MANIFEST,
    );
  test("names the package that has the module", () => {
    expect(marked("python3-core", "«${D}${bindir}/x»").found[0].message).toContain("modules of python3-json,");
    marked("python3-core", "«${D}${bindir}/x»", "from http.server import a");
  });
  test.each(["python3-json", "python3-net", "python3", "python3-core python3-requests"])("%s may bring it", (needs) => {
    marked(needs, "${D}${bindir}/x");
  });
  test("an import that may not run is left alone", () => {
    marked("python3-core", "${D}${bindir}/x", '"""\nimport json\n"""\ntry:\n    import json\nexcept: pass');
  });
});

describe("dangling-link", () => {
  const PROGRAM = "install -D x ${D}/opt/x/bin/x";
  const LIBRARY = "install -D libx.so.1.0 ${D}/opt/libx.so.1.0";
  test.each([
    [PROGRAM, "ln -s «../x/x» ${D}/opt/x/y", "installs /opt/x/bin/x"],
    [LIBRARY, "ln -s «libx.so.1.1» ${D}/opt/libx.so.1", "installs /opt/libx.so.1.0"],
    [PROGRAM, "ln -sf «y» ${D}/opt/x/bin/x", "Name the existing file first"],
  ])("%s; %s", (first, second, words) => {
    expect(expectMarked("dangling-link", install(first, second)).found[0].message).toContain(words);
  });
  test.each([
    [PROGRAM, "ln -s bin/x ${D}/opt/x/y"],
    [PROGRAM, "ln -s /usr/bin/x ${D}/opt/x/y"],
    [PROGRAM, "ln -s busybox ${D}/opt/x/y"],
    [PROGRAM, "make install", "ln -s ../x/x ${D}/opt/x/y"],
    [LIBRARY, "ln -s libx.so.1.0 ${D}/opt/libx.so.1", "ln -s libx.so.1 ${D}/opt/libx.so"],
  ])("leaves %s; %s alone", (...lines) => void expectMarked("dangling-link", install(...lines)));
});

test.each([
  "install -D -m 0644 a «${D}/etc/NetworkManager/system-connections/a.nmconnection»",
  "install -D -m 0600 a ${D}/etc/NetworkManager/system-connections/a.nmconnection",
  "install -D -m 0640 a «${D}/etc/ssh/ssh_host_rsa_key»",
  "install -D -m 0644 a ${D}/etc/ssh/ssh_host_rsa_key.pub",
  "install -D -m 0644 a «${D}/etc/cron.daily/a»",
])("file-mode: %s", (line) => void expectMarked("file-mode", install(line)));

test("an alternative for a file that is not installed", () => {
  const marked = (lines: string) =>
    expectMarked(
      "not-installed",
      `inherit update-alternatives\n${lines}\n${install("install -D a ${D}${bindir}/vim")}//- meta-core/classes/update-alternatives.bbclass\n`,
    );
  expect(marked('ALTERNATIVE:${PN} = "«vi»"').found[0].message).toContain("It does install /usr/bin/vim");
  marked('ALTERNATIVE:${PN} = "vim"');
  marked('ALTERNATIVE:${PN} = "vi"\nALTERNATIVE_TARGET[vi] = "${bindir}/vim"');
});
