/** Through which recipe and variant, or which configuration, a file is evaluated. */
import { posix } from "node:path";
import type { Datastore } from "../datastore/datastore";
import type { Configuration } from "../evaluate/configuration";
import type { Recipe, Variant } from "../evaluate/recipe";
import type { Build } from "./build";
import { likelyUsers } from "./users";
import type { Workspace } from "./workspace";

export interface Context {
  build: Build;
  configuration: Configuration;
  /** Absent where the file belongs to the configuration. */
  recipe: Recipe | undefined;
  variant: Variant | undefined;
  /** The variant's datastore, or the configuration's. */
  store: Datastore;
  /** Nothing that we found reads this file. An include, class or bbappend is then evaluated as if it were a recipe. */
  unused: boolean;
}

/** What the user has chosen to look at. All paths are canonical. */
export interface Choices {
  /** By an include, class or bbappend: the recipe to evaluate it through. */
  recipes: Record<string, string>;
  /** By recipe: its word of BBCLASSEXTEND. */
  variants: Record<string, string>;
  multiconfig?: string;
}

/** Each candidate costs an evaluation. */
const MOST_CANDIDATES = 12;

export function contextOf(workspace: Workspace, file: string): Context {
  const build = workspace.build();
  const { multiconfig, recipes, variants } = workspace.choices;
  const configured = !file.endsWith(".bb") && build.configurationFiles().has(file);
  if (file.endsWith(".conf") || (configured && !file.endsWith(".bbclass")))
    return configurationContext(workspace, file);

  const through = (recipe: Recipe, unused = false): Context => {
    const chosen = recipe.variant(variants[recipe.file] ?? "");
    const reads = (variant: Variant): boolean => configured || recipe.file === file || readsFile(variant, file);
    const variant =
      chosen && !chosen.impossible && (recipe.file in variants || reads(chosen))
        ? chosen
        : (recipe.variants().find(reads) ?? recipe.base());
    return { build, configuration: recipe.configuration, recipe, variant, store: variant.store, unused };
  };
  if (file.endsWith(".bb")) return through(build.recipe(file, multiconfig));

  let tried = 0;
  for (const path of candidates(workspace, build, file, recipes[file], configured)) {
    if (++tried > MOST_CANDIDATES) break;
    const recipe = build.recipe(path, multiconfig);
    if (configured || readsFile(recipe.base(), file) || recipe.variants().some((variant) => readsFile(variant, file))) {
      workspace.lastUsers.set(file, path);
      return through(recipe);
    }
  }
  if (configured || /\/conf\/(?:machine|distro)\//.test(file)) return configurationContext(workspace, file);
  return through(build.recipe(file, multiconfig), true);
}

function readsFile({ inclusions }: Pick<Variant, "inclusions">, file: string): boolean {
  return inclusions.some((inclusion) => inclusion.file === file || readsFile({ inclusions: inclusion.children }, file));
}

function* candidates(
  workspace: Workspace,
  build: Build,
  file: string,
  chosen: string | undefined,
  global: boolean,
): Generator<string> {
  const { files } = workspace.world;
  const exists = (path: string | undefined): path is string => path !== undefined && files.kind(path) === "file";
  yield* [chosen].filter(exists);
  const open = workspace.world.openFiles();
  const ready = build.readyRecipes().filter((recipe) => recipe.path.endsWith(".bb") && open.includes(recipe.file));
  const last = workspace.lastUsers.get(file);
  // An open recipe comes first, but the choice does not jump between open ones.
  yield* [last].filter((path) => path !== undefined && open.includes(workspace.world.identify(path))).filter(exists);
  yield* ready.filter((recipe) => global || recipe.files().has(file)).map(({ path }) => path);
  yield* [last].filter(exists);
  if (file.endsWith(".bbappend")) yield* build.recipeFiles().recipesOf(file).reverse();
  else if (!global) yield* likelyUsers(build, files, file);
  // Every recipe has the global classes and what they defer.
  yield* [...open.filter((path) => path.endsWith(".bb")), ...build.recipeFiles().recipes].slice(0, 1);
}

/** Another machine's or distro's file is shown as if that one were chosen. */
function configurationContext(workspace: Workspace, file: string): Context {
  const [, folder] = /\/conf\/(machine|distro)\/[^/]+\.conf$/.exec(file) ?? [];
  let build = workspace.build();
  if (folder !== undefined && !build.configurationFiles().has(file)) {
    build = workspace.build({ forced: { [folder.toUpperCase()]: posix.basename(file, ".conf") } });
  }
  const preferred = build.configuration(workspace.choices.multiconfig);
  const reader = [preferred, ...build.configurations()].find(({ log }) => readsFile(log, file));
  const configuration = reader ?? preferred;
  return { build, configuration, recipe: undefined, variant: undefined, store: configuration.store, unused: !reader };
}
