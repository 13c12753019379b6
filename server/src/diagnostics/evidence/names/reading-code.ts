/** The code that may read a variable, as text, for rules that ask what it does with the value. */
import { BoundedMap } from "../../../host/bounded-map";
import { interned } from "../../../host/interned";
import type { SourceFile } from "../../../syntax/reader";
import type { LayerNames } from "./layer-names";

const MOST_NAMES = 200;

/** The same classes are asked for the same names at each edit. */
const kept = new WeakMap<SourceFile, BoundedMap<string, boolean>>();

/** The functions and values of those of these files that hold the name, and the libraries that do. */
export function codeReading(layers: LayerNames, files: readonly SourceFile[], name: string): string[] {
  const libraries = layers.libraries();
  const code = libraries.holding(name).map((file) => libraries.texts().get(file) ?? "");
  for (const source of files) {
    for (const one of holds(source, name) ? source.statements : []) {
      if ("body" in one) code.push(one.body.text);
      else if (one.kind === "assignment" && !one.flag) code.push(one.value.text);
    }
  }
  return code;
}

function holds(source: SourceFile, name: string): boolean {
  let known = kept.get(source);
  if (!known) kept.set(source, (known = new BoundedMap(MOST_NAMES)));
  return known.get(name) ?? known.set(interned(name), source.text.includes(name));
}

/** A configuration's value reaches every class and recipe. */
export function filesReached(layers: LayerNames, name: string): SourceFile[] {
  return [...layers.settings().sources(name), ...layers.classes().sources(name), ...layers.recipesWith(name)];
}
