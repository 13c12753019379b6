/** Finds the names that a recipe sets and nothing reads, each with the evidence of what was meant. */
import { posix } from "node:path";
import type { Datastore } from "../../../datastore/datastore";
import { taskHistory } from "../../../graph/recipe-tasks";
import { taskNames } from "../../../graph/summary";
import { idleIncludes, type CheckedRecipe, type Definition } from "../../checked-recipe";
import { JOINING } from "../../edits";
import { isEdit } from "../keys";
import { fitsTemplate, namesIn, type FileNames } from "./file-names";
import { lackedImageClass } from "./image-classes";
import { classNameOf, hasCore, type LayerNames } from "./layer-names";
import { slipFor } from "./near-names";
import {
  classFamily,
  filesRead,
  isCommonName,
  isConfigurable,
  isExported,
  isRefused,
  layersOf,
  mayRead,
  namesRead,
  neighbours,
  optionalClasses,
  slipInLayers,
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
  | { kind: "recipes"; files: string[] }
  /** No other file has the name at all. The recipe only changes it, or one of its classes reads this one of the same family. */
  | { kind: "none"; relative?: string }
  /** The same for a function. */
  | { kind: "uncalled" };

/** How plainly a variable belongs to a class. */
const NAMED_AFTER = 3;

export function unreadNames(checked: CheckedRecipe): Unread[] {
  if (!hasCore(checked.workspace, checked.build)) return [];
  const inherited = checked.recipe.files();
  const own = checked.once(namesRead).filter(({ file }) => inherited.has(file));
  const suspects = new Map<string, Unread["definitions"]>();
  for (const definition of checked.definitions) {
    const { name } = definition;
    if (name.includes("${") || name.startsWith("__") || own.some(({ words }) => words.has(name))) continue;
    suspects.set(name, [...(suspects.get(name) ?? []), definition] as Unread["definitions"]);
  }
  return [...suspects].flatMap(([name, definitions]) => {
    if (isReadByAll(layersOf(checked), name) || isUsedByBitBake(checked, name)) return [];
    if (own.some((names) => fitsTemplate(names, name))) return [];
    const reason = reasonFor(checked, name, definitions);
    return reason && holds(checked, reason) ? { definitions, name, reason } : [];
  });
}

/** What is missing may read any name, but hardly one that is a slip away from a name in common use. */
function holds(checked: CheckedRecipe, reason: Reason): boolean {
  if (reason.kind === "class") return !checked.incomplete;
  return (
    !checked.lacksLayer || (reason.kind === "near" && isCommonName(checked.recipe.configuration.store, reason.meant))
  );
}

/** Whether a line that waits for this class is reported already. One cause gives one finding. */
export function isClassMissed(checked: CheckedRecipe, name: string): boolean {
  return checked.once(unreadNames).some(({ reason }) => reason.kind === "class" && reason.classes[0] === name);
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

function reasonFor(checked: CheckedRecipe, name: string, definitions: Unread["definitions"]): Reason | undefined {
  const [first] = definitions;
  const layers = layersOf(checked);
  const isFunction = first.statement.kind === "function" || name.startsWith("do_");
  const forImages = lackedImageClass(checked, name);
  if (forImages !== undefined) return { kind: "class", classes: [forImages] };
  const readers = layers.once(`readers of ${name}`, () => readersOf(layers, name));
  if (readers === "any") return undefined;
  // A class that includes this very file reads the name wherever it is inherited.
  const ownFile = `/${posix.basename(first.source.path)}`;
  if (ownFile.endsWith(".inc") && layers.sources(readers).some(({ text }) => text.includes(ownFile))) return undefined;
  const classes = readers.map(classNameOf);
  if (
    classes.some((one) => checked.once(optionalClasses).has(one)) ||
    readers.some((file) => isConfigurable(layers, file))
  )
    return undefined;
  const reason: Reason | undefined =
    classes.length > 0
      ? { kind: "class", classes: [...new Set(classes)] }
      : (withoutReader(checked, name, isFunction) ??
        (isFunction ? neverCalled(checked, name, definitions) : setInVain(checked, name, definitions)));
  if (reason?.kind !== "near" && checked.once(missesInclude)) return undefined;
  if (!reason || reason.kind === "recipes") return reason;
  return neighbours(checked, first.source, name).some((other) => mayRead(namesIn(other), name)) ? undefined : reason;
}

/** An `include` of another layer's file that is not here. It may inherit any class, and read any name. */
function missesInclude({ own, base }: CheckedRecipe): boolean {
  return own.some((source) =>
    idleIncludes(source, base).some(({ argument }) => /^recipes-[\w./+-]+$/.test(argument.text)),
  );
}

/** The classes' files, of which a recipe must inherit one for the name to be read; "any" if it may be read in any recipe. */
function readersOf(layers: LayerNames, name: string): string[] | "any" {
  const global = layers.build.configurationFiles();
  const reads = (names: FileNames): boolean => mayRead(names, name) || addsTask(names, name);
  const classes = layers.classes().names(name).filter(reads);
  const best = Math.max(0, ...classes.map((names) => affinity(names, name)));
  const owners = classes.filter((names) => affinity(names, name) === best);
  if (owners.some(({ file }) => global.has(file) && !file.endsWith("/insane.bbclass")) && best > 0) return "any";
  const sure = owners.filter((names) => !global.has(names.file) && (best > 0 || isSurelyRead(names, name)));
  if (sure.length === 0) {
    // Tools outside the layers read some of the documented ones.
    const isDocumented = layers.build.configuration().store.flagNames(name).includes("doc");
    return isDocumented || layers.someCode(name, reads) ? "any" : [];
  }
  if (!/_|^[A-Z]{8}/.test(name)) return "any";
  const settings = layers.settings().names(name).filter(reads);
  if (settings.some(({ variables }) => best === 0 || variables.has(name))) return "any";
  // The configuration gives every recipe a value for it, and these classes are only some of its users.
  if (best === 0 && layers.build.configuration().store.getAssigned(name)) return "any";

  const libraries = layers.libraries().names(name).filter(reads);
  const isOfBitBake = ({ file }: FileNames): boolean => file.startsWith(`${layers.workspace.layout.library}/`);
  if (libraries.some((names) => names.variables.has(name) && (best < NAMED_AFTER || isOfBitBake(names)))) return "any";
  // Code that only lists the name, as for a signature or a history, says nothing of its use.
  const always = [...classes, ...settings].filter(({ file }) => global.has(file));
  const isChecked = always.some(({ variables }) => variables.has(name));
  if (best === 0 && !isChecked && libraries.length + always.length > 0) return "any";

  const files = sure.map(({ file }) => file);
  // A class that another of them builds on is the plainer choice.
  const heirs = (one: string): number =>
    Number(!files.some((other) => other !== one && classFamily(layers, classNameOf(one)).has(classNameOf(other))));
  const fame = (one: string): number => layers.classes().holding(classNameOf(one)).length;
  return files.sort(
    (a, b) => heirs(b) - heirs(a) || fame(b) - fame(a) || classNameOf(a).length - classNameOf(b).length,
  );
}

/** By the class's name, by a word of it, or by the class's other variables, which start alike. */
function affinity({ file, variables }: FileNames, name: string): number {
  const letters = (text: string): string => text.toLowerCase().replace(/[^a-z]/g, "");
  const [own, owner] = [letters(name), classNameOf(file)];
  if (name.toLowerCase().startsWith(`${owner}_`) || (owner.length > 3 && own.includes(letters(owner))))
    return NAMED_AFTER;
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
    ? slipFor(name, [
        ...taskNames(store),
        ...nearby.flatMap(({ set }) => [...set].filter(isCalled)),
        ...store.words("PACKAGEVARS"),
      ])
    : (slipFor(
        name,
        nearby.flatMap(({ variables }) => [...variables]),
      ) ?? slipInLayers(layers, name));
  if (meant === undefined && (isFunction || !store.inherits("image"))) return undefined;
  if (layers.tools().some(name, ({ words }) => words.has(name))) return undefined;
  if (meant !== undefined) {
    const successor = (other: string): boolean => other.startsWith(`${name}_`);
    const advice = isRefused(layers, meant) ? nearby.flatMap(({ variables }) => [...variables]).find(successor) : meant;
    return advice === undefined ? undefined : { kind: "near", meant: advice };
  }
  const others = layers.recipesWith(name).filter((source) => namesIn(source).variables.has(name));
  // Another image may have a variable of this name for itself.
  const files = others.filter(({ path }) => !/image[^/]*$/.test(path)).map(({ path }) => path);
  return files.length > 0 && files.length === others.length ? { kind: "recipes", files } : undefined;
}

/** An include may offer a function to the recipes of other layers. What looks like a task is another rule's. */
function neverCalled(checked: CheckedRecipe, name: string, definitions: readonly Definition[]): Reason | undefined {
  const isPrivate = definitions.every(({ source }) => /\.bb(?:append)?$/.test(source.path));
  if (!isPrivate || /^do_|_do_|^pkg_/.test(name) || !/^[a-z]\w+$/.test(name)) return undefined;
  // A shell may call one of a family, as in deploy_for_$board.
  const starts = [...name.matchAll(/_/g)].map(({ index }) => name.slice(0, index + 1));
  const computed = new RegExp(`(?<![\\w$/{])(?:${starts.join("|")})(?:\\$|%s)`);
  if (
    starts.length > 0 &&
    checked.once(filesRead).some(({ path, text }) => !path.endsWith(".bbclass") && computed.test(text))
  )
    return undefined;
  return isUnknownElsewhere(checked, name) ? { kind: "uncalled" } : undefined;
}

function isUnknownElsewhere(checked: CheckedRecipe, name: string): boolean {
  const layers = layersOf(checked);
  return (
    checked.recipe.configuration.store.flagNames("SRC_URI").includes("doc") &&
    !layers.tools().some(name, ({ words }) => words.has(name)) &&
    layers.recipesWith(name).every(({ path }) => checked.recipe.files().has(path))
  );
}

function setInVain(checked: CheckedRecipe, name: string, definitions: readonly Definition[]): Reason | undefined {
  const changes = ({ statement, parts }: Definition): boolean =>
    statement.kind === "assignment" && !statement.flag && (statement.operator in JOINING || parts.some(isEdit));
  // A small letter is most often an override in the old spelling.
  if (/[a-z]/.test(name)) return undefined;
  const isPlain = !definitions.every(changes);
  const relative = isPlain ? relativeOf(checked, name, definitions) : undefined;
  if (isPlain && relative === undefined) return undefined;
  return isUnknownElsewhere(checked, name) ? { kind: "none", relative } : undefined;
}

/** A name that starts or ends with the same two words, as an old name and its successor often do. */
function relativeOf(checked: CheckedRecipe, name: string, definitions: readonly Definition[]): string | undefined {
  const words = name.split("_");
  const isOffered = definitions.some(
    ({ source, statement }) => source.path.includes("/conf/") || statement.kind !== "assignment" || statement.flag,
  );
  if (words.length < 2 || isOffered) return undefined;
  const [start, end] = [`${words.slice(0, 2).join("_")}_`, `_${words.slice(-2).join("_")}`];
  const inherited = checked.recipe.files();
  return checked
    .once(namesRead)
    .filter(({ file }) => file.endsWith(".bbclass") && inherited.has(file))
    .flatMap(({ variables }) => [...variables])
    .find((other) => `${other}_`.startsWith(start) || `_${other}`.endsWith(end));
}
