/** The shell functions of the checked files, and the way from their code back to the file. */
import { Lines } from "../../../syntax/lines";
import type { SourceFile } from "../../../syntax/reader";
import { readShell } from "../../../syntax/shell-script";
import type { Command, ShellScript, Step } from "../../../syntax/shell-steps";
import type { FunctionDefinition, Span } from "../../../syntax/statements";
import type { CheckedRecipe, Definition } from "../../checked-recipe";

export interface ShellFunction extends Definition<FunctionDefinition> {
  script: ShellScript;
}

/** A stretch of a checked file. */
export interface Site {
  source: SourceFile;
  span: Span;
}

/** Those that parse. To be called through `checked.once`. */
export function shellFunctions({ definitions, store }: CheckedRecipe): ShellFunction[] {
  return definitions.flatMap(({ statement, ...definition }) => {
    if (statement.kind !== "function" || statement.python) return [];
    // What is appended to a Python function is Python, with or without the keyword.
    const script = store.getFlag(definition.name, "python", false) ? undefined : readShell(statement.body.text);
    return script ? { ...definition, statement, script } : [];
  });
}

/** BitBake drops the blanks at the ends of a function's lines, so an offset in its code is not one in the file. */
export function siteOf({ source, statement }: Pick<ShellFunction, "source" | "statement">, { start, end }: Span): Site {
  const lines = new Lines(statement.body.text);
  const inFile = (offset: number): number => {
    const { line, column } = lines.position(offset);
    return source.lines.offset({ line: statement.bodyLine + line - 1, column });
  };
  return { source, span: { start: inFile(start), end: inFile(end) } };
}

export function nameOf({ words }: Command): string {
  return words[0]?.text ?? "";
}

export function isPackageScript({ name }: Pick<Definition, "name">): boolean {
  return /^pkg_(?:pre|post)(?:inst|rm)/.test(name);
}

/** The steps that run in the same shell. */
export function stepsIn(steps: readonly Step[]): Step[] {
  return steps.flatMap((step): Step[] => {
    if (step.kind === "command" || step.kind === "subshell" || step.kind === "function") return [step];
    if (step.kind === "chain") return step.operator.text === "|" ? [] : stepsIn([step.left, step.right]);
    if (step.kind === "if") return stepsIn([...step.condition, ...step.then, ...step.otherwise]);
    return [step, ...stepsIn(step.kind === "not" ? [step.step] : step.body)];
  });
}
