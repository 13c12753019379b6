/** The hover: finds what stands under the cursor, and lets the providers for that kind of thing describe it. */
import { rangeOf, type Cursor, type Range } from "../../analysis/locations";
import { occurrencesAt, type Occurrence } from "../../analysis/occurrences";
import { fileEntryAt } from "../../analysis/recipe/file-entries";
import { explanationText } from "../../explain/explain";
import { Writer, splitLinks, type WriterOptions, type TextLink, type Topic } from "../../explain/writer";
import { statementAt } from "../../syntax/reader";
import { evaluateFile, type EvaluatedFile } from "../../workspace/evaluation";
import type { Workspace } from "../../workspace/workspace";
import { describeDependency } from "./dependency";
import { describeFileEntry } from "./file-entry";
import { describeSyntax } from "./language";
import { describeFragment } from "./fragment";
import { describeCall, describeExpression, describeFlag, describeFunction, describeVariable } from "./names";
import { describeInclusion, describeOption, describeOverride, describeWord } from "./parts";
import { describeTask, describeTaskKey } from "./task";

export interface Hover {
  /** Its links hold marks, for `withUris`. */
  markdown: string;
  files: string[];
  range: Range;
}

/** Gives one section of Markdown, or nothing. */
type Provider<Kind extends Occurrence["kind"]> = (
  writer: Writer<EvaluatedFile>,
  occurrence: Occurrence & { kind: Kind },
) => string | undefined;

/** Every provider of a kind adds its section. The innermost occurrence that gets any is the one shown. */
const PROVIDERS: { [Kind in Occurrence["kind"]]: Provider<Kind>[] } = {
  variable: [describeVariable, describeTaskKey],
  flag: [describeFlag],
  override: [describeOverride],
  expression: [describeExpression],
  function: [describeFunction, describeTask],
  task: [describeTask, describeFunction],
  call: [describeCall],
  class: [describeInclusion],
  include: [describeInclusion],
  word: [describeFragment, describeWord, describeOption, describeDependency],
};

export function hover(workspace: Workspace, { file, position, ...options }: Cursor & WriterOptions): Hover | undefined {
  const source = workspace.source(file);
  const offset = source.lines.offset(position);
  const statement = statementAt(source, offset);
  if (!statement) return undefined;
  const writer = new Writer(evaluateFile(workspace, file), options);
  const syntax = describeSyntax(writer, source, statement, offset);
  if (syntax) return { markdown: syntax.markdown, files: [], range: rangeOf(source, syntax) };
  const entry = fileEntryAt(source, offset);
  for (const occurrence of occurrencesAt(source, offset, writer.evaluation.store)) {
    const providers = PROVIDERS[occurrence.kind] as Provider<Occurrence["kind"]>[];
    // An entry is a word of its own, or a string in a `${@...}`.
    const holdsEntry = entry && occurrence.start <= entry.start && entry.end <= occurrence.end;
    const sections = [
      holdsEntry ? describeFileEntry(writer, entry) : undefined,
      ...providers.map((provider) => provider(writer, occurrence)),
    ].filter((section) => section !== undefined);
    if (sections.length === 0) continue;
    return { markdown: sections.join("\n\n---\n\n"), files: writer.files, range: rangeOf(source, occurrence) };
  }
  return undefined;
}

/** What a hover says, as plain text with nothing folded. */
export function fullView(
  workspace: Workspace,
  { file, topic }: { file: string; topic: Topic },
): { text: string; links: TextLink[]; files: string[] } {
  const writer = new Writer(evaluateFile(workspace, file), { medium: "view", allVariants: true });
  return { ...splitLinks(`${explanationText(writer, topic)}\n`), files: writer.files };
}
