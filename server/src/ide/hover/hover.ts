/** The hover: finds what stands under the cursor, and lets the providers for that kind of thing describe it. */
import { statementAt } from "../../syntax/reader";
import type { Workspace } from "../../workspace/workspace";
import { describeDependency } from "./dependency";
import { explanationText } from "../../explain/explain";
import { describeCall, describeExpression, describeFlag, describeFunction, describeVariable } from "./names";
import { describeInclusion, describeOverride, describeWord } from "./parts";
import { describeTask, describeTaskKey } from "./task";
import { rangeOf, type Cursor, type Range } from "../../analysis/locations";
import { occurrencesAt, type Occurrence } from "../../analysis/occurrences";
import { Page, splitLinks, type PageOptions, type TextLink, type Topic } from "../../explain/writer";

export interface Hover {
  /** Its links hold marks, for `withUris`. */
  markdown: string;
  files: string[];
  range: Range;
}

/** Gives one section of Markdown, or nothing. */
type Provider<Kind extends Occurrence["kind"]> = (
  page: Page,
  occurrence: Occurrence & { kind: Kind },
) => string | undefined;

/** Every provider of a kind adds its section. The innermost occurrence that gets any is the one shown. */
const PROVIDERS: { [Kind in Occurrence["kind"]]: Provider<Kind>[] } = {
  variable: [describeTaskKey, describeVariable],
  flag: [describeFlag],
  override: [describeOverride],
  expression: [describeExpression],
  function: [describeTask, describeFunction],
  task: [describeTask, describeFunction],
  call: [describeCall],
  class: [describeInclusion],
  include: [describeInclusion],
  word: [describeWord, describeDependency],
};

export function hover(workspace: Workspace, { file, position, ...options }: Cursor & PageOptions): Hover | undefined {
  const source = workspace.source(file);
  const offset = source.lines.offset(position);
  if (!statementAt(source, offset)) return undefined;
  const page = new Page(workspace, source.path, workspace.context(source.path), options);
  for (const occurrence of occurrencesAt(source, offset, page.context.store)) {
    const providers = PROVIDERS[occurrence.kind] as Provider<Occurrence["kind"]>[];
    const sections = providers.flatMap((provider) => provider(page, occurrence) ?? []);
    if (sections.length === 0) continue;
    return { markdown: sections.join("\n\n---\n\n"), files: page.files, range: rangeOf(source, occurrence) };
  }
  return undefined;
}

/** What a hover says, as plain text with nothing folded. */
export function fullView(
  workspace: Workspace,
  { file, topic }: { file: string; topic: Topic },
): { text: string; links: TextLink[]; files: string[] } {
  const { path } = workspace.source(file);
  const page = new Page(workspace, path, workspace.context(path), { medium: "view", allVariants: true });
  return { ...splitLinks(`${explanationText(page, topic)}\n`), files: page.files };
}
