/** The hovers of a statement's other parts: an override, a class or include, and a word of a list. */
import { posix } from "node:path";
import { parseKey } from "../../datastore/keys";
import { wordsOf } from "../../datastore/model";
import { allInclusions, type Inclusion } from "../../evaluate/results";
import { isWithin } from "../../host/paths";
import { explanationText } from "../../explain/explain";
import { notices, otherVariants, title, variantLabel } from "../../explain/frame";
import { idleText } from "../../explain/history";
import { originText, removalText } from "../../explain/words";
import { expandKey, explainedKey } from "../../analysis/explained-key";
import { historyOf } from "../../analysis/history";
import type { OccurrenceOf } from "./names";
import { paragraphs, type Page } from "../../explain/writer";
import { wordOrigins } from "../../analysis/word-origins";

export function describeOverride(page: Page, { name: written, key }: OccurrenceOf<"override">): string {
  const { store } = page.context;
  const { separator } = store.context.dialect;
  const name = expandKey(store, written);
  const overrides = store.overrides();
  const parts = explainedKey(store, key, false).split(separator).slice(1);
  const isPart = parts.includes(name) || parts.includes(store.text("MLPREFIX") + name);
  // A package's name and `append` are parts of the key, with nothing to say apart from it.
  if (["append", "prepend", "remove"].includes(name) || (isPart && !overrides.has(name))) {
    return explanationText(page, { kind: "variable", key, exact: false });
  }
  const { unknown } = store.read("OVERRIDES");
  const active = overrides.has(name);
  const origin = wordOrigins(store, "OVERRIDES", /[^:\s]+/g).words.find(({ word }) => word === name);
  const task =
    name.startsWith("task-") && `only while ${page.code(name.replace("task", "do").replaceAll("-", "_"))} runs`;
  const verdict = active
    ? `${page.strong("Active")}${origin ? `, from ${originText(page, origin)}` : ""}.`
    : unknown
      ? `${page.strong("Not known:")} ${page.text(unknown.reason)}.`
      : `${page.strong("Not active")}${task ? ` here: it is active ${task}` : ""}.`;
  const differing = otherVariants(page)
    .filter(({ store: other }) => !unknown && other.overrides().has(expandKey(other, written)) !== active)
    .map((variant) => page.text(variantLabel(variant.name)));
  return paragraphs([
    `Override ${title(page, name)}`,
    verdict,
    differing.length > 0 && `It is ${active ? "not active" : "active"} in: ${differing.join(", ")}.`,
    !unknown && `OVERRIDES, of which later ones win: ${page.code(overrides.names.filter(Boolean).join(" "), 600)}`,
    ...notices(page),
  ]);
}

export function describeInclusion(
  page: Page,
  { name, statement }: OccurrenceOf<"class" | "include">,
): string | undefined {
  const { store, variant, configuration } = page.context;
  const all = allInclusions([...configuration.log.inclusions, ...(variant?.inclusions ?? [])]);
  const own = all.filter(({ from }) => from?.statement === statement);
  const wanted = wordsOf(store.attempt(() => store.expand(name)).value);
  const alone = statement.kind === "directive" && statement.words.length === 1;
  const found = alone ? own : own.filter((inclusion) => wanted.includes(inclusion.name));
  const sections = found.map(({ file, repeated, step, children }) => {
    const first = repeated ? all.find((other) => other.file === file && !other.repeated)?.from : undefined;
    const read = children.filter((child) => !child.repeated).map((child) => fileLink(page, child));
    return paragraphs([
      page.link(isWithin(page.workspace.root, file) ? posix.relative(page.workspace.root, file) : file, file),
      repeated && `It had been inherited already${first ? `, at ${page.place(first)}` : ""}, so it is not read again.`,
      step === "deferred inherits" && "It is deferred: read after the recipe and its bbappends.",
      read.length > 0 && `It reads ${read.join(", ")}.`,
    ]);
  });
  return sections.length > 0 ? paragraphs(sections) : undefined;
}

function fileLink(page: Page, { file }: Inclusion): string {
  return page.link(posix.basename(file), file);
}

/** Speaks only where a word does not simply end up in the value as it is written. */
export function describeWord(page: Page, { text, statement }: OccurrenceOf<"word">): string | undefined {
  if (statement.kind !== "assignment" || statement.flag) return undefined;
  const { store } = page.context;
  const key = explainedKey(store, statement.key.text, false);
  const name = page.code(key);
  const entry = historyOf(store, key).findLast(({ operation }) => operation.origin.place?.statement === statement);
  if (!entry) return undefined;
  if (entry.idle)
    return paragraphs([`This line has no effect on ${name}: ${idleText(page, entry.idle)}.`, ...notices(page)]);
  if (store.read(key).unknown) return undefined;

  const spellings = wordsOf(store.attempt(() => store.copy().expand(text)).value);
  const { words, removed } = wordOrigins(store, key);
  const gone = removed.filter(({ word }) => spellings.includes(word));
  if (parseKey(entry.operation.key, store.context.dialect.separator).edit?.kind === "remove") {
    const lines = gone.map(
      (origin) => `Takes ${page.code(origin.word)} out of ${name}. It came from ${originText(page, origin)}.`,
    );
    return paragraphs([...new Set(lines)]) || `${name} has no ${page.code(text)} to remove.`;
  }
  const changed = words.filter(({ operation, was }) => operation === entry.operation && spellings.includes(was ?? ""));
  const lines = [
    ...gone.map(({ word, by }) => `${page.code(word)} is removed from ${name} by ${removalText(page, by, word)}.`),
    ...changed.map(({ word }) => `In ${name} it becomes ${page.code(word)}.`),
  ];
  return paragraphs([...new Set(lines)]) || undefined;
}
