/** The short names by which people know recipes and variants. */
import { posix } from "node:path";
import type { Variant } from "../evaluate/recipe";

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
