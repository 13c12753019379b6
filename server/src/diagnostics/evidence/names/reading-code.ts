/** The code that may read a variable, as text, for rules that ask what it does with the value. */
import type { SourceFile } from "../../../syntax/reader";
import type { LayerNames } from "./layer-names";

/** Of these files, and of the libraries. */
export function codeReading(layers: LayerNames, files: readonly SourceFile[], name: string): string {
  const libraries = layers.libraries();
  return files
    .filter(({ text }) => text.includes(name))
    .flatMap(({ statements }) => statements)
    .flatMap((one) => ("body" in one ? one.body.text : one.kind === "assignment" && !one.flag ? one.value.text : []))
    .concat(libraries.holding(name).map((file) => libraries.texts().get(file) ?? ""))
    .join("\n");
}

/** A configuration's value reaches every class and recipe. */
export function filesReached(layers: LayerNames, name: string): SourceFile[] {
  return [...layers.settings().sources(name), ...layers.classes().sources(name), ...layers.recipesWith(name)];
}
