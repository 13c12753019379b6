/** The ever larger units around a position, for "expand selection". */
import { rangeOf, type Position, type Range } from "../analysis/locations";
import { occurrencesAt } from "../analysis/occurrences";
import { pythonEnclosingSpans } from "../syntax/code";
import { findExpansions, splitWords } from "../syntax/expansions";
import { statementAt, type SourceFile } from "../syntax/reader";
import { contains, type Span, type Statement } from "../syntax/statements";
import type { Workspace } from "../workspace/workspace";

/** For each position, from the innermost out. */
export function selectionRanges(
  workspace: Workspace,
  { file, positions }: { file: string; positions: Position[] },
): Range[][] {
  const source = workspace.source(file);
  return positions.map((position) => {
    const offset = source.lines.offset(position);
    const statement = statementAt(source, offset);
    const candidates = [
      ...occurrencesAt(source, offset),
      ...(statement ? partsOf(source, statement, offset) : []),
      source.lines.trimmedSpan(position.line),
      { start: 0, end: source.text.length },
    ].filter((span) => contains(span, offset));
    const nested: Span[] = [];
    for (const span of candidates.sort((a, b) => a.end - a.start - (b.end - b.start))) {
      const inner = nested.at(-1);
      const grows =
        !inner ||
        (contains(span, inner.start) && contains(span, inner.end) && span.end - span.start > inner.end - inner.start);
      if (grows) nested.push(span);
    }
    return nested.map((span) => rangeOf(source, span));
  });
}

function partsOf({ text }: SourceFile, statement: Statement, offset: number): Span[] {
  const within = ({ start, end }: Span, find: (text: string, offset: number) => Span[]): Span[] =>
    start <= offset && offset <= end
      ? find(text.slice(start, end), offset - start).map((span) => ({
          start: start + span.start,
          end: start + span.end,
        }))
      : [];
  const inline = within(statement, (whole) => findExpansions(whole).filter(({ kind }) => kind === "python")).flatMap(
    ({ start, end }) => within({ start: start + 3, end: end - 1 }, pythonEnclosingSpans),
  );
  const spans: Span[] = [statement, ...inline];
  if ("key" in statement && statement.key) spans.push(statement.key);
  if (statement.kind === "directive") spans.push(statement.argument);
  if (statement.kind === "assignment") {
    const { key, flag, value } = statement;
    spans.push(value, { start: value.start - 1, end: value.end + 1 });
    if (flag) spans.push({ start: key.start, end: flag.end + 1 });
  }
  if (statement.kind === "function" || statement.kind === "def") {
    const python = statement.kind === "def" || statement.python;
    spans.push(statement.body, ...within(statement.body, python ? pythonEnclosingSpans : splitWords));
  }
  return spans;
}
