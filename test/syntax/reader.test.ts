import { describe, expect, test } from "vitest";
import { findExpansions, splitWords } from "../../server/src/syntax/expansions";
import { readSource } from "../../server/src/syntax/reader";

const read = (text: string, name = "a.bb") => readSource(`/${name}`, text);
const slice = (text: string, { start, end }) => text.slice(start, end);

describe("ranges", () => {
  test("an assignment's parts, across a continuation", () => {
    const text = 'A = ""\nexport B:append[f] ??= "one \\\r\n  two"\r\n';
    const statement = read(text).statements[1];
    expect(
      [statement.key, statement.flag, statement.operatorSpan, statement.value].map((span) => slice(text, span)),
    ).toEqual(["B:append", "f", "??=", "one \\\r\n  two"]);
    expect(statement).toMatchObject({ exported: true, line: 2, endLine: 3, value: { text: "one   two" } });
  });

  test.each([
    ["do_it() {", { key: { text: "do_it" }, python: false, anonymous: false }],
    ["fakeroot python do_it:append:${PN} ( ) {", { key: { text: "do_it:append:${PN}" }, python: true, fakeroot: true }],
    ["python(){", { key: undefined, anonymous: true }],
    ["python __anonymous () {", { anonymous: true, python: true }],
    ["python_helper() {", { key: { text: "python_helper" }, python: false }],
  ])("the function %s", (head, expected) => {
    const text = `${head}\n    body  \n}\n`;
    const [statement] = read(text).statements;
    expect(statement).toMatchObject({ kind: "function", body: { text: "    body\n" }, endLine: 3, ...expected });
    expect(slice(text, statement)).toBe(text.trimEnd());
  });

  test("a def ends at its last line of code", () => {
    const text = 'def f(d):\n    a = 1\n# inside\n    return a\n\n# below\nA = "a"\n';
    const { statements, comments } = read(text);
    expect(statements.map((statement) => slice(text, statement))).toEqual([
      "def f(d):\n    a = 1\n# inside\n    return a",
      'A = "a"',
    ]);
    expect(comments.map((span) => slice(text, span))).toEqual(["# below"]);
  });

  test("a directive's words keep an expansion together", () => {
    const text = "inherit a ${@f('x y', d)} \\\n  b\n";
    expect(read(text).statements[0].words.map((word) => slice(text, word))).toEqual(["a", "${@f('x y', d)}", "b"]);
  });

  test("expansions, outer ones first", () => {
    const text = "${A} ${@{'k': '${B}'}['k']} ${C_${D}} ${not one}";
    expect(findExpansions(text).map((found) => `${found.kind} ${slice(text, found)}`)).toEqual([
      "variable ${A}",
      "python ${@{'k': '${B}'}['k']}",
      "variable ${B}",
      "computed ${C_${D}}",
      "variable ${D}",
    ]);
    expect(splitWords("a \\\n b\\c").map((span) => span.start)).toEqual([0, 5]);
  });
});

describe("recovery", () => {
  test.each([
    ['B = "open', "no closing quote"],
    ["B = bare", "in quotes"],
    ['B = "b" # why', "Nothing may follow"],
    ['  B = "b"', "first column"],
    ["export B:x", "one variable name"],
    ["what is this", "not a BitBake statement"],
    ["do_it() {", "no closing `}`"],
  ])("after %s", (line, message) => {
    const text = `A = "a"\n${line}\nC = "c"\n`;
    const { statements, problems } = read(text);
    expect(problems.map((problem) => [slice(text, problem), problem.message.includes(message)])).toEqual([
      [line, true],
    ]);
    expect(statements.filter(({ kind }) => kind === "assignment").map(({ key }) => key.text)).toEqual(["A", "C"]);
  });

  test("a .conf file takes no inherit and no function", () => {
    const { statements, problems } = read('inherit a\nf() {\n    x\n}\nA = "a"\n', "local.conf");
    expect(problems.map(({ message }) => message.slice(0, 24))).toEqual([
      "`inherit` is not allowed",
      "A .conf file cannot defi",
    ]);
    expect(statements.map(({ line }) => line)).toEqual([5]);
  });
});
