/** What frames every explanation: its title, a value or the reason for having none, and what may be missing. */
import { variantLabel, variantName } from "../analysis/labels";
import type { Datastore } from "../datastore/datastore";
import { display, type Place } from "../datastore/model";
import type { Variant } from "../evaluate/recipe";
import { allInclusions } from "../evaluate/results";
import { addBaseHashes } from "../signature/hash-variables";
import type { Evaluation } from "../workspace/evaluation";
import type { Writer, Topic } from "./writer";

export type Outcome = ReturnType<Datastore["read"]>;

/** A list folds sooner than one long word, such as a path, which is of no use in part. */
const MOST_CHARACTERS = { verbatim: 300, list: 700, word: 1500 };
const MOST_LINES = 12;

export function title(writer: Writer, subject: string, topic?: Topic): string {
  const { variant, configuration } = writer.evaluation;
  const where = variant
    ? `${writer.code(variantName(variant))} (${writer.text(variantLabel(variant.name))})`
    : "the configuration";
  const multiconfig = configuration.multiconfig && ` of multiconfig ${writer.code(configuration.multiconfig)}`;
  const view = topic && writer.viewLink(topic);
  return `${writer.strong(writer.code(subject, 100))} in ${where}${multiconfig}${view ? ` · ${view}` : ""}`;
}

/** The lists whose entries are too long to be told apart in a row, with what parts them. */
const ONE_A_LINE = new Map([
  ["SRC_URI", /\s+/],
  ["FILESPATH", /:/],
  ["FILESEXTRAPATHS", /:/],
  ["BBPATH", /:/],
]);

export function valueSection(writer: Writer, outcome: Outcome, key = ""): string {
  const { value } = outcome;
  const missing = missingText(writer, outcome);
  if (missing !== undefined) return missing;
  const text = display(value);
  if (text.trim() === "") return `${writer.code(text)} (empty)`;
  const separator = ONE_A_LINE.get(key);
  if (separator) return entriesBlock(writer, text.split(separator).filter(Boolean));
  const most = /\S\s+\S/.test(text) ? MOST_CHARACTERS.list : MOST_CHARACTERS.word;
  // The blanks that indent a long list would take most of the room.
  const compact = writer.brief && text.length > MOST_CHARACTERS.verbatim ? text.replace(/[ \t]+/g, " ").trim() : text;
  const lines = compact.split("\n").slice(0, MOST_LINES).join("\n");
  const shown = writer.cut(compact, Math.min(most, lines.length));
  writer.folded ||= shown !== compact;
  return writer.block(shown);
}

function entriesBlock(writer: Writer, entries: string[]): string {
  const shown = writer.brief && entries.length > MOST_LINES ? entries.slice(0, MOST_LINES - 2) : entries;
  const block = writer.block(shown.map((entry) => writer.cut(entry, MOST_CHARACTERS.word)).join("\n"));
  return shown.length < entries.length ? `${block}\n${writer.more(entries.length - shown.length)}` : block;
}

/** Why there is no value to show, if there is none. */
export function missingText(writer: Writer, { value, unknown, error }: Outcome): string | undefined {
  const sentence = (text: string, place: Place | undefined): string =>
    `${writer.text(writer.cut(text, 300).replace(/\.$/, ""))}${place ? ` (${writer.place(place)})` : ""}.`;
  if (unknown) return `${writer.strong("Not known:")} ${sentence(unknown.reason, unknown.place)}`;
  if (error) return `${writer.strong("Cannot be expanded:")} ${sentence(error.message, error.places[0])}`;
  return value === null ? writer.strong("Not set.") : undefined;
}

/** A line for each way in which this evaluation may differ from a real build's. */
export function notices(writer: Writer): string[] {
  const { variant, unused, build } = writer.evaluation;
  const { layout, pythonOff } = writer.workspace;
  const at = (place: Place | undefined): string => (place ? ` (${writer.place(place)})` : "");
  const reason = (text: string): string => writer.text(writer.cut(text, 200).replace(/\.$/, ""));
  const stopped = pythonOff === undefined && !variant?.skip && variant?.runs.find(({ stoppedBy }) => stoppedBy);
  const forced = Object.entries(build.trial.forced ?? {}).map(([name, value]) => writer.code(`${name} = "${value}"`));
  const mistake = firstMistake(writer);
  const lines = [
    mistake && `BitBake stops at a mistake in the configuration${at(mistake.place)}: ${reason(mistake.message)}.`,
    variant?.skip && `BitBake skips this recipe: ${reason(variant.skip.reason)}${at(variant.skip.places[0])}.`,
    pythonOff !== undefined &&
      `Python is off: ${reason(pythonOff)}. Inline Python is not known, and what anonymous functions and ` +
        "handlers would change is missing.",
    stopped &&
      `A function stopped early${at(stopped.place)}, so what else it sets is missing: ${reason(stopped.stoppedBy ?? "")}.`,
    layout.builtinBase !== undefined
      ? "No core layer was found, so a minimal built-in base stands in for it."
      : layout.kind === "made-up" && "No build directory was found, so the configuration is made up from the layers.",
    layout.passedOver !== undefined && `The kas files are not used. ${writer.text(layout.passedOver)}`,
    unused && `Nothing in this build was found to read this file${variant ? ", so it is evaluated as a recipe" : ""}.`,
    forced.length > 0 && `Trying ${forced.join(" and ")}, in place of the build's own.`,
  ];
  return lines.flatMap((line) => (line ? writer.aside(line) : []));
}

/** Evaluation goes on past such a line, so any value may lack what the line was meant to set. */
function firstMistake({ evaluation, workspace }: Writer): { message: string; place: Place | undefined } | undefined {
  const { log, builtin } = evaluation.configuration;
  for (const { file } of allInclusions(log.inclusions)) {
    const source = workspace.tree.files.source(file);
    const problem = source?.problems.find(({ unfinished }) => !unfinished);
    if (!source || !problem) continue;
    const offset = source.lines.position(problem.start).line;
    return { message: problem.message, place: { file, statement: undefined, offset } };
  }
  if (builtin || workspace.layout.kind === "made-up" || workspace.pythonOff !== undefined) return undefined;
  const absent = log.problems.find(({ code }) => code === "missing-include" || code === "missing-layer");
  return absent && { message: absent.message, place: absent.places[0] };
}

/** The variants besides the one shown. A hover right after an edit makes do with those that are ready. */
export function otherVariants({ evaluation, options }: Writer): Variant[] {
  const { recipe, variant } = evaluation;
  const all = (options.allVariants ? recipe?.variants() : recipe?.readyVariants()) ?? [];
  return all.filter((other) => other !== variant);
}

/** The store, with the task signatures in it if `key` asks for one. */
export function storeFor({ store, variant }: Pick<Evaluation, "store" | "variant">, key: string): Datastore {
  if (variant && key.startsWith("BB_BASEHASH") && !store.table.get(store.normalise(key))?.listed) {
    addBaseHashes(variant);
  }
  return store;
}
