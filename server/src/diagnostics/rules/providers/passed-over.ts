/** Whether BitBake would ever look at what a recipe needs. */
import type { Dependency, Need } from "../../questions/question";
import type { Judge } from "../../rule";

export const PASSED_OVER = "This build does not use this version of the recipe.";

/** Another version is chosen, or the build machine is trusted to have the thing. No build then stops for this file. */
export function isPassedOver({ recipe }: Dependency, { by }: Need, { workspace, lookup }: Judge): boolean {
  if (recipe === undefined) return false;
  const providers = lookup(by, "related");
  const own = providers.catalogue.named(by).find(({ path }) => workspace.tree.identify(path) === recipe);
  return own !== undefined && (providers.isAssumed(by) || !providers.choose("build", by).ranked.includes(own));
}
