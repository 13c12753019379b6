/** Finds the recipes that use an include, class or bbappend. Their text gives candidates, and evaluation confirms one. */
import { posix } from "node:path";
import type { Recipe, Variant } from "../evaluate/recipe";
import { includesFile, type Sources } from "../evaluate/results";
import { UnreadableFile } from "../host/files";
import type { Build } from "./build";
import { filesMentioning } from "./mentions";
import { standingOf } from "./standing";
import type { Workspace } from "./workspace";

const MOST_STEPS = 4;
/** Each candidate costs an evaluation. */
const MOST_CANDIDATES = 12;

/** The recipe to show an include, class or bbappend through. A `global` class is read for every recipe. */
export function recipeReading(workspace: Workspace, build: Build, file: string, global: boolean): Recipe | undefined {
  const reading = (path: string): Variant | undefined =>
    variantReading(build.recipe(path, workspace.choices.multiconfig), file, global);
  const found =
    usersAtHand(workspace, build, file, global).reduce<Variant | undefined>(
      (first, path) => first ?? reading(path),
      undefined,
    ) ?? bestOf(build, candidates(workspace, build, file, global), reading);
  if (found) workspace.lastUsers.set(file, found.recipe.path);
  return found?.recipe;
}

/** The first variant that reads the file and is not skipped, or else the first that reads it. */
export function variantReading(recipe: Recipe, file: string, global: boolean): Variant | undefined {
  const reads = ({ inclusions }: Variant): boolean => global || recipe.file === file || includesFile(inclusions, file);
  if (reads(recipe.base()) && !recipe.base().skip) return recipe.base();
  const readers = recipe.variants().filter(reads);
  return readers.find(({ skip }) => !skip) ?? readers[0];
}

/** Those that the user has shown an interest in, whether or not the build would use them. */
function usersAtHand(workspace: Workspace, build: Build, file: string, global: boolean): string[] {
  const { tree, choices, cameFrom, lastUsers } = workspace;
  const open = tree.openFiles();
  const ready = build.readyRecipes().filter((recipe) => recipe.path.endsWith(".bb") && open.includes(recipe.file));
  return [
    choices.recipes[file],
    cameFrom.get(file),
    // The choice does not jump between open recipes.
    ...[lastUsers.get(file)].filter((path) => path !== undefined && open.includes(tree.identify(path))),
    ...ready.filter((recipe) => global || recipe.files().has(file)).map(({ path }) => path),
  ].filter((path): path is string => path !== undefined && tree.files.kind(path) === "file");
}

/** The first that the build would use. Failing that, one that is not preferred is better than one that is skipped. */
function bestOf(
  build: Build,
  paths: Iterable<string>,
  reading: (path: string) => Variant | undefined,
): Variant | undefined {
  const tried = new Set<string>();
  let best: Variant | undefined;
  for (const path of paths) {
    if (tried.has(path)) continue;
    if (tried.add(path).size > MOST_CANDIDATES) break;
    const variant = reading(path);
    if (!variant) continue;
    if (!["skipped", "not preferred"].includes(standingOf(build, variant).kind)) return variant;
    if (!best || (best.skip && !variant.skip)) best = variant;
  }
  return best;
}

function* candidates(workspace: Workspace, build: Build, file: string, global: boolean): Generator<string> {
  const { files } = workspace.tree;
  const last = workspace.lastUsers.get(file);
  if (last !== undefined && files.kind(last) === "file") yield last;
  if (file.endsWith(".bbappend")) yield* build.recipeFiles().recipesOf(file).reverse();
  else if (!global) yield* likelyUsers(workspace, build, file);
  // Every recipe has the global classes and what they defer.
  const any = [...workspace.tree.openFiles().filter((path) => path.endsWith(".bb")), ...build.recipeFiles().recipes];
  yield* any.slice(0, global ? MOST_CANDIDATES : 1);
}

/** Lazily, nearest first: those beside the file or with a bbappend beside it, then those that name it, then those that name one that does. */
export function* likelyUsers(workspace: Workspace, build: Build, file: string): Generator<string> {
  const { files, unrecorded } = workspace.tree;
  const listed = build.recipeFiles();
  const folder = posix.dirname(file);
  const beside = listed.recipes.filter((path) => unrecorded.canonical(posix.dirname(path)) === folder);
  const direct = mentioning(files, beside, [file]);
  yield* direct;
  yield* beside.filter((path) => !direct.includes(path));
  // A bbappend often names its include through a variable, which the machine chooses.
  for (const append of file.endsWith(".inc") ? listed.appends : [])
    if (unrecorded.canonical(posix.dirname(append)) === folder) yield* listed.recipesOf(append).reverse();

  const seen = new Set([file]);
  let wanted = [file];
  for (let step = 0; step < MOST_STEPS && wanted.length > 0; step++) {
    const holders = wanted.flatMap((path) => filesMentioning(workspace, posix.basename(path, ".bbclass")));
    const users = mentioning(files, [...new Set(holders)], wanted);
    const recipes = new Set(users.map((path) => listed.spelling(path)));
    yield* listed.recipes.filter((path) => recipes.has(path) && !beside.includes(path));
    for (const append of listed.appends) if (recipes.has(append)) yield* listed.recipesOf(append).reverse();
    wanted = users.filter((path) => /\.(?:bbclass|inc)$/.test(path) && !seen.has(path));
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

/** Those of the candidates that have a line which includes or inherits one of the wanted files. */
export function mentioning(files: Sources, candidates: readonly string[], wanted: readonly string[]): string[] {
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
