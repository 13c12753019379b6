/** Who offers a name, for findings: from the editor's whole index, or from as few recipes as settle the question. */
import { Catalogue, type Namespace } from "../../graph/catalogue";
import { variantPrefixes } from "../../graph/names";
import { Providers } from "../../graph/providers";
import type { Offer } from "../../graph/summary";
import type { Workspace } from "../workspace";
import { LikelyRecipes } from "./likely";
import { recipeIndex, type RecipeIndex } from "./recipe-index";
import type { RememberedProviders } from "./remembered";

/**
 * Which recipes are looked at: see the methods of `LikelyRecipes`. Only `all` proves that nothing offers a name.
 * `remembered` has those that an earlier run found by `mentioned`, so it may only ever spare a look further afield.
 */
export type Reach = "named" | "related" | "near" | "remembered" | "mentioned" | "all";

/** Gives the providers among at least the recipes within reach of a name. */
export type Lookup = (name: string, reach: Reach) => Providers;

/** Thrown by a lookup whose caller has the recipes evaluated by several workers, and then asks again. */
export class Unindexed extends Error {
  constructor(readonly paths: readonly string[]) {
    super("Some recipes have not been evaluated yet.");
  }
}

const likely = new WeakMap<RecipeIndex, Map<string, LikelyRecipes>>();

/** Looks ever further, up to `furthest`, until a recipe that is not skipped offers the name. */
export function search(lookup: Lookup, namespace: Namespace, name: string, furthest: Reach = "mentioned"): Providers {
  for (const reach of ["named", "related", "remembered", "mentioned"] as const) {
    const providers = lookup(name, reach);
    if (reach === furthest || providers.offers(namespace, name)) return providers;
  }
  return lookup(name, furthest);
}

interface Batch {
  /** Whether to evaluate what the index lacks, in place of throwing `Unindexed`. */
  evaluate: boolean;
  remembered: RememberedProviders;
}

/** For a batch worker. It leaves out what else the index holds, so that no answer depends on the state of a cache. */
export function batchLookup(workspace: Workspace, multiconfig: string, { evaluate, remembered }: Batch): Lookup {
  const index = recipeIndex(workspace);
  const build = workspace.build();
  const { store } = build.configuration(multiconfig);
  const known = likely.get(index) ?? new Map<string, LikelyRecipes>();
  const recipes =
    known.get(multiconfig) ??
    new LikelyRecipes(build, workspace.tree.files, index.listing(multiconfig), variantPrefixes(store));
  likely.set(index, known.set(multiconfig, recipes));

  const none = new Providers(new Catalogue<Offer>([]), store);
  const within = (name: string, reach: Reach): string[] => {
    if (reach === "all") return index.recipes();
    const found =
      reach === "remembered" ? remembered.of(name).filter((path) => index.selects(path)) : recipes[reach](name);
    return [...new Set([...found, ...recipes.named(none.setting(`PREFERRED_PROVIDER_${name}`))])];
  };
  const answer = (name: string, reach: Reach): Providers | Unindexed => {
    const paths = within(name, reach);
    const missing = evaluate ? [] : index.missing(paths);
    if (missing.length > 0) return new Unindexed(missing);
    const catalogue = new Catalogue<Offer>(index.summariesOf(paths).filter((one) => one.multiconfig === multiconfig));
    if (reach === "mentioned") remembered.note(name, catalogue);
    return none.among(catalogue);
  };
  const answers = new Map<string, Providers | Unindexed>();
  return (name, reach) => {
    const key = reach === "all" ? reach : `${reach} ${name}`;
    const found = answers.get(key) ?? answer(name, reach);
    answers.set(key, found);
    if (found instanceof Unindexed) throw found;
    return found;
  };
}
