/** Finds the line of the checked files at which to show trouble that may lie elsewhere. */
import { lineOf, type Place } from "../datastore/model";
import type { Inclusion, Problem } from "../evaluate/results";
import type { SourceFile } from "../syntax/reader";
import type { Assignment, Span } from "../syntax/statements";
import type { Workspace } from "../workspace/workspace";
import type { CheckedRecipe } from "./checked-recipe";
import type { Report } from "./rule";
import { relatedAt, replacement } from "./wording";

export type Trouble = Pick<Problem, "message" | "places" | "span" | "rewrite">;

/** At the innermost place in `sources`. Without those, at the innermost in any metadata file. */
export function blameWithin(
  workspace: Workspace,
  sources: readonly SourceFile[] | undefined,
  trouble: Trouble,
): Report | undefined {
  const place = trouble.places.find(
    ({ file, statement }) => statement && (sources?.some(({ path }) => path === file) ?? true),
  );
  if (!place) return undefined;
  const source = workspace.source(place.file);
  const narrowed = place === trouble.places[0] ? trouble.span?.(place) : undefined;
  const report = reportAt(workspace, source, narrowed ?? spanOf(source, place), trouble, place);
  return narrowed && trouble.rewrite ? { ...report, fixes: [replacement(narrowed, trouble.rewrite)] } : report;
}

/**
 * The same, but trouble in a class is still seen in the recipe: at an assignment that the message speaks of, else at
 * the line that brought the class in, else at the top.
 */
export function blameRecipe(
  { workspace, sources, assignments, recipe }: CheckedRecipe,
  inclusions: readonly Inclusion[],
  trouble: Trouble,
): Report | undefined {
  const direct = blameWithin(workspace, sources, trouble);
  if (direct) return direct;
  const outermost = trouble.places.at(-1)?.file;
  const inClass = outermost === undefined || /\.(?:bbclass|conf|py)$/.test(outermost);
  for (const { source, statement, name } of inClass ? assignments : []) {
    const span = wordInMessage(source, statement, trouble.message);
    if (span) return reportAt(workspace, source, span, trouble);
    if (name.length > 2 && trouble.message.split(/\W+/).includes(name)) {
      const better = assignments.some((other) => wordInMessage(other.source, other.statement, trouble.message));
      if (!better) return reportAt(workspace, source, statement.key, trouble);
    }
  }
  const places = [...trouble.places, ...trouble.places.flatMap(({ file }) => includers(inclusions, file) ?? [])];
  const main = sources.find(({ path }) => path === recipe.file);
  return (
    blameWithin(workspace, sources, { ...trouble, places }) ??
    (main && reportAt(workspace, main, firstLine(main), trouble))
  );
}

/** The statements that led to a file, innermost first. */
export function includers(inclusions: readonly Inclusion[], file: string): Place[] | undefined {
  for (const inclusion of inclusions) {
    const inner = inclusion.file === file ? [] : includers(inclusion.children, file);
    if (inner) return inclusion.from ? [...inner, inclusion.from] : inner;
  }
  return undefined;
}

/** A line of metadata says more than one in the Python library that it called. */
export function innermostOf({ places }: Trouble): Place | undefined {
  return places.find(({ statement }) => statement) ?? places[0];
}

/** For a finding about a whole file: the first line that is no comment. */
export function firstLine({ lines, statements }: SourceFile): Span {
  return lines.trimmedSpan(statements[0]?.line ?? 1);
}

export function spanOf(source: SourceFile, place: Place): Span {
  const { statement, offset } = place;
  if (statement?.kind !== "assignment" || offset > 0) return source.lines.trimmedSpan(lineOf(place));
  return statement.line === statement.endLine ? statement : statement.key;
}

function reportAt(workspace: Workspace, source: SourceFile, span: Span, trouble: Trouble, shown?: Place): Report {
  const innermost = innermostOf(trouble);
  return {
    source,
    span,
    message: trouble.message,
    cause: innermost ? `${innermost.file}:${lineOf(innermost)}` : trouble.message,
    related: innermost === shown ? [] : relatedAt(workspace, innermost, "It happens here."),
  };
}

/** A word that is distinctive enough to tell that the message is about it, such as a URL. */
function wordInMessage({ text }: SourceFile, { value }: Assignment, message: string): Span | undefined {
  for (const { 0: word, index } of text.slice(value.start, value.end).matchAll(/[^\s\\]{6,}/g)) {
    const [start = ""] = word.split(/\$\{|;/);
    if (start.length >= 6 && /[:/]/.test(start) && message.includes(start))
      return { start: value.start + index, end: value.start + index + word.length };
  }
  return undefined;
}
