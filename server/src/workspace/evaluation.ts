/** Works out "this file, through this recipe, in this variant". A request does so once, and passes the result on. */
import type { Datastore } from "../datastore/datastore";
import type { Configuration } from "../evaluate/configuration";
import type { Recipe, Variant } from "../evaluate/recipe";
import { includesFile } from "../evaluate/results";
import { hasKasExtension } from "../syntax/kas-files";
import type { SourceFile } from "../syntax/reader";
import type { Build } from "./build";
import { buildsChoosing, buildsNamedBy } from "./other-builds";
import { recipeReading, variantReading } from "./users";
import type { Workspace } from "./workspace";

/** One finished datastore, with what it was made from. */
export interface Evaluation {
  workspace: Workspace;
  build: Build;
  configuration: Configuration;
  /** Absent where the configuration itself is shown. */
  recipe: Recipe | undefined;
  variant: Variant | undefined;
  /** The variant's datastore, or the configuration's. */
  store: Datastore;
  /** Nothing that we found reads the file. An include, class or bbappend is then evaluated as if it were a recipe. */
  unused: boolean;
}

export interface EvaluatedFile extends Evaluation {
  source: SourceFile;
}

const OF_MACHINE_OR_DISTRO = /\/conf\/(?:machine|distro)\//;

export function evaluateFile(workspace: Workspace, path: string): EvaluatedFile {
  const source = workspace.source(path);
  return { ...evaluationFor(workspace, source.path), source };
}

export function ofVariant(workspace: Workspace, build: Build, variant: Variant, unused = false): Evaluation {
  const { recipe, store } = variant;
  return { workspace, build, configuration: recipe.configuration, recipe, variant, store, unused };
}

export function ofConfiguration(workspace: Workspace, build: Build, configuration: Configuration): Evaluation {
  const { store } = configuration;
  return { workspace, build, configuration, recipe: undefined, variant: undefined, store, unused: false };
}

function evaluationFor(workspace: Workspace, file: string): Evaluation {
  const build = workspace.build();
  const isRecipe = file.endsWith(".bb");
  const global = !isRecipe && build.configurationFiles().has(file);
  if (file.endsWith(".conf") || hasKasExtension(file) || (global && !file.endsWith(".bbclass")))
    return throughConfiguration(workspace, build, file, global);

  const reader = isRecipe ? undefined : recipeReading(workspace, build, file, global);
  if (!isRecipe && !reader && (global || OF_MACHINE_OR_DISTRO.test(file)))
    return throughConfiguration(workspace, build, file, global);
  const elsewhere = isRecipe || reader ? undefined : throughOtherMachine(workspace, file);
  if (elsewhere) return elsewhere;

  const recipe = reader ?? build.recipe(file, workspace.choices.multiconfig);
  const reads = ({ inclusions }: Variant): boolean => global || recipe.file === file || includesFile(inclusions, file);
  return ofVariant(workspace, build, shownVariant(workspace, recipe, reads), !isRecipe && !reader);
}

/** The one that the user chose, else the first that reads the file. */
function shownVariant({ choices }: Workspace, recipe: Recipe, reads: (variant: Variant) => boolean): Variant {
  const chosen = recipe.variant(choices.variants[recipe.file] ?? "");
  if (chosen && !chosen.impossible && (recipe.file in choices.variants || reads(chosen))) return chosen;
  return recipe.variants().find(reads) ?? recipe.base();
}

/** Another machine's or distro's file, or what only such a file includes, is shown as if that one were chosen. */
function throughConfiguration(workspace: Workspace, own: Build, file: string, global: boolean): Evaluation {
  const builds = !global && OF_MACHINE_OR_DISTRO.test(file) ? buildsChoosing(workspace, file) : [];
  for (const build of builds.length > 0 ? builds : [own]) {
    const preferred = build.configuration(workspace.choices.multiconfig);
    const reader = [preferred, ...build.configurations()].find(({ log }) => includesFile(log.inclusions, file));
    if (reader) return ofConfiguration(workspace, build, reader);
  }
  return { ...ofConfiguration(workspace, own, own.configuration(workspace.choices.multiconfig)), unused: true };
}

/** So is an include that recipes read only for another machine. */
function throughOtherMachine(workspace: Workspace, file: string): Evaluation | undefined {
  for (const build of file.endsWith(".inc") ? buildsNamedBy(workspace, file) : []) {
    const reader = recipeReading(workspace, build, file, false);
    const variant = reader && variantReading(reader, file, false);
    if (variant) return ofVariant(workspace, build, variant);
  }
  return undefined;
}
