// The rules on SRC_URI, as far as they need no real fetcher. ../mistakes/cases/sources.txt has the rest.
import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { checked, expectMarked } from "./support";

const HASH = "3f786850e387550fdab836ed7e6dc881de23001b";
const SUM = "5f70bf18a086007016e948b04aed3b82103a36bea41755b6cddfaf10ace3c6ef";
const base = (text: string) => `\n//- meta-core/classes/base.bbclass +\n${text}\n`;

test("a local file that is absent, with the folders searched and the nearest name", () => {
  const { found } = expectMarked(
    "missing-file",
    'SRC_URI = "«file://sensors.conf»"\n//- meta-demo/recipes/x/files/sensor.conf\n',
  );
  expect(found[0]).toMatchObject({
    stage: "do_fetch",
    message: expect.stringContaining("x/ and files/. Did you mean sensor.conf?"),
  });
});

test("a file beside a bbappend gets its search path, safely", () => {
  const file = "meta-demo/recipes/y/zlib_%.bbappend";
  const { found } = expectMarked(
    "missing-file",
    `//- ${file}\nSRC_URI += "«file://a.conf»"\n//- meta-demo/recipes/y/files/a.conf\n`,
    { file },
  );
  expect(found[0].fixes[0]).toMatchObject({
    kind: "safe",
    edits: [{ text: 'FILESEXTRAPATHS:prepend := "${THISDIR}/files:"\n' }],
  });
});

test.each([
  `SRC_URI = "https://a.org/a.tgz «https://a.org/b.tgz»"\nSRC_URI[sha256sum] = "${SUM}"`,
  `SRC_URI = "git://a.org/a;protocol=https;branch=main"\nSRCREV = "${HASH}"\nSRC_URI[«sha256sum»] = "${SUM}"`,
  `SRC_URI = "git://a.org/a;protocol=https;branch=main"\nSRC_URI:demoarm = "https://a.org/a.tgz"\nSRC_URI[sha256sum] = "${SUM}"`,
  `SRC_URI = "file://a.conf"\nSRC_URI[«sha256sum»] = "${SUM}"`,
])("checksums: %s", (text) => {
  expectMarked("bad-checksum", text);
});

test.each([
  'SRC_URI = "file://a.patch"\nSRC_URI += "«file://a.patch»"',
  'SRC_URI = "file://a.patch file://a.patch;patchdir=b"',
  'SRC_URI = "git://a.org/a;name=a «git://a.org/b;name=b»"',
  'SRC_URI = "git://a.org/a;name=a git://a.org/b;name=b;destsuffix=b"',
])("clashes: %s", (text) => {
  expectMarked("clashing-sources", text + base("addtask unpack\naddtask patch"));
});

describe("the sum of a licence in a layer", () => {
  const md5 = (text: string) => createHash("md5").update(text).digest("hex");
  const layer = `${base(`addtask populate_lic
do_populate_lic[postfuncs] = "populate_lic_qa_checksum"
ERROR_QA = "license-checksum"
COMMON_LICENSE_DIR = "\${@os.path.dirname(d.getVar('TOPDIR'))}/meta-core/licenses"`)}//- meta-core/licenses/MIT\none\ntwo\n//- meta-core/licenses/ISC\n`;
  const recipe = (licence: string, parameters: string) =>
    `LICENSE = "${licence}"\nLIC_FILES_CHKSUM = "«file://\${COMMON_LICENSE_DIR}/MIT;${parameters}»"${layer}`;

  test("is offered, for the lines that are named", () => {
    const { found } = expectMarked("licence-checksum", recipe("MIT", `beginline=2;md5=${md5("")}`));
    expect(found[0]).toMatchObject({
      stage: "do_populate_lic",
      fixes: [{ edits: [{ text: `md5=${md5("two\n")}` }] }, {}],
    });
  });

  test.each([
    ["MIT", "«file://COPYING;md5=b234ee4d69f5fce4486a80fdaf4a4263»"],
    ["GPL-2.0-only", "«file://COPYING;md5=d32239bcb673463ab874e80d47fae504»"],
    ["GPL-2.0-only", "file://COPYING;md5=4fbd65380cdd255951079008b364516c"],
    ["MIT", `file://COPYING;md5=b234ee4d69f5fce4486a80fdaf4a4263 file://a;md5=${md5("")}`],
  ])("of a published text is compared with %s: %s", (licence, entries) => {
    const text = `LICENSE = "${licence}"\nLIC_FILES_CHKSUM = "${entries}"${layer}//- meta-core/licenses/GPL-2.0-only\n`;
    expectMarked("licence-checksum", text);
  });

  test("may be right, and of another licence than the recipe's", () => {
    const { found } = expectMarked("licence-checksum", recipe("ISC", `md5=${md5("one\ntwo\n")}`));
    expect(found[0]).toMatchObject({ severity: "warning", message: expect.stringContaining('LICENSE is "ISC"') });
  });
});

test("the core layer's own check is run, and what it writes is not kept", () => {
  const { found, value } = expectMarked(
    "failing-check",
    `SRC_URI = "https://a.org/«\${PN}».tgz"${base(`ERROR_QA = "src-uri-bad"
addtask recipe_qa
python do_recipe_qa() {
    d.setVar("SEEN", "1")
    bb.error("QA Issue: SRC_URI uses PN not BPN [src-uri-bad]")
}`)}`,
  );
  expect(found[0]).toMatchObject({ stage: "do_recipe_qa", fixes: [{ kind: "safe", edits: [{ text: "${BPN}" }] }, {}] });
  expect(value("SEEN")).toBeNull();
});

test("a template that BBFILES leaves out is not held to the layer's policies", () => {
  const file = "meta-demo/templates/t.bb";
  const check = base(`ERROR_QA = "own-policy"
addtask recipe_qa
python do_recipe_qa() {
    bb.error("QA Issue: nobody looks after this [own-policy]")
}`);
  const { find } = checked(`A = "1"\n//- ${file}\nA = "1"${check}`);
  expect(find().map(({ code }) => code)).toContain("failing-check");
  expect(find(file).map(({ code }) => code)).toEqual(["not-in-build"]);
});

test("a check that never ends does not keep Python from the other rules", () => {
  const endless = "addtask recipe_qa\npython do_recipe_qa() {\n    while True:\n        pass\n}\n";
  const other = "meta-demo/recipes/y/y_1.0.bb";
  const { find } = checked(`${endless}//- ${other}\npython do_x() {\n    shutil.rmtree("a")\n}\naddtask x\n`);
  expect(find(other)).toMatchObject([{ code: "python-slip" }]);
});

test("a skipped recipe still has its S checked, as a warning", () => {
  const check = base(`addtask unpack
do_unpack[postfuncs] += "do_qa_unpack"
python do_unpack() {
    pass
}
python do_qa_unpack() {
    if d.getVar("S", False) == "\${WORKDIR}":
        # What BitBake's own bb.fatal logs.
        bb.logger.critical("S is the work folder")
}`);
  const judged = (more: string) => expectMarked("failing-check", `S = "«\${WORKDIR}»"\n${more}${check}`).found[0];
  expect(judged("")).toMatchObject({ severity: "error", stage: "do_unpack" });
  expect(judged('python () {\n    raise bb.parse.SkipRecipe("no")\n}').severity).toBe("warning");
});

test("a search path that waits for another distro is named, and not added again", () => {
  const file = "meta-demo/recipes/y/x_%.bbappend";
  const { found } = expectMarked(
    "missing-file",
    `SUMMARY = "x"\n//- ${file}\nFILESEXTRAPATHS:prepend:other := "\${THISDIR}/files:"\nSRC_URI += "«file://a.conf»"\n//- meta-demo/recipes/y/files/a.conf\n`,
    { file },
  );
  expect(found[0].message).toContain("FILESEXTRAPATHS:prepend:other does not apply in this build");
  expect(found[0].fixes.map(({ kind }) => kind)).toEqual(["silence"]);
});
