/** Puts into words a value's filter chain, and how the value differs in the recipe's other variants. */
import { filterSteps, type FilterTrace } from "../analysis/filter-steps";
import { historyOf } from "../analysis/history";
import { variantLabel } from "../analysis/labels";
import type { Datastore } from "../datastore/datastore";
import { display, lineOf, wordsOf, type Operation } from "../datastore/model";
import { missingText, otherVariants, type Outcome } from "./frame";
import { entryText, whenText, whereText } from "./history";
import type { Writer } from "./writer";

const MOST_CHARACTERS = 400;

export function filtersSection(writer: Writer, store: Datastore, key: string): string | undefined {
  return writer.list(
    "Filters",
    filterSteps(store, key).map((step) => stepText(writer, store, step, "  ")),
    6,
  );
}

/** `read` gives the value in a variant's store, and the key whose filters belong with it. */
export function variantsSection(
  writer: Writer,
  shown: Outcome,
  read: (store: Datastore) => { outcome: Outcome; key?: string },
): string | undefined {
  const alike = new Map<string, string[]>();
  const shownKey = read(writer.evaluation.store).key ?? "";
  for (const { name, store, skip } of otherVariants(writer)) {
    const { outcome, key } = read(store);
    if (comparable(outcome) === comparable(shown)) continue;
    const steps = key === undefined ? [] : filterSteps(store, key).filter(({ applied }) => applied);
    const chain = steps.flatMap((step) => {
      if (!writer.brief) return `\n  - ${stepText(writer, store, step, "    ")}`;
      return step.kind === "rewrite" ? [] : `\n  - ${stepHead(writer, step)}`;
    });
    if (key !== undefined && chain.length === 0) chain.push(...ownLines(writer, store, key, shownKey));
    const text =
      (missingText(writer, outcome) ?? differenceText(writer, shown, outcome)) + [...new Set(chain)].join("");
    const label = writer.strong(writer.text(variantLabel(name))) + (skip ? " (skipped)" : "");
    alike.set(text, [...(alike.get(text) ?? []), label]);
  }
  return writer.list(
    "Other variants",
    [...alike].map(([text, labels]) => `${labels.join(", ")}: ${text}`),
    4,
  );
}

/** For a function, whose text differs wherever it names a path: the parts that only another variant has, or lacks. */
export function functionVariantsSection(writer: Writer, key: string): string | undefined {
  const { store: ours } = writer.evaluation;
  const items = otherVariants(writer).flatMap(({ name, store }) => {
    const places = (label: string, operations: Operation[]): string[] =>
      operations.length > 0 ? [`${label} ${operations.map(({ origin }) => whereText(writer, origin)).join(", ")}`] : [];
    const parts = [
      ...places("also has", onlyIn(store, key, ours, key)),
      ...places("lacks", onlyIn(ours, key, store, key)),
    ];
    return parts.length > 0 ? `${writer.strong(writer.text(variantLabel(name)))} ${parts.join("; ")}` : [];
  });
  return writer.list("Other variants", items, 4);
}

/** Where no filter explains a difference, the lines that count in the other variant alone may. */
function ownLines(writer: Writer, store: Datastore, key: string, shownKey: string): string[] {
  return onlyIn(store, key, writer.evaluation.store, shownKey)
    .slice(writer.brief ? -2 : 0)
    .map((operation) => `\n  - ${entryText(writer, key, { operation, idle: undefined })}`);
}

/** Python runs once for each variant, so operations are told apart by their places. */
function onlyIn(store: Datastore, key: string, other: Datastore, otherKey: string): Operation[] {
  const effective = (within: Datastore, name: string): Operation[] =>
    historyOf(within, name).flatMap(({ operation, idle }) => (idle || operation.kind === "renameVar" ? [] : operation));
  const line = ({ origin: { place } }: Operation): string => (place ? `${place.file}:${lineOf(place)}` : "");
  const shared = new Set(effective(other, otherKey).map(line));
  return effective(store, key).filter((operation) => operation.origin.place && !shared.has(line(operation)));
}

function comparable({ value, unknown, error }: Outcome): string {
  return unknown ? "unknown" : error ? "error" : value === null ? "unset" : `=${display(value)}`;
}

/** The value, or for a long list in a hover, the words in which it differs. */
function differenceText(writer: Writer, shown: Outcome, { value }: Outcome): string {
  const text = display(value);
  const flat = text.trim().replace(/\s+/g, " ");
  const [ours, theirs] = [new Set(shown.unknown ? [] : wordsOf(shown.value)), new Set(wordsOf(value))];
  const added = [...theirs].filter((word) => !ours.has(word)).join(" ");
  const lacking = [...ours].filter((word) => !theirs.has(word)).join(" ");
  if (!writer.brief || flat.length <= MOST_CHARACTERS || added.length > flat.length / 2) {
    return writer.code(flat === "" ? text : flat, MOST_CHARACTERS);
  }
  const parts = [added && `adds ${writer.code(added)}`, lacking && `lacks ${writer.code(lacking)}`].filter(Boolean);
  return parts.join(", ") || "the same words, in another order or spacing";
}

function stepHead(writer: Writer, { kind, label, operation }: FilterTrace): string {
  if (kind === "rewrite") return "BitBake stores the result with its providers resolved (step: tasks)";
  const when = operation && whenText(writer, operation.origin);
  const where = operation ? ` ${whereText(writer, operation.origin)}${when ? ` — ${when}` : ""}` : "";
  const wrapper = kind === "wrapper" && operation ? ` over ${writer.code(`${operation.key}_NONML`)}` : "";
  return `${writer.code(operation?.unknown ? "…" : label, 100)}${wrapper}${where}`;
}

function stepText(writer: Writer, store: Datastore, step: FilterTrace, indent: string): string {
  const { applied, input, output, problem } = step;
  const state =
    problem !== undefined
      ? ` — ${writer.strong(applied ? "fails:" : "not applied:")} ${writer.text(problem)}`
      : applied
        ? ""
        : ` — ${writer.strong("not applied:")} ${store.context.proposals ? "the chain is broken" : "a preview, since BitBake has no such flag"}`;
  const side = (text: string): string => writer.code(text.trim().replace(/\s+/g, " "), 160);
  const flow =
    input === undefined || output === undefined
      ? []
      : writer.brief
        ? [input === output ? `${side(input)} stays as it is` : `${side(input)} → ${side(output)}`]
        : [`in:  ${side(input)}`, `out: ${side(output)}`];
  // Two blanks end a line in Markdown.
  return [stepHead(writer, step) + state, ...flow].join(`${writer.brief ? "  " : ""}\n${indent}`);
}
