// Where the words of a list came from, and its way through filters.
import { expect, test } from "vitest";
import { hoverOf } from "../support/hover";

test("follows references down to the line that says the word", () => {
  const { list } = hoverOf(`
    $0A = "own \${B}"
    B = "\${C} \${PN}-b"
    C = "one \\
         two"
  `);
  expect(list("Words")).toEqual([
    "own ← x_1.0.bb:1",
    "one ← x_1.0.bb:3, two ← x_1.0.bb:4 via B › C",
    "x-b ← x_1.0.bb:2 via B",
  ]);
});

test("says which :remove took a word away, also inside a reference", () => {
  const { value, list } = hoverOf('$0A = "a b ${B}"\nA:remove = "b"\nB = "c d"\nB:remove = "d"');
  expect(value).toBe("a  c ");
  expect(list("Words").slice(0, 2)).toEqual([
    "~~d~~ ← x_1.0.bb:3 via B, removed by x_1.0.bb:4",
    "~~b~~ ← x_1.0.bb:1, removed by x_1.0.bb:2",
  ]);
});

test("follows inline Python only as far as the word's origin is certain", () => {
  const { list } = hoverOf(`
    $0A = "\${@' '.join(sorted((d.getVar('B') + ' ' + d.getVar('C')).split()))} \${@'said' if True else ''}"
    B = "both only"
    C = "both"
  `);
  expect(list("Words")).toEqual([
    "both both ← x_1.0.bb:1, computed by Python",
    "only ← x_1.0.bb:2 via B",
    "said ← x_1.0.bb:1",
  ]);
});

test("a word's own hover says what became of it", () => {
  expect(hoverOf('A = "a $0b"\nA:remove = "b"').text).toBe("b is removed from A by x_1.0.bb:2.");
  expect(hoverOf('A = "a b"\nA:remove = "$0b"').text).toBe("Takes b out of A. It came from x_1.0.bb:1.");
  expect(hoverOf('A = "a"\nA:remove = "$0b"').text).toBe("A has no b to remove.");
  expect(hoverOf('A = "$0a"\nA = "b"').text).toBe("This line has no effect on A: replaced by = at x_1.0.bb:2.");
  expect(hoverOf('A = "$0a"').text).toBe("");
});

test("shows each step of a chain, and follows words through it and through BitBake's own rewrite", () => {
  const { value, text, list } = hoverOf('$0DEPENDS = "zlib"\nDEPENDS += "sh"', { variant: "multilib:lib32" });
  expect(value).toBe("lib32-sh lib32-zlib");
  expect(text).not.toMatch(/x_1.0.bb:\d ~~/);
  expect(list("Filters")).toEqual([
    "sort(val) multilib.bbclass:23 — handler at RecipePostKeyExpansion\n  zlib sh → sh zlib",
    "with_prefix(val, 'lib32-') multilib.bbclass:23 — handler at RecipePostKeyExpansion\n  sh zlib → lib32-sh lib32-zlib",
  ]);
  expect(list("Words")).toEqual(["lib32-sh (was sh) ← x_1.0.bb:2", "lib32-zlib (was zlib) ← x_1.0.bb:1"]);
});

test("names the other variants that differ, each with its filters", () => {
  const { list } = hoverOf('$0RDEPENDS:${PN} = "sh"\nBBCLASSEXTEND = "native"');
  expect(list("Other variants")).toEqual([
    "native: sh-native\n  - for_host(val) native.bbclass:7 — anonymous function",
    expect.stringMatching(/^lib32: lib32-sh\n {2}- sort\(val\) .*\n {2}- with_prefix\(val, 'lib32-'\) /),
  ]);
  expect(hoverOf('$0A = "same"').list("Other variants")).toEqual([]);
});

test("with no filter, a variant's own lines say why it differs", () => {
  const extended = '\nBBCLASSEXTEND = "native"';
  expect(hoverOf(`$0A = "a"\nA:append:class-native = " b"${extended}`).list("Other variants")).toEqual([
    'native: a b\n  - x_1.0.bb:2 :append:class-native = " b"',
  ]);
  expect(hoverOf(`$0do_it() {\n}\ndo_it:class-native() {\n  b\n}${extended}`).list("Other variants")).toEqual([
    "native also has x_1.0.bb:3; lacks x_1.0.bb:1",
  ]);
});

test("the _NONML wrapper of older releases is a step, and the history stays", () => {
  const { value, text, list } = hoverOf(`
    $0A = "a"
    A:append = " b"
    def mapped(d):
        return " ".join("lib32-" + word for word in d.getVar("A_NONML").split())
    python () {
        d.renameVar("A", "A_NONML")
        d.setVar("A", "\${@mapped(d)}")
    }
  `);
  expect(value).toBe("lib32-a lib32-b");
  expect(text).not.toContain("no effect");
  expect(list("History").slice(0, 2)).toEqual(['x_1.0.bb:1 = "a"', 'x_1.0.bb:2 :append = " b"']);
  expect(list("Filters")).toEqual(["mapped(d) over A_NONML x_1.0.bb:7 — anonymous function\n  a b → lib32-a lib32-b"]);
  expect(list("Words")).toEqual(["lib32-a (was a) ← x_1.0.bb:1", "lib32-b (was b) ← x_1.0.bb:2"]);
});

const flagged = '$0A = "a b"\nP = "lib32-"\nA[filter] = "prefix ${P}; suffix -x"';

test("a [filter] flag applies while proposals are on", () => {
  const { value, list } = hoverOf(flagged, { proposals: "on" });
  expect(value).toBe("lib32-a-x lib32-b-x");
  expect(list("Filters").map((step) => step.split("\n  ")[1])).toEqual([
    "a b → lib32-a lib32-b",
    "lib32-a lib32-b → lib32-a-x lib32-b-x",
  ]);
});

test("while they are off, it is previewed and marked", () => {
  const { value, list } = hoverOf(flagged, { proposals: "off" });
  expect(value).toBe("a b");
  expect(list("Filters")[1]).toMatch(/x_1.0.bb:3 — not applied: a preview.*\n.* → lib32-a-x lib32-b-x$/);
});

test("a broken one gives the unfiltered value, and says what is wrong", () => {
  const { value, list } = hoverOf('$0A = "a"\nA[filter] = "nope 1"', { proposals: "on" });
  expect(value).toBe("a");
  expect(list("Filters")).toEqual(["[filter] x_1.0.bb:2 — not applied: There is no filter named nope."]);
});
