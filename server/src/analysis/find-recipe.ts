/** Finds the recipe and variant that a name stands for. Only the files whose names fit are evaluated. */
import { posix } from "node:path";
import { distance } from "fastest-levenshtein";
import type { Datastore } from "../datastore/datastore";
import { withExpandedKeys } from "../evaluate/configuration-values";
import type { Recipe, Variant } from "../evaluate/recipe";
import { Catalogue } from "../graph/catalogue";
import { Providers } from "../graph/providers";
import { offerOf } from "../graph/summary";
import type { Version } from "../graph/versions";
import { evaluateFile } from "../workspace/evaluation";
import { UsageError } from "../workspace/settings";
import type { Workspace } from "../workspace/workspace";
import { recipeLabel, variantLabel } from "./labels";

/** `target` is a name such as `lib32-busybox`, `virtual/kernel` or `mc:other:zlib`, or an absolute path. */
export function findVariant(workspace: Workspace, target: string, word: string | undefined): Variant {
  const found = target.startsWith("/") ? atPath(workspace, target) : named(workspace, target);
  return word === undefined ? found : variantCalled(found.recipe, word);
}

function atPath(workspace: Workspace, path: string): Variant {
  const { variant } = evaluateFile(workspace, path);
  if (!variant) throw new UsageError(`${path} belongs to the configuration. Leave -r out to ask that.`);
  return variant;
}

function named(workspace: Workspace, target: string): Variant {
  const build = workspace.build();
  const [, multiconfig = "", asked = target] = /^mc:([^:]*):(.+)$/.exec(target) ?? [];
  const configuration = build.configuration(multiconfig);
  if (configuration.multiconfig !== multiconfig) throw new UsageError(`BBMULTICONFIG does not name ${multiconfig}.`);
  const name = withExpandedKeys(configuration.store).text(`PREFERRED_PROVIDER_${asked}`) || asked;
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
    const best = preferredOf(variants, name, configuration.store);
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

/** A skipped recipe is still better than none, and with Python off only the file's name tells its version. */
function preferredOf(variants: readonly Variant[], name: string, configuration: Datastore): Variant | undefined {
  const buildable = variants.filter(({ skip }) => !skip);
  const offers = (buildable.length > 0 ? buildable : variants).map((variant) => {
    const offer = offerOf(variant);
    const written = posix.basename(offer.path, ".bb").split("_")[1] ?? "";
    const version: Version = variant.store.read("PV").unknown ? ["", written, ""] : offer.version;
    return { ...offer, name, provides: [name], version, skipped: undefined, found: variant };
  });
  const { ranked, refusal } = new Providers(new Catalogue(offers), configuration).choose("build", name);
  if (refusal !== undefined) throw new UsageError(`No version of ${name} can be chosen: ${refusal}.`);
  return ranked[0]?.found;
}

function variantCalled(recipe: Recipe, word: string): Variant {
  const name = recipe.variantNames().find((candidate) => candidate === word || variantLabel(candidate) === word);
  const variant = name === undefined ? undefined : recipe.variant(name);
  if (variant && !variant.impossible) return variant;
  const labels = recipe.variants().map((other) => variantLabel(other.name));
  const why = variant?.skip ? ` (${variant.skip.reason})` : "";
  throw new UsageError(`${posix.basename(recipe.path)} has no variant ${word}${why}. It has: ${labels.join(", ")}.`);
}
