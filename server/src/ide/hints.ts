/** Inlay hints: the value after an expansion or, in shell code, at the end of its line. */
import { assignmentHistory } from "../analysis/assignments";
import { inclusionsOf } from "../analysis/evaluation-facts";
import type { Position, Range } from "../analysis/locations";
import { inSlices, type Search } from "../analysis/texts";
import type { Datastore } from "../datastore/datastore";
import { lineOf, type Place } from "../datastore/model";
import { visible } from "../explain/markdown";
import { findExpansions } from "../syntax/expansions";
import type { Assignment, Directive, Span, Statement } from "../syntax/statements";
import { evaluateFile, type EvaluatedFile } from "../workspace/evaluation";
import type { Workspace } from "../workspace/workspace";

export interface Hint {
  position: Position;
  label: string;
  /** The values in full, where the label is only a part of them. Both are plain text. */
  whole: string | undefined;
}

interface Shown {
  offset: number;
  value: string;
  /** The expansion, where the hint does not stand right after it. */
  written?: string;
}

const MOST_LABEL = 30;
const MOST_OF_A_LINE = 2;
const MOST_WHOLE = 1000;

export function* inlayHints(workspace: Workspace, { file, range }: { file: string; range: Range }): Search<Hint[]> {
  if (workspace.settings.section.inlayHints === false) return [];
  const evaluated = evaluateFile(workspace, file);
  const { source, unused, recipe } = evaluated;
  if (unused && !recipe) return [];
  const wanted = { start: source.lines.offset(range.start), end: source.lines.offset(range.end) };
  const inRange = (offset: number): boolean => wanted.start <= offset && offset <= wanted.end;
  const statements = source.statements.filter(({ start, end }) => start <= wanted.end && wanted.start <= end);
  const shown: Shown[] = [];
  const values = new Map<string, string | undefined>();
  yield* inSlices(statements, (statement) => {
    if (statement.kind === "directive") shown.push(...filesRead(evaluated, statement));
    else if (statement.kind === "assignment" && statement.operator === ":=")
      shown.push(...atThatTime(evaluated, statement));
    else {
      // Among a command's words, a hint would read as one of them.
      const apart = statement.kind === "function";
      for (const { start, end } of expansionsIn(evaluated, statement)) {
        const offset = apart ? source.lines.trimmedSpan(source.lines.position(end).line).end : end;
        if (!inRange(offset)) continue;
        const text = source.text.slice(start, end).replace(/\\[ \t]*(?:\r\n?|\n)/g, "");
        const value = values.has(text) ? values.get(text) : valueOf(evaluated.store, text);
        values.set(text, value);
        if (value !== undefined) shown.push({ offset, value, written: apart ? text : undefined });
      }
    }
  });
  const work = evaluated.store.text("WORKDIR");
  const byOffset = new Map<number, Shown[]>();
  for (const found of shown.filter(({ offset, value }) => inRange(offset) && isTelling(value))) {
    const others = byOffset.get(found.offset) ?? [];
    if (!others.some(({ value }) => value === found.value)) byOffset.set(found.offset, [...others, found]);
  }
  return [...byOffset].map(([offset, group]) => ({ position: source.lines.position(offset), ...wording(group, work) }));
}

/** An empty value says nothing, and `None` is what Python makes of a value that is missing. */
function isTelling(value: string): boolean {
  return /[^\s"']/.test(value) && !/\$\{|\bNone\b/.test(value);
}

function wording(group: Shown[], work: string): Omit<Hint, "position"> {
  const flat = ({ value }: Shown): string =>
    visible(value.slice(0, MOST_WHOLE).replace(/\s+/g, " ").trim()) + (value.length > MOST_WHOLE ? "…" : "");
  const labels = group.slice(0, MOST_OF_A_LINE).map((found) => shortened(flat(found), work));
  const label = [...labels, ...(group.length > MOST_OF_A_LINE ? ["…"] : [])].join(" · ");
  const whole = group.map((found) => (found.written ? `${visible(found.written)}: ` : "") + flat(found)).join("\n");
  return { label, whole: whole === label ? undefined : whole };
}

/** The outermost ones. Those that touch, as in `${D}${bindir}`, count as one. Python's own text is never expanded. */
function expansionsIn({ source }: EvaluatedFile, statement: Statement): Span[] {
  const shell = statement.kind === "function" && !statement.python ? statement.body : undefined;
  const part = statement.kind === "assignment" ? statement.value : shell;
  if (!part) return [];
  const spans: Span[] = [];
  for (const found of findExpansions(source.text.slice(part.start, part.end))) {
    const [start, end] = [part.start + found.start, part.start + found.end];
    const last = spans.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else if (!shell || !/^\s*#/.test(source.lines.lineText(source.lines.position(start).line)))
      spans.push({ start, end });
  }
  return spans;
}

function valueOf(store: Datastore, text: string): string | undefined {
  // Inline Python may write to the datastore.
  const { value, unknown } = store.attempt(() => (text.includes("${@") ? store.copy() : store).expand(text));
  return typeof value === "string" && !unknown ? value : undefined;
}

/** `:=` expands at once, and its variables may have changed since, as THISDIR always has. */
function atThatTime(evaluated: EvaluatedFile, statement: Assignment): Shown[] {
  const operation = assignmentHistory(evaluated.store, statement.key.text).findLast(
    ({ kind, origin }) => kind === ":=" && standsAt(evaluated, origin.place, statement),
  );
  const value = operation?.unknown ? undefined : operation?.expanded;
  return value !== undefined && statement.value.text.includes("${") ? [{ offset: statement.end, value }] : [];
}

/** The same holds for `require` and `inherit`, so the hint says what was really read. */
function filesRead(evaluated: EvaluatedFile, statement: Directive): Shown[] {
  const computed = statement.words.findLast(({ text }) => text.includes("${"));
  if (!computed) return [];
  const names = inclusionsOf(evaluated)
    .filter(
      ({ from, name }) => standsAt(evaluated, from, statement) && !statement.words.some(({ text }) => text === name),
    )
    .map(({ name }) => name);
  return names.length > 0 ? [{ offset: computed.end, value: [...new Set(names)].join(" ") }] : [];
}

function standsAt({ source }: EvaluatedFile, place: Place | undefined, { line }: Statement): boolean {
  return place?.file === source.path && lineOf(place) === line;
}

/** A path is told by its end, and anything else by its start. */
function shortened(value: string, work: string): string {
  if (value.length <= MOST_LABEL) return value;
  const letters = Array.from(value);
  if (!/^\/\S*$/.test(value)) return `${letters.slice(0, MOST_LABEL - 1).join("")}…`;
  const own = work !== "" && value.startsWith(`${work}/`) ? value.slice(work.length) : value;
  if (own.length < MOST_LABEL) return `…${own}`;
  return `…${letters
    .slice(1 - MOST_LABEL)
    .join("")
    .replace(/^[^/]+(?=\/.)/, "")}`;
}
