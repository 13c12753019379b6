/** Explains a variable, function, flag or expression: for the hover, the full view and `bblens getvar` alike. */
import { explainedKey } from "../analysis/explained-key";
import { flagHistoryOf, historyOf } from "../analysis/history";
import { duringTask } from "../analysis/recipe/task-script";
import { compositionOf, writtenComposition } from "../analysis/rewrites";
import { wordOrigins } from "../analysis/word-origins";
import type { Datastore } from "../datastore/datastore";
import { isFilterFlag } from "../datastore/filters";
import { display, isTruthy, type Piece } from "../datastore/model";
import { dependentsText } from "./dependents";
import { missingText, notices, storeFor, title, valueSection, type Outcome } from "./frame";
import { flagHelp, helpText } from "./help";
import { entryText, historySection } from "./history";
import { meaningText } from "./meaning";
import { optionsSection, optionText } from "./options";
import { bodyBlock, scriptSection } from "./script";
import { filtersSection, functionVariantsSection, variantsSection } from "./variants";
import { wordsSection } from "./words";
import { paragraphs, type Writer, type Topic } from "./writer";

/** The title and the value, then all that is said about them. */
export interface Explanation {
  title: string;
  value: string;
  details: (string | undefined)[];
}

const MOST_BODY_LINES = 18;
const ONE_LINE = 80;

/** `remarks` are about the place that was asked at, and stand right below the value. */
export function explanationText(writer: Writer, topic: Topic, remarks: readonly (string | undefined)[] = []): string {
  const { title, value, details } = explain(writer, topic);
  return paragraphs([title, value, ...remarks, ...details, writer.folded && foldHint(writer, topic)]);
}

export function explain(writer: Writer, topic: Topic): Explanation {
  if (topic.kind === "expression") return explainExpression(writer, topic);
  const store = storeFor(writer.evaluation, topic.key);
  if (topic.kind === "flag") return explainFlag(writer, store, topic);
  const key = explainedKey(store, topic.key, topic.exact);
  const heading = title(writer, isTruthy(store.read(key, "export").value) ? `export ${key}` : key, topic);
  if (isFunction(store, key)) return { title: heading, ...explainFunction(writer, store, key) };

  const outcome = store.read(key);
  const written = writtenComposition(store, key);
  const guessed = written.pieces.some(({ operation }) => operation.unknown);
  const read = (other: Datastore): { key: string; outcome: Outcome } => {
    const theirs = explainedKey(other, topic.key, topic.exact);
    return { key: theirs, outcome: other.read(theirs) };
  };
  const history = historyOf(store, key);
  const unexpanded = guessed ? undefined : unexpandedText(writer, display(written.value));
  // A hover shows a dozen lines before it scrolls, and those belong to the history.
  const later = writer.brief && display(written.value).length > ONE_LINE;
  const details = [
    later ? undefined : unexpanded,
    ...notices(writer),
    historySection(writer, key, history),
    key === "PACKAGECONFIG" ? optionsSection(writer, store) : undefined,
    key === "FILESPATH" ? foldersSection(writer, outcome) : undefined,
    wordsSection(writer, wordOrigins(store, key)),
    filtersSection(writer, store, key),
    key.startsWith("BB_BASEHASH") ? undefined : variantsSection(writer, outcome, read),
    dependentsText(writer, key),
    later ? unexpanded : undefined,
    outcome.value === null && history.length === 0 ? relatedText(writer, store, key) : undefined,
    meaningText(writer, store, key),
  ];
  return { title: heading, value: valueSection(writer, outcome, key), details };
}

/** `do_install:append` alone makes a function too, though only that key has the flag. */
export function isFunction(store: Datastore, key: string): boolean {
  return (
    store.isFunction(key) || compositionOf(store, key).pieces.some(({ operation }) => operation.kind === "function")
  );
}

/** A Python function is run as it stands; a shell function is expanded first. */
function explainFunction(writer: Writer, parsed: Datastore, key: string): Omit<Explanation, "title"> {
  const isTask = parsed.list("__BBTASKS").includes(key);
  const store = isTask ? duringTask(parsed, key) : parsed;
  const outcome = store.read(key);
  const python = isTruthy(store.getFlag(key, "python", false));
  const { pieces, removals } = compositionOf(store, key);
  const missing = python && pieces.length > 0 ? undefined : missingText(writer, outcome);
  const textOf = ({ text, operation }: Piece): string => {
    if (operation.unknown) return "# not known";
    return python || missing !== undefined ? text : display(store.attempt(() => store.expand(text)).value ?? text);
  };
  const room = writer.brief ? Math.max(Math.floor(MOST_BODY_LINES / pieces.length) - 1, 2) : Infinity;
  const shown = writer.brief ? pieces.slice(0, MOST_BODY_LINES / 3) : pieces;
  const parts = shown.map((piece) => {
    const stub = piece.operation.origin.place?.statement?.kind === "directive" ? " — made by EXPORT_FUNCTIONS" : "";
    const origin = entryText(writer, "", { operation: piece.operation, idle: undefined }) + stub;
    return `${origin}\n${bodyBlock(writer, textOf(piece), python, room)}`;
  });
  if (shown.length < pieces.length) parts.push(writer.more(pieces.length - shown.length, " parts"));
  const others = historyOf(store, key).filter(
    ({ operation }) => !pieces.some((piece) => piece.operation === operation),
  );
  return {
    value: paragraphs([missing && `${missing}${parts.length > 0 ? " As written:" : ""}`, ...parts]),
    details: [
      removals.length > 0 ? writer.aside(`The parts are shown before ${writer.code(":remove")}.`) : undefined,
      ...notices(writer),
      isTask ? scriptSection(writer, store, key) : undefined,
      historySection(writer, "", others, others.every(({ idle }) => idle) ? "Not part of it" : "Also in its history"),
      functionVariantsSection(writer, key),
      meaningText(writer, store, key),
    ],
  };
}

function explainFlag(writer: Writer, store: Datastore, topic: Topic & { kind: "flag" }): Explanation {
  const { flag } = topic;
  const key = explainedKey(store, topic.key, true);
  const outcome = store.read(key, flag);
  const history = flagHistoryOf(store, key, flag);
  const raw = store.attempt(() => store.getFlag(key, flag, false));
  const read = (other: Datastore): { outcome: Outcome } => ({
    outcome: other.read(explainedKey(other, topic.key, true), flag),
  });
  const help = flagHelp(key, flag, store.isFunction(key) || key.startsWith("do_"));
  return {
    title: title(writer, `${key}[${flag}]`, topic),
    value: valueSection(writer, outcome),
    details: [
      key === "PACKAGECONFIG" ? optionText(writer, store, flag) : undefined,
      help && helpText(writer, `[${flag}]`, help),
      raw.unknown ? undefined : unexpandedText(writer, display(raw.value)),
      ...notices(writer),
      historySection(writer, key, history),
      isFilterFlag(flag) ? filtersSection(writer, store, key) : undefined,
      variantsSection(writer, outcome, read),
    ],
  };
}

function explainExpression(writer: Writer, topic: Topic & { kind: "expression" }): Explanation {
  // On a copy, since inline Python may write.
  const read = (store: Datastore): { outcome: Outcome } => ({
    outcome: store.attempt(() => store.copy().expand(topic.text)),
  });
  const { outcome } = read(writer.evaluation.store);
  return {
    title: title(writer, topic.text, topic),
    value: valueSection(writer, outcome),
    details: [...notices(writer), variantsSection(writer, outcome, read)],
  };
}

function unexpandedText(writer: Writer, text: string): string | undefined {
  return text.includes("${") ? `Unexpanded: ${writer.code(text.trim(), 180)}` : undefined;
}

/** Of the dozens of folders that are searched, only a few are there. */
function foldersSection(writer: Writer, { value, unknown }: Outcome): string | undefined {
  const { files } = writer.workspace.tree;
  const folders = unknown ? [] : display(value).split(":");
  const present = folders.filter((folder) => folder.startsWith("/") && files.kind(folder) === "directory");
  return writer.list("Those that exist", [...new Set(present.map((folder) => writer.code(writer.shortPath(folder))))]);
}

/** A name with no value of its own often has flags, or a value for each package. */
function relatedText(writer: Writer, store: Datastore, key: string): string | undefined {
  const flags = store.flagNames(key).filter((flag) => flag !== "doc");
  const keys = store.table.get(key)?.overrides.map((override) => override.key) ?? [];
  const listed = (label: string, names: string[]): string | false =>
    names.length > 0 && `${label}: ${writer.code(names.join(" "))}`;
  return paragraphs([listed("Its flags", flags), listed("Set for packages", keys)]) || undefined;
}

/** Where the rest is: behind a link if the editor can follow it, else behind the command. */
function foldHint(writer: Writer, topic: Topic): string | undefined {
  const view = writer.viewLink(topic);
  if (view !== undefined) return `${view} shows all of it.`;
  const { store, variant } = writer.evaluation;
  if (topic.kind === "expression" || (variant && !variant.recipe.file.endsWith(".bb"))) return undefined;
  const key = explainedKey(store, topic.key, topic.kind === "flag" || topic.exact);
  const { value: name, unknown } = store.read("PN");
  const recipe = variant ? `-r ${unknown ? variant.recipe.file : display(name)} ` : "";
  return `${writer.code(`bblens getvar ${recipe}${topic.kind === "flag" ? `-f ${topic.flag} ` : ""}${key}`)} shows all of it.`;
}
