/** Finds recipes that may use an include or a class, by their text. Only evaluation can confirm one. */
import { posix } from "node:path";
import type { Sources } from "../evaluate/results";
import { UnreadableFile } from "../host/files";
import type { Build } from "./build";

const MOST_STEPS = 4;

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
