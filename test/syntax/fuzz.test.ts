// Seeded mutations of our own fixtures: no crash, no hang, and every range inside the text.
import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { occurrencesIn } from "../../server/src/analysis/occurrences";
import { findExpansions, nextInlinePython, splitWords } from "../../server/src/syntax/expansions";
import {
  FilterSyntaxError,
  formatFilterCall,
  parseFilterExpression,
  parseFilterFlag,
} from "../../server/src/syntax/filter-chain";
import { readSource } from "../../server/src/syntax/reader";
import { CASES } from "../conformance/cases.mjs";
import { EXAMPLE } from "../support/fixture";

const FILES = fs
  .readdirSync(EXAMPLE, { recursive: true, encoding: "utf8" })
  .filter((name) => /\.(bb|inc|conf|bbclass)$/.test(name));
const TEXTS = [
  ...FILES.map((name) => fs.readFileSync(path.join(EXAMPLE, name), "utf8")),
  ...CASES.map(({ text }) => text),
];
const FILTERS = [
  "a('x') b('y', [1, None])",
  "prefix ${P}; suffix ';'",
  "v.a(k='x'); v.b()",
  "b(a(val, \"\\n\"), ['x'], k=True)",
];
const PIECES = [
  "${",
  "${@",
  "}",
  "{",
  '"',
  "'",
  "\\",
  "\\\n",
  "\n",
  "\r",
  "#",
  "(",
  ")",
  "[",
  "]",
  ":",
  ";",
  ",",
  "=",
  " ",
  "\t",
  "\0",
  "é",
  "😀",
  "def ",
  "python ",
  "() {\n",
];

function mutations(seeds: string[]) {
  const change = fc.tuple(fc.nat(2000), fc.nat(6), fc.constantFrom("", ...PIECES));
  return fc.tuple(fc.constantFrom(...seeds), fc.array(change, { minLength: 1, maxLength: 8 })).map(([seed, changes]) =>
    changes.reduce((text, [place, cut, piece]) => {
      const at = place % (text.length + 1);
      return text.slice(0, at) + piece + text.slice(at + cut);
    }, seed),
  );
}

/** Every object with a start and an end, at any depth, that does not lie inside the text. */
function outside(value: unknown, text: string): unknown[] {
  if (typeof value !== "object" || value === null) return [];
  const own = "start" in value && !(0 <= value.start && value.start <= value.end && value.end <= text.length);
  return [...(own ? [value] : []), ...Object.values(value).flatMap((part) => outside(part, text))];
}

test("the statement reader", () => {
  const property = fc.property(mutations(TEXTS), fc.constantFrom("/a.bb", "/a.conf"), (text, name) => {
    const source = readSource(name, text);
    const { statements, problems, comments, lines } = source;
    expect(
      outside([statements, problems, comments, statements.map((statement) => occurrencesIn(source, statement))], text),
    ).toEqual([]);
    expect(
      statements.filter(
        ({ start, line }, index) => start < (statements[index - 1]?.end ?? 0) || lines.position(start).line < line,
      ),
    ).toEqual([]);
  });
  fc.assert(property, { seed: 1, numRuns: 2500 });
});

test("the expansion scanner, which also ends a snippet where a plain pattern would", () => {
  const property = fc.property(mutations(TEXTS), (text) => {
    expect(outside([findExpansions(text), splitWords(text)], text)).toEqual([]);
    const plain = /\$\{@[^\n]+?\}/.exec(text);
    expect(nextInlinePython(text, 0, false)).toEqual(
      plain ? { start: plain.index, end: plain.index + plain[0].length } : undefined,
    );
    expect(outside(nextInlinePython(text, 0, true), text)).toEqual([]);
  });
  fc.assert(property, { seed: 2, numRuns: 3000 });
});

test("the filter parser, whose calls read back as they are written", () => {
  const property = fc.property(mutations(FILTERS), (text) => {
    let calls = parseFilterExpression(text) ?? [];
    try {
      calls = [...calls, ...parseFilterFlag(text)];
    } catch (error) {
      expect(error).toBeInstanceOf(FilterSyntaxError);
    }
    for (const call of calls.filter(() => !/[\0\r\p{Cs}]/u.test(text)))
      expect(parseFilterExpression(formatFilterCall(call))).toEqual([call]);
  });
  fc.assert(property, { seed: 3, numRuns: 5000 });
});
