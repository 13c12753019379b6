// Checks a fixture's findings against its «marks», and applies fixes.
import { expect } from "vitest";
import { findings } from "../../server/src/diagnostics/check";
import { fixture, RECIPE } from "../support/fixture";

export function finish<Result>(steps: Generator<unknown, Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

export function checked(text: string, options: Parameters<typeof fixture>[1] & { file?: string } = {}) {
  const { file = RECIPE, ...settings } = options;
  const made = fixture(text, settings);
  const { workspace, at } = made;
  const find = (relative = file) => workspace.run(() => finish(findings(workspace, { file: at(relative) })));
  const apply = (fix) => {
    const { text: before, lines } = workspace.source(at(file));
    const after = fix.edits.reduceRight(
      (all, edit) => all.slice(0, lines.offset(edit.range.start)) + edit.text + all.slice(lines.offset(edit.range.end)),
      before,
    );
    workspace.edit(at(file), after);
    return after;
  };
  return { ...made, find, apply, found: find() };
}

/** The findings with this code must be exactly the marked ranges. Gives those findings. */
export function expectMarked(code: string, text: string, options?: Parameters<typeof checked>[1]) {
  const made = checked(text, options);
  const found = made.found.filter((finding) => finding.code === code);
  expect(found.map(({ file, range }) => ({ file, range }))).toEqual(made.marks);
  return { ...made, found };
}

/** Applies the first fix of the one marked finding, which must then be gone. `kept` are [key, variant] pairs. */
export function expectFixed(code: string, text: string, kept: string[][], options?: Parameters<typeof checked>[1]) {
  const made = expectMarked(code, text, options);
  const values = () => kept.map(([key, variant]) => made.value(key, variant));
  const before = values();
  expect(before).not.toContain(null);
  expect(made.found[0].fixes[0].kind).not.toBe("silence");
  const after = made.apply(made.found[0].fixes[0]);
  expect(made.find().filter(({ severity }) => severity !== "information")).toEqual([]);
  expect(values()).toEqual(before);
  return { ...made, after };
}

/** A function with these lines. */
export function task(name: string, ...lines: string[]) {
  return `${name}() {\n${lines.map((line) => `    ${line}\n`).join("")}}\n`;
}

export const LOCAL = "build/conf/local.conf";
export const MACHINE = "meta-demo/conf/machine/board.conf";
export const inLocal = (code: string, text: string, more = "") =>
  expectMarked(code, `//- ${LOCAL} +\n${text}\n${more}`, { file: LOCAL });
export const inMachine = (code: string, text: string, more = "") =>
  expectMarked(code, `//- ${MACHINE}\n${text}\n${more}`, { file: MACHINE });
export const guessOf = ({ found }) => found[0].fixes.find(({ kind }) => kind === "guess")?.edits[0].text;
