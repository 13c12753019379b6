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
  ["poky.conf", "information"],
  ["plian.conf", "warning"],
])("a distro that is not in use requires %s", (name, severity) => {
  const file = "meta-demo/conf/distro/mine.conf";
  const reading = "//- meta-core/conf/bitbake.conf +\ninclude conf/distro/${DISTRO}.conf\n";
  const text = `${reading}//- meta-demo/conf/distro/plain.conf\n//- ${file}\nrequire conf/distro/${name}\n`;
  expect(severities("missing-include", text, file)).toEqual([severity]);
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
