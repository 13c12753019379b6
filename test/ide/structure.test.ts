// Symbols, folding, selection ranges and semantic tokens.
import path from "node:path";
import { expect, test } from "vitest";
import { folding } from "../../server/src/ide/folding";
import { selectionRanges } from "../../server/src/ide/selection";
import { documentSymbols, workspaceSymbols } from "../../server/src/ide/symbols";
import { semanticTokens } from "../../server/src/ide/tokens";
import { fixture } from "../support/fixture";
import { finish, OLD_RELEASE, textAt } from "../support/navigation";

const off = { pythonOff: "off" };
const recipe = `# One
# Two
require x.inc
inherit greeting
A:append = " \\
    a \\
"
broken line
A[f] = "1"
my_f() {
    if true; then
        :
    fi
}
python () {
    d.getVar("A")
}
addtask mine after do_build
`;

test("the outline goes on past a bad line", () => {
  const { workspace, cursor } = fixture(recipe, off);
  const symbols = documentSymbols(workspace, cursor);
  expect(symbols.map(({ name, kind, extent }) => `${kind} ${name} ${extent.start.line}-${extent.end.line}`)).toEqual([
    "include x.inc 3-3",
    "class greeting 4-4",
    "variable A:append 5-7",
    "flag A[f] 9-9",
    "function my_f 10-14",
    "function python () 15-17",
    "task do_mine 18-18",
  ]);
});

test("workspace symbols: the best first, and nothing from inside a function", () => {
  const { workspace } = fixture('MY_GREET = ""\nf() {\nGREETING=1\n}', off);
  const search = (query: string) =>
    finish(workspace, () => workspaceSymbols(workspace, { query })).map(
      ({ name, file }) => `${name} ${path.basename(file)}`,
    );
  expect(search("greet")).toEqual(["greeting greeting.bbclass", "GREETING hello.inc", "MY_GREET x_1.0.bb"]);
  expect(search("shout")).toEqual(["shout greeting.bbclass"]);
  expect(search("zlib")).toEqual(["zlib_1.3 zlib_1.3.bb"]);
  expect(search("do_fetch")).toEqual(["do_fetch base.bbclass"]);
  expect(search("(]\\^-")).toEqual([]);
});

test("folding", () => {
  const { workspace, cursor } = fixture(recipe, off);
  expect(folding(workspace, cursor)).toEqual([
    { first: 1, last: 2, kind: "comment" },
    { first: 3, last: 4, kind: "imports" },
    { first: 5, last: 6 },
    { first: 10, last: 13 },
    { first: 11, last: 12 },
    { first: 15, last: 16 },
  ]);
});

test.each([
  ['A = "a ${$0B}/c"', ["B", "${B}", "${B}/c", "a ${B}/c", '"a ${B}/c"', 'A = "a ${B}/c"']],
  ['A:a$0rm[f] = ""', ["arm", "A:arm", "A:arm[f]", 'A:arm[f] = ""']],
  [
    'python () {\n    x = f("$0A")\n}',
    ["A", '"A"', '("A")', 'f("A")', 'x = f("A")', '    x = f("A")', 'python () {\n    x = f("A")\n}'],
  ],
])("selection grows in %j", (text, steps) => {
  const { workspace, cursor } = fixture(text, off);
  const [ranges] = selectionRanges(workspace, { ...cursor, positions: [cursor.position] });
  expect(ranges.map((range) => textAt(workspace, { ...cursor, range }))).toEqual(steps);
});

function tokensOf(text: string) {
  const { workspace, cursor } = fixture(text, off);
  const tokens = finish(workspace, () => semanticTokens(workspace, cursor));
  return tokens.map(({ kind, range }) => `${kind} ${textAt(workspace, { ...cursor, range })}`);
}

test("tokens tell functions from programs, and packages from overrides", () =>
  expect(
    tokensOf(`
      PACKAGES = "extra"
      FILES:extra:append:arm = "\${@d.getVarFlag('A', 'f')}"
      do_x() {
          base_do_compile; make \${B_\${C}}
      }`),
  ).toEqual([
    ...["variable PACKAGES", "variable FILES", "package extra", "operation append", "override arm"],
    ...["variable A", "flag f", "function do_x", "function base_do_compile", "variable C"],
  ]));

test("tokens in the _ syntax", () =>
  expect(
    tokensOf(`do_compile_append_class-native() {\n}\ndo_compile_ptest() {\n}\nRDEPENDS_\${PN} = ""\n${OLD_RELEASE}`),
  ).toEqual([
    ...["function do_compile", "operation append", "override class-native"],
    ...["function do_compile_ptest", "variable RDEPENDS", "variable PN"],
  ]));
