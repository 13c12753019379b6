/** Finds the recipes that use an include, class or bbappend. Their text gives candidates, and evaluation confirms one. */
import { posix } from "node:path";
import type { Recipe, Variant } from "../evaluate/recipe";
import { includesFile, type Sources } from "../evaluate/results";
import { UnreadableFile } from "../host/files";
import type { Build } from "./build";
import type { Workspace } from "./workspace";

const MOST_STEPS = 4;
/** Each candidate costs an evaluation. */
const MOST_CANDIDATES = 12;

/** The recipe to show an include, class or bbappend through. A `global` class is read for every recipe. */
export function recipeReading(workspace: Workspace, build: Build, file: string, global: boolean): Recipe | undefined {
  const reads = ({ inclusions }: Variant): boolean => includesFile(inclusions, file);
  let tried = 0;
  for (const path of candidates(workspace, build, file, global)) {
    if (++tried > MOST_CANDIDATES) break;
    const recipe = build.recipe(path, workspace.choices.multiconfig);
    if (global || reads(recipe.base()) || recipe.variants().some(reads)) {
      workspace.lastUsers.set(file, path);
      return recipe;
    }
  }
  return undefined;
}

function* candidates(workspace: Workspace, build: Build, file: string, global: boolean): Generator<string> {
  const { files } = workspace.tree;
  const exists = (path: string | undefined): path is string => path !== undefined && files.kind(path) === "file";
  yield* [workspace.choices.recipes[file]].filter(exists);
  const open = workspace.tree.openFiles();
  const ready = build.readyRecipes().filter((recipe) => recipe.path.endsWith(".bb") && open.includes(recipe.file));
  const last = workspace.lastUsers.get(file);
  // An open recipe comes first, but the choice does not jump between open ones.
  yield* [last].filter((path) => path !== undefined && open.includes(workspace.tree.identify(path))).filter(exists);
  yield* ready.filter((recipe) => global || recipe.files().has(file)).map(({ path }) => path);
  yield* [last].filter(exists);
  if (file.endsWith(".bbappend")) yield* build.recipeFiles().recipesOf(file).reverse();
  else if (!global) yield* likelyUsers(build, files, file);
  // Every recipe has the global classes and what they defer.
  yield* [...open.filter((path) => path.endsWith(".bb")), ...build.recipeFiles().recipes].slice(0, 1);
}

/** Lazily, nearest first: those beside the file, then those that name it, then those that name one that does. */
export function* likelyUsers(build: Build, files: Sources, file: string): Generator<string> {
  const { recipes } = build.recipeFiles();
  const folder = posix.dirname(file);
  const beside = recipes.filter((path) => files.canonical(posix.dirname(path)) === folder);
  const direct = mentioning(files, beside, [file]);
  yield* direct;
  yield* beside.filter((path) => !direct.includes(path));

  const seen = new Set([file]);
  let wanted = [file];
  let shared: string[] | undefined;
  for (let step = 0; step < MOST_STEPS && wanted.length > 0; step++) {
    yield* mentioning(files, recipes, wanted).filter((path) => !beside.includes(path));
    shared ??= sharedFiles(build, files);
    wanted = mentioning(files, shared, wanted).filter((path) => !seen.has(path));
    for (const path of wanted) seen.add(path);
  }
}

/** The classes of every layer, and the includes that stand beside recipes. */
export function sharedFiles(build: Build, files: Sources): string[] {
  const below = (folder: string, depth: number): string[] =>
    (files.list(folder) ?? []).flatMap((name) => {
      const path = `${folder}/${name}`;
      return /\.(?:bbclass|inc)$/.test(name) ? [path] : depth > 0 ? below(path, depth - 1) : [];
    });
  const classFolders = build
    .configuration()
    .layers.flatMap((layer) => ["classes", "classes-recipe", "classes-global"].map((name) => `${layer}/${name}`));
  const recipeFolders = new Set(build.recipeFiles().recipes.map((path) => posix.dirname(path)));
  return [
    ...classFolders.flatMap((folder) => below(folder, 1)),
    ...[...recipeFolders].flatMap((folder) => below(folder, 0)),
  ];
}

function mentioning(files: Sources, candidates: readonly string[], wanted: readonly string[]): string[] {
  const names = wanted.map((path) => posix.basename(path, ".bbclass").replace(/[^\w-]/g, "\\$&")).join("|");
  const pattern = new RegExp(`^(?:inherit|include|require|BBCLASSEXTEND).*[\\s/"'](?:${names})(?![\\w-])`, "m");
  return candidates.filter((path) => {
    try {
      return pattern.test(Buffer.from(files.bytes(path) ?? []).toString("latin1"));
    } catch (error) {
      if (error instanceof UnreadableFile) return false;
      throw error;
    }
  });
}
