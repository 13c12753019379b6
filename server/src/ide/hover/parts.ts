/** The hovers of a statement's other parts: an override, a class or include, and a word of a list. */
import { posix } from "node:path";
import { expandKey, explainedKey } from "../../analysis/explained-key";
import { historyOf } from "../../analysis/history";
import { EDIT_WORDS, nameOfKey } from "../../analysis/key-parts";
import { variantLabel } from "../../analysis/labels";
import { wordOrigins } from "../../analysis/word-origins";
import { parseKey } from "../../datastore/keys";
import { wordsOf } from "../../datastore/model";
import { allInclusions, type Inclusion } from "../../evaluate/results";
import { explanationText } from "../../explain/explain";
import { notices, otherVariants, title } from "../../explain/frame";
import { EDIT_HELP, helpText } from "../../explain/help";
import { idleText } from "../../explain/history";
import { optionText } from "../../explain/options";
import { originText, removalText } from "../../explain/words";
import { paragraphs, type Writer } from "../../explain/writer";
import type { EvaluatedFile } from "../../workspace/evaluation";
import type { OccurrenceOf } from "./names";

export function describeOverride(
  writer: Writer<EvaluatedFile>,
  { name: written, key }: OccurrenceOf<"override">,
): string {
  const { store } = writer.evaluation;
  const { separator } = store.context.dialect;
  const name = expandKey(store, written);
  const overrides = store.overrides();
  const parts = explainedKey(store, key, false).split(separator).slice(1);
  const isPart = parts.includes(name) || parts.includes(store.text("MLPREFIX") + name);
  // A package's name and `append` are parts of the key, with nothing to say apart from it.
  const help = EDIT_WORDS.includes(name) ? EDIT_HELP[name] : undefined;
  if (help !== undefined || (isPart && !overrides.has(name))) {
    const remark = help && helpText(writer, separator + name, help);
    return explanationText(writer, { kind: "variable", key, exact: false }, [remark]);
  }
  const { unknown } = store.read("OVERRIDES");
  const active = overrides.has(name);
  const origin = wordOrigins(store, "OVERRIDES", /[^:\s]+/g).words.find(({ word }) => word === name);
  const task =
    name.startsWith("task-") && `only while ${writer.code(name.replace("task", "do").replaceAll("-", "_"))} runs`;
  const verdict = active
    ? `${writer.strong("Active")}${origin ? `, from ${originText(writer, origin)}` : ""}.`
    : unknown
      ? `${writer.strong("Not known:")} ${writer.text(unknown.reason)}.`
      : `${writer.strong("Not active")}${task ? ` here: it is active ${task}` : ""}.`;
  const differing = otherVariants(writer)
    .filter(({ store: other }) => !unknown && other.overrides().has(expandKey(other, written)) !== active)
    .map((variant) => writer.text(variantLabel(variant.name)));
  return paragraphs([
    `Override ${title(writer, name)}`,
    verdict,
    differing.length > 0 && `It is ${active ? "not active" : "active"} in: ${differing.join(", ")}.`,
    !unknown && `OVERRIDES, of which later ones win: ${writer.code(overrides.names.filter(Boolean).join(" "), 600)}`,
    ...notices(writer),
  ]);
}

export function describeInclusion(
  writer: Writer<EvaluatedFile>,
  { name, statement }: OccurrenceOf<"class" | "include">,
): string | undefined {
  const { store, variant, configuration } = writer.evaluation;
  const all = allInclusions([...configuration.log.inclusions, ...(variant?.inclusions ?? [])]);
  const own = all.filter(({ from }) => from?.statement === statement);
  const wanted = wordsOf(store.attempt(() => store.expand(name)).value);
  const alone = statement.kind === "directive" && statement.words.length === 1;
  const found = alone ? own : own.filter((inclusion) => wanted.includes(inclusion.name));
  const sections = found.map(({ file, repeated, step, children }) => {
    const first = repeated ? all.find((other) => other.file === file && !other.repeated)?.from : undefined;
    const read = children.filter((child) => !child.repeated).map((child) => fileLink(writer, child));
    return paragraphs([
      writer.path(file),
      repeated &&
        `It had been inherited already${first ? `, at ${writer.place(first)}` : ""}, so it is not read again.`,
      step === "deferred inherits" && "It is deferred: read after the recipe and its bbappends.",
      read.length > 0 && `It reads ${read.join(", ")}.`,
    ]);
  });
  return sections.length > 0 ? paragraphs(sections) : undefined;
}

function fileLink(writer: Writer<EvaluatedFile>, { file }: Inclusion): string {
  return writer.link(posix.basename(file), file);
}

export function describeOption(
  writer: Writer<EvaluatedFile>,
  { text, statement }: OccurrenceOf<"word">,
): string | undefined {
  const { store } = writer.evaluation;
  if (statement.kind !== "assignment" || statement.flag) return undefined;
  return nameOfKey(statement.key.text, store) === "PACKAGECONFIG" ? optionText(writer, store, text) : undefined;
}

/** Speaks only where a word does not simply end up in the value as it is written. */
export function describeWord(
  writer: Writer<EvaluatedFile>,
  { text, statement }: OccurrenceOf<"word">,
): string | undefined {
  if (statement.kind !== "assignment" || statement.flag) return undefined;
  const { store } = writer.evaluation;
  const key = explainedKey(store, statement.key.text, false);
  const name = writer.code(key);
  const entry = historyOf(store, key).findLast(({ operation }) => operation.origin.place?.statement === statement);
  if (!entry) return undefined;
  if (entry.idle)
    return paragraphs([`This line has no effect on ${name}: ${idleText(writer, entry.idle)}.`, ...notices(writer)]);
  if (store.read(key).unknown) return undefined;

  const spellings = wordsOf(store.attempt(() => store.copy().expand(text)).value);
  const { words, removed } = wordOrigins(store, key);
  const gone = removed.filter(({ word }) => spellings.includes(word));
  if (parseKey(entry.operation.key, store.context.dialect.separator).edit?.kind === "remove") {
    const lines = gone.map(
      (origin) => `Takes ${writer.code(origin.word)} out of ${name}. It came from ${originText(writer, origin)}.`,
    );
    return paragraphs([...new Set(lines)]) || `${name} has no ${writer.code(text)} to remove.`;
  }
  const changed = words.filter(({ operation, was }) => operation === entry.operation && spellings.includes(was ?? ""));
  const lines = [
    ...gone.map(({ word, by }) => `${writer.code(word)} is removed from ${name} by ${removalText(writer, by, word)}.`),
    ...changed.map(({ word }) => `In ${name} it becomes ${writer.code(word)}.`),
  ];
  return paragraphs([...new Set(lines)]) || undefined;
}
