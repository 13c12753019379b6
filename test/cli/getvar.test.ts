// `bblens getvar`: what it prints and how it exits, and how it finds a recipe by name.
import { expect, test } from "vitest";
import { getvar } from "../../server/src/queries/getvar";
import { bblens } from "../support/command";
import { EXAMPLE, fixture } from "../support/fixture";

function run(...words: string[]) {
  return bblens(EXAMPLE, "getvar", ...words);
}

test("prints the history and the filter chain as comments above the value", () => {
  const { stdout, status } = run("-r", "hello", "--variant", "lib32", "DEPENDS");
  expect(status).toBe(0);
  expect(stdout).toContain(`# - ${EXAMPLE}/meta-demo/recipes/hello/hello.inc:4  DEPENDS = "zlib"\n`);
  expect(stdout).toMatch(/# - sort\(val\) .*\n# {3}in: {2}zlib sh\n# {3}out: sh zlib\n/);
  expect(stdout.split("\n").filter((line) => !line.startsWith("#"))).toEqual(['DEPENDS="lib32-sh lib32-zlib"', ""]);
});

test.each([
  [["-r", "meta-demo/recipes/hello/hello_1.0.bb", "--value", "-u", "P"], "${PN}-${PV}\n"],
  [["--value", "-f", "doc", "DEPENDS"], "The recipes that must be built first.\n"],
  [["--value", "--ignore-undefined", "NOPE"], "\n"],
])("prints only the value for %j", (words, stdout) => {
  expect(run(...words)).toMatchObject({ stdout, stderr: "", status: 0 });
});

test.each([
  [["-r", "hello", "--value", "GRETING"], 1, "The variable 'GRETING' is not defined. Did you mean GREETING?"],
  [["-r", "hello", "--value", "--no-python", "BANNER"], 1, "BANNER: Not known: Python is turned off"],
  [["-r", "helo", "PN"], 2, "No recipe is named helo. Did you mean hello?"],
])("prints no value for %j", (words, status, message) => {
  expect(run(...words)).toMatchObject({ stdout: "", status, stderr: expect.stringContaining(message) });
});

test("finds a recipe by any of its names, by layer priority, version and preference", () => {
  const { workspace, at } = fixture(`
    //- meta-core/recipes/a/a_3.bb
    //- meta-demo/recipes/a/a_1.9.bb
    //- meta-demo/recipes/a/a_1.10.bb
    //- meta-demo/recipes/a/a_2.bb
    DEFAULT_PREFERENCE = "-1"
    //- meta-demo/recipes/cc/cc_1.bb
    PN = "cc-\${TARGET_ARCH}"
  `);
  const value = (recipe: string, variant?: string) =>
    workspace.run(() => getvar(workspace, { recipe, variant, name: "P", valueOnly: true })).output.trim();
  expect(["a", "lib32-a", "zlib-native", "cc-x86_64"].map((name) => value(name))).toEqual([
    "a-1.10",
    "lib32-a-1.10",
    "zlib-native-1.3",
    "cc-x86_64-1",
  ]);
  expect(value("zlib", "multilib:lib32")).toBe("lib32-zlib-1.3");
  expect(() => value("a", "native")).toThrow("a_1.10.bb has no variant native. It has: target, lib32.");
  expect(() => value("a-native")).toThrow("No recipe is named a-native.");
  workspace.edit(
    at("build/conf/local.conf"),
    'MACHINE = "demo64"\nPREFERRED_VERSION_a = "3%"\nPREFERRED_PROVIDER_virtual/a = "a"',
  );
  expect([value("a"), value("virtual/a")]).toEqual(["a-3", "a-3"]);
});

test("with no recipe, keys are expanded and anonymous functions have run, as for bitbake -e", () => {
  const { workspace } = fixture(`
    //- meta-core/classes/base.bbclass +
    A_\${MACHINE} = "key"
    python () {
        d.appendVar("A_demo64", " anonymous")
    }
  `);
  expect(getvar(workspace, { name: "A_demo64", valueOnly: true }).output).toBe("key anonymous\n");
});
