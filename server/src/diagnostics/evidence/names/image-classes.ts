/** The classes that only images use, and that an image has only if it or a configuration asks for them. */
import { escaped } from "../../../analysis/texts";
import type { CheckedRecipe } from "../../checked-recipe";
import { classNameOf, type LayerNames } from "./layer-names";
import { layersOf } from "./readers";

/**
 * The class that an image lacks for a name. Such a class tells its users to add it to IMAGE_CLASSES, which no
 * configuration of these layers does.
 */
export function lackedImageClass(checked: CheckedRecipe, name: string): string | undefined {
  if (!checked.store.inherits("image")) return undefined;
  const layers = layersOf(checked);
  const owner = layers.once(`image class of ${name}`, () => imageClassOf(layers, name));
  const isAsked = (one: string): boolean =>
    checked.store.inherits(one) || checked.own.some(({ text }) => text.includes(one));
  return owner === undefined || isAsked(owner) ? undefined : owner;
}

function imageClassOf(layers: LayerNames, name: string): string | undefined {
  // A class that writes the name too only rewrites it for its reader.
  const [reader, other] = layers
    .classes()
    .names(name)
    .filter(
      ({ variables, text }) => variables.has(name) && !new RegExp(`setVar\\(['"]${escaped(name)}['"]`).test(text),
    );
  if (!reader || other) return undefined;
  const owner = classNameOf(reader.file);
  if (!reader.text.includes(`IMAGE_CLASSES += "${owner}"`)) return undefined;
  return layers.settings().some(owner, ({ words }) => words.has(owner)) ? undefined : owner;
}
