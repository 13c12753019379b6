// A layer that LAYERDEPENDS names is missing. What a recipe shows by itself is still found, and nothing that the layer may explain.
import { expect, test } from "vitest";
import { checked, expectMarked, inMachine, task } from "./support";

const LACKING = '//- meta-demo/conf/layer.conf +\nLAYERDEPENDS_demo += "other"\n';
const UNSHIPPED = task("do_install", "install -D a «${D}/opt/a»");
const PACKAGING = '//- meta-core/conf/bitbake.conf +\nERROR_QA = "installed-vs-shipped"\n';
const codes = (text: string, file?: string) => checked(text + LACKING, { file }).found.map(({ code }) => code);

test("a recipe that reads nothing of the missing layer is judged as a whole", () => {
  expectMarked("not-shipped", UNSHIPPED + PACKAGING + LACKING);
});

test.each([
  ["a class", "inherit theirs\n"],
  ["an include", "include recipes/theirs/theirs.inc\n"],
  ["a bbappend, beside which the layer may have its own", "//- meta-demo/recipes/x/x_%.bbappend\n"],
])("but not one that may get more from %s", (_, more) => {
  expect(codes(UNSHIPPED + more + PACKAGING)).not.toContain("not-shipped");
});

test("a near miss of a name is found, in a recipe, a bbappend and a machine", () => {
  expectMarked("misspelled-variable", `«DISTRO_FEATRUES» = "a"\nA = "\${DISTRO_FEATURES}"\ninherit theirs\n${LACKING}`);
  const file = "meta-demo/recipes/zlib/zlib_%.bbappend";
  expectMarked("misspelled-variable", `//- ${file}\n«FILESPAHT» = "a"\nA = "\${FILESPATH}"\n${LACKING}`, { file });
  inMachine("no-such-override", 'DEPENDS:«apend» = " a"', LACKING);
});

test("a name that nothing here reads, sets or provides may be the missing layer's", () => {
  const text = `THEIR_OPTIONS += "a"\nDTB_FILTER = "a"\nA = "\${DTB_FILE}"\nDEPENDS = "theirs"\n${task("do_install", "install -d ${D}${theirdir}")}`;
  expect(codes(text)).toEqual(["partial-check"]);
});
