/** Finds the line behind an edge, and what turns that line on. */
import { flagHistoryOf } from "../../analysis/history";
import { placeOfText } from "../../analysis/locations";
import { wordOrigins, type WordOrigin } from "../../analysis/word-origins";
import type { Datastore } from "../../datastore/datastore";
import { display, lineOf, wordsOf, type Operation, type Place } from "../../datastore/model";
import { bareName, variantPrefixes } from "../../graph/names";
import type { Summary } from "../../graph/summary";
import { findExpansions } from "../../syntax/expansions";
import type { Workspace } from "../../workspace/workspace";
import type { Line, Link } from "./answer";
import { labelOf, type Edge } from "./needs";

type Origin = Pick<Link, "file" | "line" | "via" | "condition">;

/** The fields of a PACKAGECONFIG flag, from the third on. */
const OPTION_FIELDS = ["DEPENDS", "RDEPENDS", "RRECOMMENDS"];
const TEST = /bb\.utils\.(?:contains|contains_any|filter)\(\s*["'](\w+)["']\s*,\s*\[?["']([^"']*)["']/;
export const FEATURE = "FEATURE_PACKAGES_";

export class Lines {
  constructor(
    private readonly workspace: Workspace,
    private readonly target: Summary,
  ) {}

  link(edge: Edge): Link {
    const { from, to, name, key, flag, word = name } = edge;
    const store = this.storeOf(key === "IMAGE_INSTALL_COMPLEMENTARY" ? this.target : from.recipe);
    const origin = flag === undefined ? this.inValue(store, key, word) : this.inFlag(store, key, flag, word);
    const variable = flag === undefined ? key : `${key}[${flag}]`;
    return { from: labelOf(from), to: name, variable, recipe: to.recipe.name, package: to.package, ...origin };
  }

  storeOf({ path, multiconfig, variant }: Summary): Datastore {
    const recipe = this.workspace.build().recipe(path, multiconfig);
    return (recipe.variant(variant) ?? recipe.base()).store;
  }

  /** The line that puts a word into a variable. */
  ofWord(store: Datastore, key: string, word: string): Line {
    const origin = wordOrigins(store, key).words.find((found) => found.word === word);
    return this.at(origin?.operation ?? store.compose(key).pieces[0]?.operation, origin?.written ?? word);
  }

  ofFlag(store: Datastore, key: string, flag: string, word: string): Line {
    const live = flagHistoryOf(store, key, flag).flatMap(({ operation, idle }) => (idle ? [] : operation));
    const gives = ({ text }: Operation): boolean =>
      display(store.attempt(() => store.expand(display(text))).value)
        .split(/[\s,]+/)
        .includes(word);
    return this.at(live.find(gives) ?? live.at(-1), word);
  }

  at(operation: Operation | undefined, written: string): Line {
    return lineAt(operation && (operation.origin.caller ?? placeOfText(this.workspace, operation, written)));
  }

  private inValue(store: Datastore, key: string, word: string): Origin {
    const found = wordOrigins(store, key).words.find((origin) => origin.word === word);
    const via = found?.via ?? [];
    // The core classes add these by Python, which says less than the line that they were read from.
    const byPython = !found || found.computed === true || found.operation.origin.run !== undefined;
    const declared =
      byPython || via.some((name) => name.startsWith(FEATURE)) ? this.declared(store, key, word, via) : undefined;
    if (declared) return declared;
    if (!found) return { ...this.ofWord(store, key, word), via };
    return { ...this.at(found.operation, found.written), via, condition: this.testIn(store, found) };
  }

  /** A word of a PACKAGECONFIG option, or of an image's feature. */
  private declared(store: Datastore, key: string, word: string, via: string[]): Origin | undefined {
    const condition = (variable: string, on: string): Link["condition"] => ({
      variable,
      word: on,
      ...this.ofWord(store, variable, on),
    });
    const prefixes = variantPrefixes(store);
    const same = (written: string): boolean => bareName(written, prefixes) === bareName(word, prefixes);
    for (const option of store.words("PACKAGECONFIG")) {
      const written = optionField(store, option, key).find(same);
      if (written === undefined) continue;
      const line = this.ofFlag(store, "PACKAGECONFIG", option, written);
      return { ...line, via: [`PACKAGECONFIG[${option}]`], condition: condition("PACKAGECONFIG", option) };
    }
    for (const feature of key.includes(":") || key === "DEPENDS" ? [] : store.words("IMAGE_FEATURES")) {
      const list = FEATURE + feature;
      const written = store.words(list).find(same);
      if (written === undefined) continue;
      const way = via.includes(list) ? via : [...via, list];
      return { ...this.ofWord(store, list, written), via: way, condition: condition("IMAGE_FEATURES", feature) };
    }
    return undefined;
  }

  private inFlag(store: Datastore, task: string, flag: string, word: string): Origin {
    const extra = store.words("EXTRA_IMAGEDEPENDS").find((entry) => `${word}:`.startsWith(`${entry}:`));
    if (extra !== undefined && store.inherits("image"))
      return { ...this.ofWord(store, "EXTRA_IMAGEDEPENDS", extra), via: ["EXTRA_IMAGEDEPENDS"] };
    return { ...this.ofFlag(store, task, flag, word), via: [] };
  }

  /** The word that a `bb.utils.contains` found, where the name stands inside one. */
  private testIn(store: Datastore, { operation, word, was = word }: WordOrigin): Link["condition"] {
    const [variable, wanted] = testAround(display(operation.text), was) ?? [];
    const present = variable === undefined ? undefined : wanted?.find((one) => store.words(variable).includes(one));
    if (variable === undefined || present === undefined) return undefined;
    return { variable, word: present, ...this.ofWord(store, variable, present) };
  }
}

/** What an option adds to the variable of this key. */
export function optionField(store: Datastore, option: string, key: string): string[] {
  const index = OPTION_FIELDS.indexOf(key.replace(/:.*/, ""));
  const forMain = key === "DEPENDS" || key.endsWith(`:${store.text("PN")}`);
  return index < 0 || !forMain ? [] : wordsOf(store.text("PACKAGECONFIG", option).split(",")[index + 2]);
}

/** The variable and the words that are tested by the inline Python in which a name stands. */
export function testAround(text: string, name: string): [variable: string, words: string[]] | undefined {
  const holders = findExpansions(text).map(({ start, end }) => text.slice(start, end));
  const [, variable, words] =
    TEST.exec(holders.find((code) => code.startsWith("${@") && names(code, name)) ?? "") ?? [];
  return variable === undefined ? undefined : [variable, wordsOf(words)];
}

export function names(text: string, name: string): boolean {
  return text.split(/[\s'"]+/).includes(name);
}

export function lineAt(place: Place | undefined): Line {
  return place ? { file: place.file, line: lineOf(place) } : { file: null, line: null };
}
