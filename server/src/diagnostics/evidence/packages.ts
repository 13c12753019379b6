/** A recipe's packages: their names in each variant, how PACKAGES spells them, and the keys that belong to them. */
import type { Datastore } from "../../datastore/datastore";
import type { Operation, Place } from "../../datastore/model";
import { splitWords } from "../../syntax/expansions";
import type { Word } from "../../syntax/statements";
import type { Definition, CheckedRecipe } from "../checked-recipe";
import { expandKnown, isEdit, packageVariables } from "./keys";

export interface PackageKey extends Definition {
  /** The part of the key that stands where a package does. */
  word: Word;
  /** That part, expanded in the base variant. It need not be a package. */
  package: string;
}

export interface Spelling {
  text: string;
  place: Place | undefined;
}

const known = new WeakMap<Datastore, Set<string>>();

/** Empty where PACKAGES is not known. */
export function packagesOf(store: Datastore): Set<string> {
  let names = known.get(store);
  if (!names) known.set(store, (names = new Set(store.read("PACKAGES").unknown ? [] : store.words("PACKAGES"))));
  return names;
}

/** The keys `VAR:x` where VAR is set for each package, or x is a package. */
export function packageKeys({ definitions, store }: CheckedRecipe): PackageKey[] {
  return definitions.flatMap((definition) => {
    const word = definition.parts.find((part) => !isEdit(part));
    const name = word && expandKnown(store, word.text);
    if (!word || !name || store.overrides().has(name)) return [];
    const perPackage = packageVariables(store).has(definition.name);
    const named = store.context.dialect.separator === ":" && packagesOf(store).has(name);
    return perPackage || named ? { ...definition, word, package: name } : [];
  });
}

/** By package: the words of PACKAGES that name it, as they are written. Those that Python computes are absent. */
export function spellings({ store, recipe }: CheckedRecipe): Map<string, Spelling[]> {
  const found = new Map<string, Spelling[]>();
  const add = (text: string, { origin }: Operation, depth: number): void => {
    for (const { start, end } of splitWords(text)) {
      const word = text.slice(start, end);
      const [, list] = /^\$\{(\w+)\}$/.exec(word) ?? [];
      if (list !== undefined && !/^B?PN$/.test(list) && depth < 3) addVariable(list, depth + 1);
      else if (!word.includes("${@")) {
        const name = expandKnown(store, word) ?? "";
        found.set(name, [...(found.get(name) ?? []), { text: word, place: origin.place }]);
      }
    }
  };
  const addVariable = (name: string, depth: number): void => {
    recipe.parsed.attempt(() => {
      for (const { text, operation } of recipe.parsed.compose(name).pieces) add(text, operation, depth);
      return null;
    });
  };
  addVariable("PACKAGES", 0);
  return found;
}

/** A package, and all that it depends on by way of the recipe's own packages. Undefined if that is not known. */
export function runtimeNeeds(store: Datastore, owner: string): string[] | undefined {
  const names = new Set([owner]);
  for (const name of names) {
    const { unknown, error } = store.read(`RDEPENDS:${name}`);
    if (unknown ?? error) return undefined;
    for (const needed of store.words(`RDEPENDS:${name}`)) names.add(needed);
  }
  return [...names];
}
