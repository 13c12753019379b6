// What an edit or a change on the disk makes us evaluate again, and what it does not.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { lineOf } from "../../server/src/datastore/model";
import { editorOn } from "../support/command";
import { fixture, RECIPE } from "../support/fixture";

const HELLO = "meta-demo/recipes/hello/hello_1.0.bb";
const BASE = "meta-core/classes/base.bbclass";

/** With two recipes evaluated. `after` gives what had to be evaluated again to show both. */
function warm(text = 'A = "1"') {
  const made = fixture(text);
  const { workspace, at, value } = made;
  const show = () => [RECIPE, HELLO].map((recipe) => value("PN", "", recipe));
  show();
  const evaluated: string[] = [];
  workspace.onEvaluate = (what) => evaluated.push(path.basename(what));
  const edit = (file: string, change: (text: string) => string) =>
    workspace.edit(at(file), change(workspace.source(at(file)).text));
  return { ...made, edit, evaluated, after: () => (show(), evaluated.splice(0)) };
}

test.each([
  ["a recipe", RECIPE, ["x_1.0.bb"]],
  ["an include", "meta-demo/recipes/hello/hello.inc", ["hello_1.0.bb"]],
  ["a class that one recipe inherits", "meta-core/classes/greeting.bbclass", ["hello_1.0.bb"]],
  ["a recipe that is not shown", "meta-core/recipes/sh/sh_5.bb", []],
  ["local.conf", "build/conf/local.conf", ["configuration", "x_1.0.bb", "hello_1.0.bb"]],
])("an edit to %s", (_, file, expected) => {
  const { edit, evaluated, after } = warm();
  edit(file, (text) => `${text}\nB = "2"\n`);
  expect(evaluated).toEqual([]);
  expect(after()).toEqual(expected);
});

test("a comment or a task's body in a global class leaves the configuration alone", () => {
  const { edit, after, value, variant } = warm();
  edit(BASE, (text) => `# A comment.\n\n${text.replace("make", "make all")}`);
  expect(after()).not.toContain("configuration");
  expect(value("base_do_compile")).toBe("    make all\n");
  expect(lineOf(variant().store.history("base_do_compile")[0].origin.place!)).toBe(3);
});

test("only the variant on show is finalised", () => {
  expect(
    fixture("BBCLASSEXTEND = 'native'")
      .variant()
      .recipe.readyVariants()
      .map(({ name }) => name),
  ).toEqual([""]);
});

test("opening, saving and closing a file evaluates nothing", () => {
  const { workspace, at, write, edit, after } = warm();
  edit(RECIPE, (text) => text);
  write(RECIPE, workspace.source(at(RECIPE)).text);
  workspace.refresh();
  workspace.edit(at(RECIPE), undefined);
  expect(after()).toEqual([]);
});

test.each([
  ["a bbappend", "meta-demo/recipes/other/x_%.bbappend", 'A = "new"'],
  ["an include that was missing", "meta-core/optional.inc", 'A = "new"'],
  ["a file that Python looked for", "build/value.txt", "new"],
])("%s takes effect when it comes and when it goes", (_, file, content) => {
  const { workspace, at, write, value } = warm(`
    A = "\${@open('value.txt').read() if os.path.exists('value.txt') else 'old'}"
    include optional.inc`);
  expect(value("A")).toBe("old");
  write(file, content);
  workspace.refresh();
  expect(value("A")).toBe("new");
  fs.rmSync(at(file));
  workspace.refresh();
  expect(value("A")).toBe("old");
});

test("so does a layer", () => {
  const { workspace, at, write, value } = warm(
    'A ?= "old"\n//- build/conf/bblayers.conf +\nBBLAYERS += "${TOPDIR}/../meta-new"',
  );
  write("meta-new/conf/layer.conf", 'A = "new"');
  workspace.refresh();
  expect(value("A")).toBe("new");
  fs.rmSync(at("meta-new"), { recursive: true });
  workspace.refresh();
  expect(value("A")).toBe("old");
});

test("and a changed Python library", () => {
  const library = "meta-core/lib/example/__init__.py";
  const { workspace, at, write, value } = warm(`A = "\${@example.WORD}"\n//- ${library} +\nWORD = "old"`);
  expect(value("A")).toBe("old");
  write(library, fs.readFileSync(at(library), "utf8").replace('"old"', '"new"'));
  workspace.refresh();
  expect(value("A")).toBe("new");
});

test("the server notices a checkout of thousands of files without being told", async () => {
  const { editor, file, write } = await editorOn("inherit later\n");
  expect(await editor.diagnostics(file)).toMatchObject([{ code: "missing-class" }]);
  for (let n = 0; n < 3000; n++) write(`meta-demo/recipes/r${n % 300}/r${n}.bb`, "");
  write("meta-demo/recipes/r7/x_1.0.bbappend", 'PV .= "-appended"');
  write("meta-core/classes/later.bbclass", 'PV = "2"');
  await editor.diagnostics(file, (found) => found.length === 0);
  await editor.edit(file, 'inherit later\nA = "${PV}"');
  expect(await editor.hover(file, "$0A =")).toContain("\n2-appended\n");
});
