// Which recipe a shared file is shown through, and what the status bar and its pickers say.
import { expect, test } from "vitest";
import { alternatives } from "../../server/src/ide/alternatives";
import { status, visit, type Status } from "../../server/src/ide/status";
import { fixture } from "../support/fixture";
import { asFixture, VERSION_FILES } from "../support/setups";

function tool(more = "") {
  const { workspace, at } = fixture(asFixture(VERSION_FILES) + more);
  const file = (name: string) => ({ file: at(`meta-demo/recipes/tool/${name}`) });
  const shown = (name: string) => {
    const { file: path, standing } = (status(workspace, file(name)) as Status).recipe!;
    return [path.replace(/.*\//, ""), standing?.kind, standing?.reason];
  };
  return { workspace, file, shown };
}

test("an include is shown through the version that is built, and the picker marks each", () => {
  const { workspace, file, shown } = tool();
  expect(shown("tool.inc").slice(0, 2)).toEqual(["tool_2.0.bb", "built"]);
  expect(shown("tool_3.0.bb")).toEqual(["tool_3.0.bb", "not preferred", "The build uses tool_2.0.bb instead"]);
  const marks = (name: string) =>
    alternatives(workspace, { ...file(name), what: "recipe" })
      .map(({ label, description }) => `${label} ${description.split(" · ")[0]}`)
      .sort();
  const expected = [
    "tool_0.9.bb skipped",
    "tool_1.0.bb not preferred",
    "tool_2.0.bb built",
    "tool_3.0.bb not preferred",
  ];
  expect(marks("tool.inc")).toEqual(expected);
  expect(marks("tool_1.0.bb")).toEqual(expected);
});

test("it follows PREFERRED_VERSION when that is edited", () => {
  const { workspace, shown } = tool();
  expect(shown("tool.inc")[0]).toBe("tool_2.0.bb");
  const local = `${workspace.root}/build/conf/local.conf`;
  workspace.edit(local, `${workspace.source(local).text}PREFERRED_VERSION_tool = "3.0"\n`);
  expect(shown("tool.inc")).toEqual(["tool_3.0.bb", "built", expect.stringContaining("PREFERRED_VERSION_tool")]);
});

test("a class is not shown through a skipped recipe while another inherits it", () => {
  const skip = 'python () {\n    raise bb.parse.SkipRecipe("no")\n}\n';
  const files = {
    "meta-demo/classes/c.bbclass": "",
    "meta-demo/recipes/a/a_1.bb": `inherit c\n${skip}`,
    "meta-demo/recipes/b/b_1.bb": "inherit c\n",
  };
  const { workspace, at } = fixture(asFixture(files));
  expect(status(workspace, { file: at("meta-demo/classes/c.bbclass") })).toMatchObject({ recipe: { label: "b" } });
});

test("the recipe that the user came from goes first, even once it is closed, and a choice before that", () => {
  const { workspace, file, shown } = tool();
  const goTo = (...names: string[]) => names.map((name) => visit(workspace, file(name))).at(-1);
  goTo("tool_0.9.bb", "tool.inc");
  expect(shown("tool.inc")).toEqual(["tool_0.9.bb", "skipped", "BitBake skips it: too old"]);
  expect(goTo("tool_3.0.bb", "tool.inc")).toBe(true);
  expect(goTo("../hello/hello_1.0.bb", "tool.inc")).toBe(false);
  expect(shown("tool.inc")[0]).toBe("tool_3.0.bb");
  workspace.choose({ recipes: { [file("tool.inc").file]: file("tool_1.0.bb").file }, variants: {} });
  goTo("tool_2.0.bb", "tool.inc");
  expect(shown("tool.inc")[0]).toBe("tool_1.0.bb");
});

test("a build directory that does not exist leaves the reason, and the builds to choose from", () => {
  const { workspace, at } = fixture("", { buildDir: "/nowhere" });
  const file = at("build/conf/local.conf");
  expect(status(workspace, { file })).toEqual({ problem: expect.stringContaining("/nowhere is no build directory") });
  expect(alternatives(workspace, { file, what: "build" })).toMatchObject([{ value: at("build"), current: false }]);
});
