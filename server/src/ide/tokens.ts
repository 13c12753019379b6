/** Semantic tokens: the colours that take evaluation to know, such as which command is a function of the metadata. */
import { EDIT_WORDS } from "../analysis/key-parts";
import { rangeOf, type Range } from "../analysis/locations";
import { occurrencesIn, type Occurrence } from "../analysis/occurrences";
import { isWrite } from "../analysis/referents";
import { inSlices, type Search } from "../analysis/texts";
import { evaluateFile, type EvaluatedFile } from "../workspace/evaluation";
import type { Workspace } from "../workspace/workspace";

export interface Token {
  /** Within one line. */
  range: Range;
  kind: "variable" | "function" | "class" | "flag" | "operation" | "override" | "package";
  write: boolean;
}

/** In order, and none overlaps another. */
export function* semanticTokens(workspace: Workspace, { file }: { file: string }): Search<Token[]> {
  const evaluated = evaluateFile(workspace, file);
  const { source, store } = evaluated;
  const packages = new Set(store.words("PACKAGES"));
  const tokens: Token[] = [];
  let end = 0;
  yield* inSlices(source.statements, (statement) => {
    for (const occurrence of occurrencesIn(source, statement, store).sort((a, b) => a.start - b.start)) {
      const kind = kindOf(evaluated, occurrence, packages);
      // A name with an expansion in it leaves the colour to the names inside.
      if (!kind || occurrence.start < end || !/^[^\s$]+$/.test(source.text.slice(occurrence.start, occurrence.end)))
        continue;
      tokens.push({ range: rangeOf(source, occurrence), kind, write: isWrite(occurrence) });
      end = occurrence.end;
    }
  });
  return tokens;
}

function kindOf({ store }: EvaluatedFile, occurrence: Occurrence, packages: Set<string>): Token["kind"] | undefined {
  const { statement } = occurrence;
  const isCallable = (name: string): boolean => store.isFunction(name) || store.getFlag(name, "task", false) !== null;
  switch (occurrence.kind) {
    case "variable": {
      if (occurrence.syntax === "shell") return undefined;
      const defines = occurrence.syntax === "key" && (statement.kind === "function" || statement.kind === "def");
      return defines || isCallable(occurrence.name) ? "function" : "variable";
    }
    case "function":
    case "call":
      return statement.kind === "directive" || store.isFunction(occurrence.name) ? "function" : undefined;
    case "task":
      return "function";
    case "word":
      return /^(?:pre|post)funcs$|deptask$/.test(("flag" in statement && statement.flag?.text) || "") &&
        isCallable(occurrence.text)
        ? "function"
        : undefined;
    case "override":
      if (EDIT_WORDS.includes(occurrence.name)) return "operation";
      return packages.has(occurrence.name) ? "package" : "override";
    case "class":
    case "flag":
      return occurrence.kind;
    case "include":
    case "expression":
      return undefined;
  }
}
