/** The hover of a configuration fragment's name. */
import { posix } from "node:path";
import { contentsOf, fragmentAt, isEnabled } from "../../analysis/fragments";
import { paragraphs, type Writer } from "../../explain/writer";
import type { EvaluatedFile } from "../../workspace/evaluation";
import type { OccurrenceOf } from "./names";

const MOST_STATEMENTS = 8;

export function describeFragment(writer: Writer<EvaluatedFile>, word: OccurrenceOf<"word">): string | undefined {
  const { evaluation, workspace } = writer;
  const fragment = fragmentAt(evaluation, word.statement, word.text);
  if (!fragment) return undefined;
  const { name, file, sets } = fragment;
  const link = file === undefined ? "" : ` · ${writer.link(posix.basename(file), file)}`;
  const title = `Fragment ${writer.strong(writer.code(name))}${isEnabled(evaluation, fragment) ? "" : ", not enabled"}${link}`;
  if (sets) {
    const tried = evaluation.build.trial.forced?.[sets.variable];
    return paragraphs([
      title,
      `It is built in, and sets ${writer.code(`${sets.variable} = "${sets.value}"`)}.`,
      tried !== undefined && writer.aside(`${writer.code(tried)} is being tried in its place.`),
    ]);
  }
  const source = workspace.source(file ?? "");
  const { texts, statements } = contentsOf(evaluation, source);
  const lines = statements.map(({ start, end }) =>
    writer.code(source.text.slice(start, end).replace(/\\\s*\n/g, ""), 120),
  );
  return paragraphs([title, ...texts.map((text) => writer.text(text)), writer.list("It sets", lines, MOST_STATEMENTS)]);
}
