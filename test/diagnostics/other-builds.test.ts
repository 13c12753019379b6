// What a layer keeps for other releases, distros and layers is no reason for a warning in this build.
import { expect, test } from "vitest";
import { checked, expectMarked, task } from "./support";

const severities = (code: string, text: string, file?: string) =>
  checked(text, { file }).found.flatMap((finding) => (finding.code === code ? finding.severity : []));

test.each([
  ["zeus scarthgap", "information"],
  ["scarthgap", "warning"],
])("the old syntax in a file that nothing reads, in a layer for %s", (series, severity) => {
  const file = "meta-demo/inc/legacy.inc";
  const layer = `//- meta-demo/conf/layer.conf +\nLAYERSERIES_COMPAT_demo = "${series}"\n`;
  const text = `${layer}//- ${file}\nDEPENDS_append = " a"\nFILES_\${PN} = "/a"\n`;
  expect(severities("old-override-syntax", text, file)).toEqual([severity, severity]);
  expect(severities("old-override-syntax", `DEPENDS_append = " a"\n${layer}`)).toEqual(["error"]);
});

test.each([
  ["require conf/distro/poky.conf", "missing-include", "information"],
  ["require conf/distro/include/poky-extras.inc", "missing-include", "information"],
  ["require conf/distro/plian.conf", "missing-include", "warning"],
  ["require conf/distro/include/plain.conf", "missing-include", "warning"],
  ['INHERIT += "poky-sanity"', "missing-class", "information"],
  ['INHERIT += "histroy"', "missing-class", "warning"],
])("a distro that is not in use has %s", (line, code, severity) => {
  const file = "meta-demo/conf/distro/mine.conf";
  const reading = "//- meta-core/conf/bitbake.conf +\ninclude conf/distro/${DISTRO}.conf\n";
  const others = "//- meta-demo/conf/distro/plain.conf\n//- meta-demo/classes/history.bbclass\n";
  expect(severities(code, `${reading}${others}//- ${file}\n${line}\n`, file)).toEqual([severity]);
});

test("an override that repeats the base value is meant to replace it", () => {
  const text = 'OPTIONS = "--a --b --c"\nOPTIONS:class-target += "--a --b --d"\n';
  expect(severities("override-order", text)).toEqual(["information"]);
});

test("a choice that is appended to no pattern takes no restriction away", () =>
  void expectMarked("bad-value", 'COMPATIBLE_MACHINE:append = "|demo64"\n'));

test("BitBake does not unpack a file that ends in .lz4", () => {
  const files = "//- meta-demo/recipes/x/files/Makefile.lz4\n";
  const copying = task("do_compile", "cp ${WORKDIR}/Makefile.lz4 Makefile");
  expectMarked("not-unpacked", `SRC_URI = "file://Makefile.lz4"\n${copying}${files}`);
});

test.each([
  ["include/vendor-base.inc", "information"],
  ["include/board-bsae.inc", "warning"],
  ["board-base.inc", "warning"],
])("a machine that is not in use requires %s", (name, severity) => {
  const file = "meta-demo/conf/machine/mine.conf";
  const text = `//- meta-demo/conf/machine/include/board-base.inc\n//- ${file}\nrequire conf/machine/${name}\n`;
  expect(severities("missing-include", text, file)).toEqual([severity]);
});

test("a whole name takes an override of a layer that is not here", () => {
  const file = "meta-demo/conf/machine/mine.conf";
  const reader = `//- meta-core/lib/example/choose.py\ndef choose(d, name):\n    return d.getVar("PREFERRED_PROVIDER_%s" % name)\n`;
  const found = (key: string) => severities("no-such-override", `${reader}//- ${file}\n${key} = "a"\n`, file);
  expect(found("PREFERRED_PROVIDER_zlib:vendor-gpu")).toEqual([]);
  expect(found("PREFERRED_PROVIDER:vendor-gpu")).toEqual(["warning"]);
});

test("the licences of bundled parts get one note, and a single one a warning", () => {
  const keys = (...names: string[]) => names.map((name) => `LICENSE:\${PN}-${name} = "MIT"\n`).join("");
  expect(severities("unknown-package", keys("acorn", "axios", "bytes", "clone", "depd"))).toEqual(["information"]);
  expect(severities("unknown-package", keys("acorn"))).toEqual(["warning"]);
});

test("a key that is half in the old syntax gets one finding", () => {
  const text = 'DEPENDS:append_libc-uclibc = " zlib"\n';
  expect([...severities("old-override-syntax", text), ...severities("no-such-override", text)]).toHaveLength(1);
});

test("a class may add to a function of another, or have an empty one", () => {
  const file = "meta-demo/classes/kit.bbclass";
  const text = `//- ${file}\npython split:append() {\n    print(modules)\n}\npython do_kit() {\n}\n`;
  expect(severities("python-slip", text, file)).toEqual([]);
});

test("a recipe that asks for an image's value is not told to become an image", () => {
  const image = '//- meta-core/classes-recipe/image.bbclass\nIMAGE_INSTALL ?= ""\n';
  const { found } = checked(`A = "\${@bb.utils.contains('IMAGE_INSTALL', 'a', 'b', '', d)}"\n${image}`);
  expect(found.map(({ message }) => message)).toEqual([expect.stringContaining("Only an image has it")]);
});

test("a function's fallback for the builds that set no value", () => {
  const sizing = (test: string, use: string) =>
    `SIZE = "4"\n${task("pack", `if [ ${test} ]; then SIZE=8; fi`, `truncate -s ${use} disk`)}`;
  expectMarked("shell-variable", sizing('-z "${SIZE}"', "${SIZE}"));
  expectMarked("shell-variable", sizing("-f big", "«${SIZE}»"));
});

test("an offset that is 0 on this machine is no switch", () => {
  const writing = (tested: string, command: string) =>
    `OFFSET = "0"\n${task("pack", `if [ -n ${tested} ]; then ${command}; fi`)}`;
  expectMarked("broken-test", writing('"${OFFSET}"', "dd seek=${OFFSET}"));
  expectMarked("broken-test", writing('«"${OFFSET}"»', "dd"));
  expectMarked("broken-test", writing('«"${OFFSET}"»', "bbnote ${OFFSET}"));
});

test("a folder that is named after the kernel's version, by way of another variable", () => {
  const folders = 'LATER = "${@\'\'}"\nNONE = ""\nMODULES = "/a/${LATER}/b"\nPLUGINS = "/a/${NONE}/b"\n';
  expectMarked("bad-files-entry", `${folders}FILES:\${PN} = "\${MODULES} «\${PLUGINS}»"`);
  expectMarked("bad-files-entry", `${folders}FILES:\${PN} = "«/a//b/\${LATER}»"`);
});
