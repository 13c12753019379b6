/** The stretches of a file that can be folded. */
import type { SourceFile } from "../syntax/reader";
import type { Workspace } from "../workspace/workspace";

export interface Fold {
  first: number;
  last: number;
  kind?: "comment" | "imports";
}

export function folding(workspace: Workspace, { file }: { file: string }): Fold[] {
  const source = workspace.source(file);
  const { lines, statements, comments } = source;
  const folds = statements.flatMap(({ kind, line, endLine }): Fold[] => {
    // A closing brace or quote on a line of its own stays in sight.
    const last = kind !== "def" && /^["'}]$/.test(lines.lineText(endLine).trim()) ? endLine - 1 : endLine;
    return [{ first: line, last }, ...(kind === "function" || kind === "def" ? blocks(source, line + 1, last) : [])];
  });
  const imports = statements.filter(
    (statement) =>
      statement.kind === "directive" &&
      /^(?:in|require)/.test(statement.keyword) &&
      statement.line === statement.endLine,
  );
  return [
    ...folds,
    ...runs(
      comments.map(({ start }) => lines.position(start).line),
      "comment",
    ),
    ...runs(
      imports.map(({ line }) => line),
      "imports",
    ),
  ]
    .filter(({ first, last }) => last > first)
    .sort((a, b) => a.first - b.first);
}

/** By indentation, which serves shell and Python alike, finished or not. */
function blocks({ lines }: SourceFile, first: number, last: number): Fold[] {
  const folds: Fold[] = [];
  const open: { indent: number; fold: Fold }[] = [];
  for (let line = first; line <= last; line++) {
    const indent = lines.lineText(line).replaceAll("\t", "        ").search(/\S/);
    if (indent < 0) continue;
    while ((open.at(-1)?.indent ?? -1) >= indent) open.pop();
    for (const { fold } of open) fold.last = line;
    const fold = { first: line, last: line };
    open.push({ indent, fold });
    folds.push(fold);
  }
  return folds;
}

function runs(lines: number[], kind: Fold["kind"]): Fold[] {
  const folds: Fold[] = [];
  for (const line of lines) {
    const open = folds.at(-1);
    if (open?.last === line - 1) open.last = line;
    else folds.push({ first: line, last: line, kind });
  }
  return folds;
}
