/** A lib32 variant for a build that has no multilib, so that its user sees the bugs that others would meet. */
import { posix } from "node:path";
import type { Recipe, Variant } from "../../evaluate/recipe";
import { distPath } from "../../host/assets";
import { fromHostPath } from "../../host/paths";
import type { Workspace } from "../../workspace/workspace";
import { wantsTrial } from "../options";

/** The user's own machine may have no second architecture. This one is in every release of the core layer. */
const MACHINE = "qemux86-64";

export function isMultilib({ name }: Pick<Variant, "name">): boolean {
  return name.startsWith("multilib:");
}

export function trialVariant(workspace: Workspace, recipe: Recipe): Variant | undefined {
  const { store, layers } = recipe.configuration;
  const exists = (name: string): boolean =>
    layers.some((layer) => workspace.tree.files.kind(posix.join(layer, name)) === "file");
  if (!wantsTrial(workspace) || workspace.pythonOff !== undefined || store.text("MULTILIB_VARIANTS").trim()) return;
  if (!exists("conf/multilib.conf") || !exists(`conf/machine/${MACHINE}.conf`)) return;
  const extraConfiguration = [fromHostPath(distPath("assets/trial-multilib.conf"))];
  const variant = workspace
    .build({ forced: { MACHINE }, extraConfiguration })
    .recipe(recipe.path)
    .variant("multilib:lib32");
  return variant?.impossible ? undefined : variant;
}
