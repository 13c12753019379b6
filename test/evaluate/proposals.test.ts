import { describe, expect, test } from "vitest";
import { attachedFilters } from "../../server/src/datastore/filters";
import { multilib } from "../../server/src/datastore/builtin-filters";
import { lineOf } from "../../server/src/datastore/model";
import { fixture } from "../support/fixture";

const START = 'DEPENDS = "a b"\nP = "lib32-"\nS = "-x"\n';
const filtered = (lines: string, options = {}) => fixture(START + lines, options).value("DEPENDS");

describe("the [filter] flag", () => {
  test.each([
    "DEPENDS[filter] = \"prefix_filter('${P}') suffix_filter('${S}')\"",
    'DEPENDS[filter] = "prefix ${P}; suffix ${S}"',
    "DEPENDS[filter] = \"v.prefix('${P}'); v.suffix('${S}')\"",
    'DEPENDS[filter:prefix] = "${P}"\nDEPENDS[filter:suffix] = "${S}"',
  ])("%s is one chain of two steps", (lines) => {
    const { variant, value } = fixture(START + lines);
    const steps = attachedFilters(variant().store, "DEPENDS").flatMap((filter) => filter.steps);
    expect(value("DEPENDS")).toBe("lib32-a-x lib32-b-x");
    expect(steps.map(({ label }) => label.replace("_filter", ""))).toEqual([
      "prefix(val, 'lib32-')",
      "suffix(val, '-x')",
    ]);
  });

  test("steps run left to right, and empty ones are ignored", () => {
    expect(filtered('DEPENDS[filter] = "; prefix x;"\nDEPENDS[filter] += "; v.prefix(\'y\')"')).toBe("yxa yxb");
  });

  test("arguments are expanded when the value is read, and stay one argument", () => {
    expect(filtered('DEPENDS[filter] = "suffix ${S}"\npython () {\n    d.setVar("S", ";sort")\n}')).toBe(
      "a;sort b;sort",
    );
  });

  test("a ; inside quotes is text", () => {
    expect(filtered("DEPENDS[filter] = \"suffix ';'; v.prefix(';')\"")).toBe(";a; ;b;");
  });

  test("it runs after :remove, on overriding keys and through references", () => {
    const { value } = fixture('A = "c b a"\nA:remove = "b"\nA:pkg = "z y"\nA[filter] = "sort; remove y"\nB = "<${A}>"');
    expect([value("B"), value("A:pkg")]).toEqual(["<a c>", "z"]);
  });

  test("a layer's filter function can be named", () => {
    expect(filtered("DEPENDS[filter] = \"with_prefix('${P}'); suffix !\"")).toBe("lib32-a! lib32-b!");
  });

  test.each([
    ["import shutil; shutil.rmtree('x')", "There is no filter named `import`."],
    ["prefix('a', 'b')", "`prefix` takes 1 argument."],
    ["prefix(open('x'))", "Expected a string, number or list at `open('x'))`."],
    ["sort; prefix('a", "A quote is not closed."],
  ])("%s is an error, and leaves the value unfiltered", (text, problem) => {
    const { variant, value } = fixture(`${START}DEPENDS[filter] = "${text}"`);
    const [filter] = attachedFilters(variant().store, "DEPENDS");
    expect([filter.problem, lineOf(filter.operation!.origin.place!), value("DEPENDS")]).toEqual([problem, 4, "a b"]);
  });

  test("it does nothing while proposals are off", () => {
    expect(filtered('DEPENDS[filter] = "prefix ${P}"', { proposals: "off" })).toBe("a b");
  });
});

describe("the multilib filter", () => {
  test("maps names and keeps versions", () => {
    const lines =
      "DEPENDS = \"zlib (>= 1.2) virtual/egl\"\nDEPENDS[filter] = \"multilib('lib32', ['lib32', 'lib64'])\"";
    expect(filtered(lines)).toBe("lib32-zlib (>= 1.2) virtual/lib32-egl");
  });

  test.each([
    ..."kernel-module-x virtual/kernel rtld(GNU_HASH) /bin/sh ${NAME} m4-native nativesdk-zlib".split(" "),
    ..."gcc-crosssdk-x86_64 gcc-cross-canadian-arm lib32-zlib lib64-zlib virtual/lib64-egl".split(" "),
  ])("leaves %s alone", (name) => {
    expect(multilib(`${name} other`, "lib32", ["lib32", "lib64"])).toBe(`${name} lib32-other`);
  });
});

describe("priorities", () => {
  const named = (name: string) =>
    `python ${name} () {\n    d.appendVar("LOG", " ${name.replace("__anonymous_", "")}")\n}\n`;

  test("higher runs later, and ties keep their order", () => {
    const { value } = fixture(
      `${named("__anonymous_cleanup")}__anonymous_cleanup[priority] = "1000"\n${named("__anonymous_tie")}inherit other\n` +
        `${named("__anonymous_first")}__anonymous_first[__anonprio] = "-5"\n//- meta-core/classes/other.bbclass\n${named("__anonymous")}`,
    );
    expect(value("LOG")).toBe(" first tie __anonymous cleanup");
  });

  test("a bad priority and a repeated name are problems at their lines", () => {
    const { variant, value } = fixture(
      `${named("__anonymous_a")}__anonymous_a[priority] = "high"\n${named("__anonymous_a")}`,
    );
    expect(variant().problems.map(({ code, places }) => [code, lineOf(places[0])])).toEqual([
      ["bad-priority", 4],
      ["bad-priority", 5],
    ]);
    expect(value("LOG")).toBe(" a");
  });

  test("a named function never runs while proposals are off", () => {
    expect(fixture(named("__anonymous_a"), { proposals: "off" }).value("LOG")).toBeNull();
  });
});
