/** Finds the names that a recipe sets and nothing reads, each with the evidence of what was meant. */
import type { Datastore } from "../../../datastore/datastore";
import { taskHistory } from "../../../graph/recipe-tasks";
import { taskNames } from "../../../graph/summary";
import type { CheckedRecipe, Definition } from "../../checked-recipe";
import { fitsTemplate, namesIn, type FileNames } from "./file-names";
import { classNameOf, type LayerNames } from "./layer-names";
import { slipFor } from "./near-names";
import {
  classFamily,
  isConfigurable,
  isExported,
  layersOf,
  mayRead,
  namesRead,
  neighbours,
  optionalClasses,
  variablesRead,
} from "./readers";

export interface Unread {
  /** Each statement that sets it. */
  definitions: [Definition, ...Definition[]];
  name: string;
  reason: Reason;
}

export type Reason =
  | { kind: "near"; meant: string }
  /** These classes read it, the likeliest first, and the recipe inherits none of them. */
  | { kind: "class"; classes: string[] }
  /** It is set in an image, and these recipes read it. */
  | { kind: "recipes"; files: string[] };

/** How plainly a variable belongs to a class. */
const NAMED_AFTER = 3;

export function unreadNames(checked: CheckedRecipe): Unread[] {
  const inherited = checked.recipe.files();
  const own = checked.once(namesRead).filter(({ file }) => inherited.has(file));
  const suspects = new Map<string, Unread["definitions"]>();
  for (const definition of checked.definitions) {
    const { name } = definition;
    if (name.includes("${") || name.startsWith("__") || own.some(({ words }) => words.has(name))) continue;
    suspects.set(name, [...(suspects.get(name) ?? []), definition] as Unread["definitions"]);
  }
  return [...suspects].flatMap(([name, definitions]) => {
    if (isReadByAll(layersOf(checked), name) || isUsedByBitBake(checked, name) || checked.incomplete) return [];
    if (own.some((names) => fitsTemplate(names, name))) return [];
    const reason = reasonFor(checked, name, definitions[0]);
    return reason ? { definitions, name, reason } : [];
  });
}

/** The class of QA checks looks at other classes' variables, but gives them no effect. */
function isReadByAll(layers: LayerNames, name: string): boolean {
  const read = layers.once(isReadByAll, () => {
    const files = layers.configuration().filter(({ path }) => !path.endsWith("/insane.bbclass"));
    return new Set(files.flatMap((source) => [...namesIn(source).variables]));
  });
  return read.has(name);
}

function isUsedByBitBake({ variants, store }: CheckedRecipe, name: string): boolean {
  const wasTask = (one: Datastore): boolean => taskHistory(one, name).length > 0 || taskNames(one).includes(name);
  // EXPORT_FUNCTIONS makes do_x call class_do_x.
  if (/^\w+_do_/.test(name) && store.inherits(name.replace(/_do_.*/, ""))) return true;
  return variants.some((one) => isExported(one.store, name) || (name.startsWith("do_") && wasTask(one.store)));
}

function reasonFor(checked: CheckedRecipe, name: string, first: Definition): Reason | undefined {
  const layers = layersOf(checked);
  const isFunction = first.statement.kind === "function" || name.startsWith("do_");
  const readers = layers.once(`readers of ${name}`, () => readersOf(layers, name));
  if (readers === "any") return undefined;
  if (readers.length > 0 && readers.some((one) => checked.once(optionalClasses).has(one))) return undefined;
  const reason: Reason | undefined =
    readers.length > 0 ? { kind: "class", classes: readers } : withoutReader(checked, name, isFunction);
  if (!reason || reason.kind === "recipes") return reason;
  return neighbours(checked, first.source, name).some((other) => mayRead(namesIn(other), name)) ? undefined : reason;
}

/** The classes that a recipe must inherit one of for the name to be read; "any" if it may be read in any recipe. */
function readersOf(layers: LayerNames, name: string): string[] | "any" {
  const global = layers.build.configurationFiles();
  const all = layers.shared().filter((names) => mayRead(names, name) || addsTask(names, name));
  const classes = all.filter(({ file }) => file.endsWith(".bbclass"));
  const best = Math.max(0, ...classes.map((names) => affinity(names, name)));
  const owners = classes.filter((names) => affinity(names, name) === best);
  if (owners.some(({ file }) => global.has(file) && !file.endsWith("/insane.bbclass")) && best > 0) return "any";
  if (all.some(({ file, variables }) => !file.endsWith(".bbclass") && (best === 0 || variables.has(name)))) return "any";

  const libraries = layers.libraries().filter((names) => mayRead(names, name));
  const isOfBitBake = ({ file }: FileNames): boolean => file.startsWith(`${layers.workspace.layout.library}/`);
  if (libraries.some((names) => names.variables.has(name) && (best < NAMED_AFTER || isOfBitBake(names)))) return "any";
  const sure = owners.filter((names) => !global.has(names.file) && (best > 0 || isSurelyRead(names, name)));
  if (sure.length === 0) return all.length + libraries.length > 0 ? "any" : [];
  // Code that only lists the name, as for a signature or a history, says nothing of its use.
  const isChecked = all.some(({ file, variables }) => global.has(file) && variables.has(name));
  if (best === 0 && !isChecked && (libraries.length > 0 || all.some(({ file }) => global.has(file)))) return "any";
  if (!/_|^[A-Z]{8}/.test(name) || sure.some(({ file }) => isConfigurable(layers, file))) return "any";

  const names = sure.map(({ file }) => classNameOf(file));
  const heirs = (one: string): number => names.filter((other) => classFamily(layers, other).has(one)).length;
  return [...new Set(names)].sort((a, b) => heirs(b) - heirs(a) || a.length - b.length);
}

/** By the class's name, by a word of it, or by the class's other variables, which start alike. */
function affinity({ file, variables }: FileNames, name: string): number {
  const letters = (text: string): string => text.toLowerCase().replace(/[^a-z]/g, "");
  const [own, owner] = [letters(name), classNameOf(file)];
  if (name.toLowerCase().startsWith(`${owner}_`) || (owner.length > 3 && own.includes(letters(owner)))) return NAMED_AFTER;
  if (owner.split(/[-_]/).some((word) => word.length > 4 && own.includes(word.replace(/s$/, "")))) return 2;
  const start = /^[A-Z]{7,}_/.exec(name)?.[0];
  return start && variables.has(name) && [...variables].filter((other) => other.startsWith(start)).length > 2 ? 1 : 0;
}

function isSurelyRead(names: FileNames, name: string): boolean {
  return names.variables.has(name) || (names.set.has(name) && names.words.has(name)) || addsTask(names, name);
}

function addsTask({ words, set }: FileNames, name: string): boolean {
  return name.startsWith("do_") && set.has(name) && words.has(name.slice("do_".length));
}

function withoutReader(checked: CheckedRecipe, name: string, isFunction: boolean): Reason | undefined {
  const { store } = checked;
  const layers = layersOf(checked);
  const read = checked.once(namesRead);
  const isCalled = (other: string): boolean => store.isFunction(other) && read.some(({ words }) => words.has(other));
  const inherited = checked.recipe.files();
  const nearby = read.filter(({ file }) => inherited.has(file));
  const meant = isFunction
    ? slipFor(name, [...taskNames(store), ...nearby.flatMap(({ set }) => [...set].filter(isCalled)), ...store.words("PACKAGEVARS")])
    : (slipFor(name, nearby.flatMap(({ variables }) => [...variables])) ??
      layers.once(`near ${name}`, () => slipFor(name, variablesRead(layers))));
  if (meant === undefined && (isFunction || !store.inherits("image"))) return undefined;
  if (layers.tools().some(({ words }) => words.has(name))) return undefined;
  if (meant !== undefined) return { kind: "near", meant };
  const others = layers.recipesWith(name).filter((source) => namesIn(source).variables.has(name));
  // Another image may have a variable of this name for itself.
  const files = others.filter(({ path }) => !/image[^/]*$/.test(path)).map(({ path }) => path);
  return files.length > 0 && files.length === others.length ? { kind: "recipes", files } : undefined;
}
