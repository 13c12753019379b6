// The rules on names and operators also hold in a class, whether or not a recipe inherits it.
import { describe, expect, test } from "vitest";
import { expectMarked, task } from "./support";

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
