/** Finds the recipe and variant that a name stands for. Only the files whose names fit are evaluated. */
import { posix } from "node:path";
import { distance } from "fastest-levenshtein";
import { layerOf } from "../evaluate/layers";
import type { Recipe, Variant } from "../evaluate/recipe";
import { UsageError } from "../workspace/settings";
import type { Workspace } from "../workspace/workspace";
import { recipeLabel, variantLabel } from "./explain-context";

/** `target` is a name such as `lib32-busybox`, `virtual/kernel` or `mc:other:zlib`, or an absolute path. */
export function findVariant(workspace: Workspace, target: string, word: string | undefined): Variant {
  const found = target.startsWith("/") ? atPath(workspace, target) : named(workspace, target);
  return word === undefined ? found : variantCalled(found.recipe, word);
}

function atPath(workspace: Workspace, path: string): Variant {
  const { variant } = workspace.context(workspace.source(path).path);
  if (!variant) throw new UsageError(`${path} belongs to the configuration. Leave -r out to ask that.`);
  return variant;
}

function named(workspace: Workspace, target: string): Variant {
  const build = workspace.build();
  const [, multiconfig = "", asked = target] = /^mc:([^:]*):(.+)$/.exec(target) ?? [];
  const configuration = build.configuration(multiconfig);
  if (configuration.multiconfig !== multiconfig) throw new UsageError(`BBMULTICONFIG does not name ${multiconfig}.`);
  const name = configuration.store.text(`PREFERRED_PROVIDER_${asked}`) || asked;
  const { recipes } = build.recipeFiles();
  const multilibs = configuration.store.words("MULTILIB_VARIANTS");
  const prefix = ["nativesdk", ...multilibs].find((candidate) => name.startsWith(`${candidate}-`));
  const bare = name.slice(prefix ? prefix.length + 1 : 0).replace(/-native$/, "");
  // A name such as gcc-cross-x86_64 only holds the name of its file.
  const tests = [(stem: string) => stem === name || stem === bare, (stem: string) => `-${name}-`.includes(`-${stem}-`)];
  for (const fits of tests) {
    const variants = recipes
      .filter((path) => fits(recipeLabel(path)))
      .flatMap((path) => variantsNamed(build.recipe(path, multiconfig), name));
    const [best] = variants.sort((a, b) => compareRanks(rankOf(b, name), rankOf(a, name)));
    if (best) return best;
  }
  const stems = [...new Set(recipes.map(recipeLabel))];
  const known = recipes.find((path) => recipeLabel(path) === bare);
  if (known !== undefined) {
    const names = build.recipe(known, multiconfig).variants().map(nameOf);
    throw new UsageError(`No recipe is named ${name}. ${posix.basename(known)} makes ${names.join(", ")}.`);
  }
  const near = stems
    .filter((stem) => distance(stem, bare) <= 2 || stem.includes(bare))
    .sort((a, b) => distance(a, bare) - distance(b, bare))
    .slice(0, 4);
  const hint = near.length > 0 ? `Did you mean ${near.join(", ")}?` : "Give a recipe's name, or the path of its file.";
  throw new UsageError(`No recipe is named ${name}. ${hint}`);
}

function variantsNamed(recipe: Recipe, name: string): Variant[] {
  return nameOf(recipe.base()) === name
    ? [recipe.base()]
    : recipe.variants().filter((variant) => nameOf(variant) === name);
}

/** PN or, with Python off, what it is by convention. */
function nameOf({ store, recipe, name }: Variant): string {
  if (!store.read("PN").unknown) return store.text("PN");
  const stem = recipeLabel(recipe.file);
  return name === "" ? stem : name === "native" ? `${stem}-native` : `${variantLabel(name)}-${stem}`;
}

/** What BitBake chooses by, the weightiest first. */
function rankOf({ store, recipe, skip }: Variant, name: string): string[] {
  const version = store.read("PV").unknown
    ? (posix.basename(recipe.file, ".bb").split("_")[1] ?? "")
    : store.text("PV");
  const wanted = (store.text(`REQUIRED_VERSION_${name}`) || store.text(`PREFERRED_VERSION_${name}`)).replace(
    /^\d+:/,
    "",
  );
  const preferred = wanted.endsWith("%") ? version.startsWith(wanted.slice(0, -1)) : wanted === version;
  const priority = layerOf(recipe.configuration.collections, recipe.path)?.priority ?? 0;
  const numbers = [Number(!skip), Number(preferred), priority, Number(store.text("DEFAULT_PREFERENCE")) || 0];
  return [...numbers.map((number) => String(number + 1e6)), store.text("PE") || "0", version, store.text("PR")];
}

function compareRanks(a: readonly string[], b: readonly string[]): number {
  return a.reduce((order, part, index) => order || part.localeCompare(b[index] ?? "", "en", { numeric: true }), 0);
}

function variantCalled(recipe: Recipe, word: string): Variant {
  const name = recipe.variantNames().find((candidate) => candidate === word || variantLabel(candidate) === word);
  const variant = name === undefined ? undefined : recipe.variant(name);
  if (variant && !variant.impossible) return variant;
  const labels = recipe.variants().map((other) => variantLabel(other.name));
  const why = variant?.skip ? ` (${variant.skip.reason})` : "";
  throw new UsageError(`${posix.basename(recipe.path)} has no variant ${word}${why}. It has: ${labels.join(", ")}.`);
}
