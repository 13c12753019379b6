/** Where in a layer a recipe's bbappend belongs, so that the layer's BBFILES finds it. */
import { posix } from "node:path";
import picomatch from "picomatch";
import { isWithin } from "../../host/paths";
import type { Evaluation } from "../../workspace/evaluation";

/** The one that the layer has, if any. Undefined where its BBFILES takes no bbappend. */
export function appendPathIn({ build, configuration }: Evaluation, recipe: string, layer: string): string | undefined {
  const recipeFiles = build.recipeFiles();
  // One layer may lie within another.
  const layers = configuration.layers.map((folder) => posix.resolve(folder)).sort((a, b) => b.length - a.length);
  const ofLayer = (paths: readonly string[]): string[] =>
    paths
      .map((path) => posix.resolve(path))
      .filter((path) => layers.find((folder) => isWithin(folder, path)) === posix.resolve(layer));
  const present = ofLayer(recipeFiles.appendsOf(recipe)).at(-1);
  if (present !== undefined) return present;

  const name = `${posix.basename(recipe, ".bb").replace(/_.*/, "_%")}.bbappend`;
  return ofLayer(recipeFiles.selection.patterns)
    .filter((pattern) => picomatch.isMatch(name, posix.basename(pattern)))
    .flatMap((pattern) => folderFor(posix.dirname(pattern), posix.dirname(recipe)) ?? [])
    .map((folder) => `${folder}/${name}`)
    .find((path) => !recipeFiles.isMasked(path));
}

/** Fills the pattern's wildcards from the end of the recipe's own path, as with `recipes-core/zlib`. */
function folderFor(pattern: string, model: string): string | undefined {
  const wanted = model.split("/");
  const parts = pattern.split("/").reverse();
  const filled = parts.map((part) => {
    if (!/[*?[]/.test(part)) return part;
    const own = wanted.pop() ?? "";
    const made = part.replace(/\*+/, () => own.replace(/^recipes-?/, "") || "appends");
    return [own, made].find((name) => name !== "" && picomatch.isMatch(name, part));
  });
  return filled.includes(undefined) ? undefined : filled.reverse().join("/");
}
