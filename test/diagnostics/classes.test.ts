// What the rules find in a class, with and without a recipe that inherits it.
import { describe, expect, test } from "vitest";
import { RULES } from "../../server/src/diagnostics/registry";
import { RECIPE } from "../support/fixture";
import { checked, expectMarked, task } from "./support";

const file = "meta-demo/classes/kit.bbclass";

describe.each([
  ["that a recipe inherits", "inherit kit\n"],
  ["that nothing inherits", ""],
])("in a class %s", (_, recipe) => {
  const inClass = (code: string, text: string) => expectMarked(code, `${recipe}//- ${file}\n${text}`, { file });

  test("an append without its blank", () =>
    void inClass("append-needs-space", 'DEPENDS = "a"\nDEPENDS:append = "«b»"\n'));
  test("a package after :append", () => void inClass("override-order", '«RDEPENDS:append:${PN}» = " sh"\n'));
  test("a misspelt name that is set", () =>
    void inClass("misspelled-variable", `«KIT_OPTOINS» = "a"\nKIT_OTHER = "b"\n${task("kit", "x ${KIT_OPTIONS}")}`));
  test("a misspelt name that is read, and a folder that nothing sets", () => {
    const text = `KIT_OPTIONS = "\${«layout_libdir»}/a"\n${task("kit", "x ${KIT_OPTIONS} ${«KIT_OPTOINS»}")}`;
    expect(inClass("unset-variable", text).found[1].message).toContain("Did you mean KIT_OPTIONS?");
  });
  test("a name that is the user's or the shell's to set", () => {
    const code = task("kit", "for KIT_FILE in ${KIT_FILES}; do x ${KIT_FILE} ${KIT_NAMES} ${KIT_BOARD}; done");
    inClass("unset-variable", `# Set KIT_NAMES in the recipe.\nKIT_FILES = "a"\nKIT_NAME = "b"\n${code}`);
  });
  test("a name with another first letter is another name", () =>
    void inClass("misspelled-variable", `KIT_ROOTPART = "2"\n${task("kit", "x ${KIT_BOOTPART}")}`));
  test("a task that ends with a test", () =>
    void inClass("last-test", `${task("kit_do_install", "«[ -e a ]» && cp a b")}EXPORT_FUNCTIONS do_install\n`));
  test("a key that Python joins with _", () => {
    const code = task("python do_kit", "for var, pkg in []:", "    d.getVar('%s«_»%s' % (var, pkg))");
    inClass("old-override-syntax", code);
  });
});

/** Each of these examples needs its recipe as a whole: what that reads or waits for, or its being a recipe. */
const OF_RECIPES = [
  "open-restriction",
  "other-version",
  ...RULES.filter(({ ofWholeRecipe }) => ofWholeRecipe).map(({ code }) => code),
];
const EXAMPLES = RULES.filter(({ example, code }) => example && !OF_RECIPES.includes(code));

describe.each([
  ["that a recipe inherits", "inherit kit\n", EXAMPLES],
  ["that nothing inherits", "", EXAMPLES.filter(({ standsAlone }) => standsAlone)],
])("a rule's example in a class %s", (_, recipe, rules) => {
  test.each(rules)("$code", ({ code, example }) => {
    const codes = (text: string) => checked(`${recipe}//- ${file}\n${text}\n`, { file }).found.map((one) => one.code);
    expect(codes(example.wrong)).toContain(code);
    // What is right in a recipe, DEPENDS =, is a mistake of its own in a class.
    expect(codes(example.right)).toEqual(/^DEPENDS =/m.test(example.right) ? ["erased-value"] : []);
  });
});

describe("a class that a recipe inherits", () => {
  const inClass = (code: string, text: string, recipe = "") =>
    expectMarked(code, `inherit kit\n${recipe}//- ${file}\n${text}`, { file });
  const install = `${task("kit_do_install", "install -d «${bindir}»")}EXPORT_FUNCTIONS do_install\n`;

  test("has its exported task followed", () => void inClass("outside-image", install));
  test("has it followed although the recipe replaces it", () =>
    void inClass("outside-image", install, task("do_install", ":")));
  test("may serve other recipes, and other classes than this recipe has", () => {
    const text = 'KIT:pn-zlib = "1"\nOTHER_OPTIONS = "a"\nFILES:${PN}-dbg = "/usr/lib/debug"\n';
    const other = `//- meta-demo/classes/other.bbclass\n${task("do_compile", "x ${OTHER_OPTIONS}")}`;
    expect(checked(`inherit kit\n//- ${file}\n${text}${other}`, { file }).found).toEqual([]);
  });
  test("is blamed for its lines, and the recipe is not", () => {
    expect(inClass("outside-image", install).find(RECIPE)).toEqual([]);
  });
});
