/** Every value of every variant of a recipe, as `bblens env` prints them. */
import { problemText } from "../analysis/locations";
import type { Variant } from "../evaluate/recipe";
import { toHostPath } from "../host/paths";
import { addBaseHashes } from "../signature/hash-variables";
import type { Workspace } from "../workspace/workspace";

export interface VariantValues {
  recipe: string;
  /** "", a word of BBCLASSEXTEND, or `mc:NAME:` followed by either. */
  variant: string;
  skipped: string | null;
  /** Null where expansion fails, or needs a revision that only the network can tell. */
  variables: Record<string, string | null>;
  /** The variables that are not known, with the reason. Present only when there are any. */
  unknown?: Record<string, string>;
}

export interface RecipeValues {
  variants: VariantValues[];
  /** What would make BitBake refuse the recipe. */
  errors: string[];
}

const NOT_FATAL = new Set(["metadata-warning", "python-output", "bad-priority", "not-evaluated"]);

export function recipeValues(workspace: Workspace, { file }: { file: string }): RecipeValues {
  const build = workspace.build();
  workspace.source(file);
  const variants: VariantValues[] = [];
  const errors = new Set<string>();
  for (const { multiconfig, log } of build.configurations()) {
    const recipe = build.recipe(file, multiconfig);
    for (const variant of recipe.variantNames().flatMap((name) => recipe.variant(name) ?? [])) {
      const name = multiconfig ? `mc:${multiconfig}:${variant.name}` : variant.name;
      variants.push({ recipe: file, variant: name, skipped: variant.skip?.reason ?? null, ...valuesOf(variant) });
      const problems = [
        ...log.problems.filter(({ step }) => step !== "ConfigParsed"),
        ...(variant.skip ? [] : variant.problems),
      ];
      for (const problem of problems) if (!NOT_FATAL.has(problem.code)) errors.add(problemText(problem));
    }
    for (const path of [...build.configurationFiles(), ...recipe.files()]) {
      const { problems, lines } = workspace.source(path);
      for (const { start, message } of problems)
        errors.add(`${toHostPath(path)}:${lines.position(start).line}: ${message}`);
    }
  }
  return { variants, errors: [...errors] };
}

function valuesOf(variant: Variant): Pick<VariantValues, "variables" | "unknown"> {
  if (variant.skip) return { variables: {} };
  const { store } = variant;
  addBaseHashes(variant);
  const variables: VariantValues["variables"] = {};
  const reasons: Record<string, string> = {};
  for (const name of store.keys().sort()) {
    if (name.startsWith("_") || store.isFunction(name)) continue;
    const { value, unknown, error } = store.read(name);
    if (!error && typeof value !== "string") continue;
    // Past a refused command, evaluation takes the path that BitBake takes where the command fails.
    variables[name] = typeof value === "string" && (!unknown || unknown.kind === "process") ? value : null;
    if (unknown) reasons[name] = unknown.reason;
  }
  return { variables, ...(Object.keys(reasons).length > 0 && { unknown: reasons }) };
}
