// The TextMate grammar, with VS Code's own engine and its shell and Python grammars.
import { readFileSync } from "node:fs";
import { loadWASM, OnigScanner, OnigString } from "vscode-oniguruma";
import { INITIAL, Registry, type IGrammar } from "vscode-textmate";
import { beforeAll, expect, test } from "vitest";

const files: Record<string, string> = {
  "source.bitbake": "syntaxes/bitbake.tmLanguage.json",
  "source.python": "node_modules/tm-grammars/grammars/python.json",
  "source.shell": "node_modules/tm-grammars/grammars/shellscript.json",
};

let grammar: IGrammar;
beforeAll(async () => {
  await loadWASM(readFileSync("node_modules/vscode-oniguruma/release/onig.wasm"));
  const registry = new Registry({
    onigLib: Promise.resolve({
      createOnigScanner: (patterns) => new OnigScanner(patterns),
      createOnigString: (text) => new OnigString(text),
    }),
    loadGrammar: async (scope) => (files[scope] ? JSON.parse(readFileSync(files[scope], "utf8")) : null),
  });
  grammar = (await registry.loadGrammar("source.bitbake"))!;
});

function tokens(source: string) {
  let state = INITIAL;
  return source.split("\n").flatMap((line) => {
    const result = grammar.tokenizeLine(line, state);
    state = result.ruleStack;
    return result.tokens.map(({ startIndex, endIndex, scopes }) => ({
      text: line.slice(startIndex, endIndex),
      scopes,
    }));
  });
}

const scopesOf = (source: string, word: string) => tokens(source).find(({ text }) => text.trim() === word)?.scopes;

test.each(["=", "?=", "??=", ":=", "+=", "=+", ".=", "=."])("knows the operator %s, spaced or not", (operator) => {
  for (const source of [`A ${operator} "x"`, `A${operator}"x"`]) {
    expect(scopesOf(source, operator)?.at(-1)).toBe("keyword.operator.assignment.bitbake");
  }
});

test.each([
  ['export CC = "gcc"', { export: "storage.modifier", CC: "variable.other", gcc: "string.quoted" }],
  ['A:append:arm = "x"', { A: "variable.other", append: "keyword.control", arm: "entity.name.type.override" }],
  ['FILES:${PN}-dev = "x"', { PN: "variable.other", "-dev": "entity.name.type.override" }],
  ['do_x[depends] += "y"', { depends: "entity.other.attribute-name" }],
  ['A = "${B_${C}} \\\n  # text"', { B_: "variable.other", C: "variable.other", "# text": "string.quoted" }],
  ['A = "say "hi" now"', { 'say "hi" now': "string.quoted" }],
  ["A = \"${@f({1: '}'}) if \\\n x else None} b\"", { f: "entity.name.function", else: "keyword", b: "string" }],
  ["# ${A}", { "${A}": "comment.line" }],
  ["unset A[doc]", { unset: "storage.modifier", A: "variable.other", doc: "entity.other.attribute-name" }],
  ["require a/${B}.inc", { require: "keyword.control", "a/": "string.unquoted", B: "variable.other" }],
  ["include_all a.inc", { include_all: "keyword.control" }],
  ['include = "a"', { include: "variable.other" }],
  ["inherit_defer a \\\n b", { inherit_defer: "keyword.control", b: "entity.name.type.class" }],
  ["addtask a after do_b # c", { after: "keyword.control", do_b: "entity.name.function", "# c": "comment" }],
  ["EXPORT_FUNCTIONS do_a", { EXPORT_FUNCTIONS: "keyword.control", do_a: "entity.name.function" }],
  ["addpylib ${LAYERDIR}/lib oe", { addpylib: "keyword.control", oe: "string.unquoted" }],
  ["fakeroot do_a:append () {\n}", { fakeroot: "storage.modifier", do_a: "entity.name.function", append: "keyword" }],
  ["python_setup() {\n  if a; then b; fi\n}", { python_setup: "entity.name.function", then: "keyword.control" }],
  ["a() {\n  ${CC} '${D}' ${@f(d)}\n}", { CC: "variable.other.bitbake", D: "variable.other.bitbake", f: "entity" }],
  ["python () {\n  return '${A}'\n}", { python: "storage.type", return: "keyword.control", A: "variable.other" }],
  ["def f(d):\n  a = 1\n\n# note\n  return a", { f: "entity.name.function.python", return: "keyword.control" }],
])("scopes %j", (source, expected) => {
  for (const [word, scope] of Object.entries(expected)) expect(scopesOf(source, word)?.at(-1), word).toContain(scope);
});

test("an indented brace does not close a function", () => {
  expect(scopesOf("a() {\n  b() {\n  }\n  return\n}", "return")).toContain("meta.embedded.block.shellscript");
});

test.each([
  'a() {\n  echo "stray\n}',
  "a() {\n  cat <<EOF\n}",
  "a() {\n  case $(b in\n}",
  "a() {\n}",
  'python a() {\n  """stray\n}',
  "python () {\n  f([\n}",
  "def f(d):\n  '''stray",
  'A = "stray',
  "A = \"${@f('stray",
  'A = "stray \\\n',
])("nothing bleeds out of %j", (source) => {
  expect(scopesOf(`${source}\nNEXT = "1"`, "NEXT")).toEqual([
    "source.bitbake",
    "meta.assignment.bitbake",
    "variable.other.bitbake",
  ]);
});
