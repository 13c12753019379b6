/** What frames every explanation: its title, a value or the reason for having none, and what may be missing. */
import { posix } from "node:path";
import type { Datastore } from "../datastore/datastore";
import { display, type Place } from "../datastore/model";
import type { Variant } from "../evaluate/recipe";
import type { Context } from "../workspace/evaluation";
import type { Page, Topic } from "./writer";

export type Outcome = ReturnType<Datastore["read"]>;

/** A list folds sooner than one long word, such as a path, which is of no use in part. */
const MOST_CHARACTERS = { verbatim: 300, list: 700, word: 1500 };
const MOST_LINES = 12;

/** "target", "native" or "lib32". */
export function variantLabel(name: string): string {
  return name === "" ? "target" : name.replace(/^multilib:/, "");
}

export function recipeLabel(file: string): string {
  return posix.basename(file).replace(/(?:_[^_]*){0,2}\.bb$/, "");
}

/** The name by which BitBake would be asked for a variant, as far as it is known. */
export function variantName({ store, recipe }: Variant): string {
  const { value, unknown } = store.read("PN");
  return typeof value === "string" && !unknown && recipe.file.endsWith(".bb") ? value : recipeLabel(recipe.file);
}

export function title(page: Page, subject: string, topic?: Topic): string {
  const { variant, configuration } = page.context;
  const where = variant
    ? `${page.code(variantName(variant))} (${page.text(variantLabel(variant.name))})`
    : "the configuration";
  const multiconfig = configuration.multiconfig && ` of multiconfig ${page.code(configuration.multiconfig)}`;
  const view = topic && page.viewLink(topic);
  return `${page.strong(page.code(subject, 100))} in ${where}${multiconfig}${view ? ` · ${view}` : ""}`;
}

export function valueSection(page: Page, outcome: Outcome): string {
  const { value } = outcome;
  const missing = missingText(page, outcome);
  if (missing !== undefined) return missing;
  const text = display(value);
  if (text.trim() === "") return `${page.code(text)} (empty)`;
  const most = /\S\s+\S/.test(text) ? MOST_CHARACTERS.list : MOST_CHARACTERS.word;
  // The blanks that indent a long list would take most of the room.
  const compact = page.brief && text.length > MOST_CHARACTERS.verbatim ? text.replace(/[ \t]+/g, " ").trim() : text;
  const lines = compact.split("\n").slice(0, MOST_LINES).join("\n");
  const shown = page.cut(compact, Math.min(most, lines.length));
  page.folded ||= shown !== compact;
  return page.block(shown);
}

/** Why there is no value to show, if there is none. */
export function missingText(page: Page, { value, unknown, error }: Outcome): string | undefined {
  const sentence = (text: string, place: Place | undefined): string =>
    `${page.text(page.cut(text, 300).replace(/\.$/, ""))}${place ? ` (${page.place(place)})` : ""}.`;
  if (unknown) return `${page.strong("Not known:")} ${sentence(unknown.reason, unknown.place)}`;
  if (error) return `${page.strong("Cannot be expanded:")} ${sentence(error.message, error.places[0])}`;
  return value === null ? page.strong("Not set.") : undefined;
}

/** A line for each way in which this evaluation may differ from a real build's. */
export function notices(page: Page): string[] {
  const { variant, unused, build } = page.context;
  const { layout, pythonOff } = page.workspace;
  const at = (place: Place | undefined): string => (place ? ` (${page.place(place)})` : "");
  const reason = (text: string): string => page.text(page.cut(text, 200).replace(/\.$/, ""));
  const stopped = pythonOff === undefined && !variant?.skip && variant?.runs.find(({ stoppedBy }) => stoppedBy);
  const forced = Object.entries(build.trial.forced ?? {}).map(([name, value]) => page.code(`${name} = "${value}"`));
  const lines = [
    variant?.skip && `BitBake skips this recipe: ${reason(variant.skip.reason)}${at(variant.skip.places[0])}.`,
    pythonOff !== undefined &&
      `Python is off: ${reason(pythonOff)}. Inline Python is not known, and what anonymous functions and ` +
        "handlers would change is missing.",
    stopped &&
      `A function stopped early${at(stopped.place)}, so what else it sets is missing: ${reason(stopped.stoppedBy ?? "")}.`,
    layout.builtinBase !== undefined
      ? "No core layer was found, so a minimal built-in base stands in for it."
      : layout.kind === "made-up" && "No build directory was found, so the configuration is made up from the layers.",
    unused && `Nothing in this build was found to read this file${variant ? ", so it is evaluated as a recipe" : ""}.`,
    forced.length > 0 && `Trying ${forced.join(" and ")}, in place of the build's own.`,
  ];
  return lines.flatMap((line) => (line ? page.aside(line) : []));
}

/** The variants besides the one shown. A hover right after an edit makes do with those that are ready. */
export function otherVariants({ context, options }: Page): Variant[] {
  const { recipe, variant } = context;
  const all = (options.allVariants ? recipe?.variants() : recipe?.readyVariants()) ?? [];
  return all.filter((other) => other !== variant);
}

/** The store, with the task signatures in it if `key` asks for one. */
export function storeFor({ store, variant }: Pick<Context, "store" | "variant">, key: string): Datastore {
  if (variant && key.startsWith("BB_BASEHASH") && !store.table.get(store.normalise(key))?.listed) {
    variant.recipe.addBaseHashes(variant);
  }
  return store;
}
