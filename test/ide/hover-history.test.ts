// The history in a hover: each operation with its place, and why it had no effect.
import { expect, test } from "vitest";
import { hoverOf } from "../support/hover";

test("leads with the value, and lists the lines of every file in order", () => {
  const { text, value, list } = hoverOf(`
    require x.inc
    $0A += "\${PN}"
    A:append:libc-musl = " musl"
    python () {
        d.appendVar("A", " late")
    }
    //- meta-demo/recipes/x/x.inc
    A = "first"
    A[doc] = "What A is for."
  `);
  expect(text).toMatch(/^A in x \(target\)\n\nfirst x late\n/);
  expect(value).toBe("first x late");
  expect(text).toContain("Unexpanded: first ${PN} late");
  expect(text).toContain("What A is for.");
  expect(list("History")).toEqual([
    'x.inc:1 = "first"',
    'x_1.0.bb:2 += "${PN}"',
    'x_1.0.bb:3 ~~:append:libc-musl = " musl"~~ — no effect: libc-musl is not active',
    'x_1.0.bb:5 appendVar(" late") — anonymous function',
  ]);
});

test.each([
  ['$0A = "1"\nA ?= "2"', 2, "too late, already set at x_1.0.bb:1"],
  ['$0A ?= "1"\nA = "2"', 1, "replaced by = at x_1.0.bb:2"],
  ['$0A ??= "1"\nA += "2"', 1, "only a default, and it is set at x_1.0.bb:2"],
  ['$0A = "1"\nA ??= "2"', 2, "only a default, and it is set at x_1.0.bb:1"],
  ['$0A ??= "1"\nA ??= "2"', 1, "replaced by ??= at x_1.0.bb:2"],
  ['$0A:append = "1"\nunset A', 1, "deleted at x_1.0.bb:2"],
  ['$0A = "1"\nA:class-target = "2"', 1, "overridden by A:class-target at x_1.0.bb:2"],
  ['$0A:demo64 = "1"\nA:class-target = "2"', 1, "overridden by A:class-target at x_1.0.bb:2"],
  ['A = "1"\n$0A:class-native = "2"', 2, "class-native is not active"],
  ['$0A = "1"\nA:demoarm:append:libc-musl = "2"', 2, "demoarm and libc-musl are not active"],
  ['$0A:append = " y"\npython () {\n    d.setVar("A", "z")\n}', 1, "replaced by setVar at x_1.0.bb:3"],
  [
    '$0A = "y"\npython () {\n    if d.getVar("A"):\n        d.setVar("A", "z")\n}',
    1,
    "replaced by setVar at x_1.0.bb:4",
  ],
  ['$0FILES:${PN}-a = "1"\nFILES:x-a = "2"', 2, "replaced by FILES:${PN}-a at key expansion"],
])("says why a line had no effect: %j", (recipe, line, reason) => {
  const idle = hoverOf(recipe)
    .list("History")
    .filter((entry) => entry.includes("no effect"))
    .map((entry) => [entry.split(" ")[0], entry.split("no effect: ")[1]]);
  expect(idle).toEqual([[`x_1.0.bb:${line}`, reason]]);
});

test.each(['$0A = "a"\nA := "${A} b"', '$0A = "a"\npython () {\n    d.setVar("A", d.getVar("A") + " b")\n}'])(
  "a write that is made from the value keeps the earlier lines in effect: %j",
  (recipe) => {
    const { text, value, list } = hoverOf(recipe);
    expect(value).toBe("a b");
    expect(text).not.toContain("no effect");
    expect(list("Words")[0]).toBe("a ← x_1.0.bb:1");
  },
);

test("a key that multilib renames keeps its history, and a handler's write names its step", () => {
  const { text, list } = hoverOf('PACKAGES += "x-a"\n$0SUMMARY:x-a = "one"', { variant: "multilib:lib32" });
  expect(text).toMatch(/^SUMMARY:lib32-x-a in lib32-x \(lib32\)/);
  expect(list("History")).toEqual([
    'x_1.0.bb:2 SUMMARY:x-a = "one"',
    "multilib.bbclass:20 renameVar(SUMMARY:x-a, SUMMARY:lib32-x-a) — handler at RecipePostKeyExpansion",
  ]);
});

test("a package's variable is no inactive override of the plain one", () => {
  expect(hoverOf('$0LICENSE = "MIT"\nLICENSE:${PN}-dev = "ISC"').list("History")).toEqual(['x_1.0.bb:1 = "MIT"']);
});

test("a flag has a history of its own", () => {
  const { value, list } = hoverOf('A[f] = "1"\nA[f] = "${PN}"\nA[$0f] += "2"\nA[f] ?= "3"\nA[g] = "4"');
  expect(value).toBe("x 2");
  expect(list("History")).toEqual([
    'x_1.0.bb:1 ~~= "1"~~ — no effect: replaced by = at x_1.0.bb:2',
    'x_1.0.bb:2 = "${PN}"',
    'x_1.0.bb:3 += "2"',
    'x_1.0.bb:4 ~~?= "3"~~ — no effect: too late, already set at x_1.0.bb:2',
  ]);
});

test("Python that stores a flag's old text with more has not replaced it", () => {
  const { text, value } = hoverOf(
    'A[$0f] = "1"\npython () {\n    d.setVarFlag("A", "f", d.getVarFlag("A", "f") + " 2")\n}',
  );
  expect(value).toBe("1 2");
  expect(text).not.toContain("no effect");
});

test("a long history folds, keeping the recipe's own lines, and says where the rest is", () => {
  const many = Array.from({ length: 30 }, (_, index) => `A:append:other${index} = " ${index}"`).join("\n");
  const { text, list } = hoverOf(`$0A += "own"\n//- meta-core/conf/bitbake.conf +\n${many}`);
  expect(list("History").slice(-2)).toEqual(['x_1.0.bb:1 += "own"', "… 21 more with no effect"]);
  expect(text).toContain("bblens getvar -r x A shows all of it.");
});

test("in a configuration file, keys with expansions have their final names", () => {
  const { text, value } = hoverOf('//- build/conf/local.conf +\n$0B_${MACHINE} = "1"');
  expect(text).toMatch(/^B_demo64 in the configuration/);
  expect(value).toBe("1");
});
