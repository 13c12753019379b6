/** The files that a name in the metadata stands for: includes, classes and `file://` entries. */
import { posix } from "node:path";
import { lineOf, wordsOf } from "../datastore/model";
import type { Directive, Statement } from "../syntax/statements";
import { expanded, inclusionsOf, type Scene } from "./evaluation-facts";

const MOST_FILES_OF_A_FOLDER = 50;

/** For a word of `include` and the like. A line that this variant never reached is searched for as it would be. */
export function includedBy(scene: Scene, statement: Directive, word: string): string[] {
  const names = wordsOf(expanded(scene.store, word));
  const read = readFrom(scene, statement, word, names);
  if (read.length > 0) return read;
  if (statement.keyword === "include_all") return names.flatMap((name) => existing(scene, searchPath(scene), name));
  return names.flatMap((name) => existing(scene, includePath(scene), name).slice(0, 1));
}

/** For a word of `inherit`, or any other name of a class. */
export function classFiles(scene: Scene, statement: Statement, word: string): string[] {
  const names = wordsOf(expanded(scene.store, word));
  const read = statement.kind === "directive" ? readFrom(scene, statement, word, names) : [];
  if (read.length > 0) return read;
  return names.flatMap((name) => {
    const inherited = inclusionsOf(scene).find((found) => found.kind === "inherit" && found.name === name);
    if (inherited) return [inherited.file];
    const paths = name.endsWith(".bbclass") ? [name] : classFolders(scene).map((at) => `${at}/${name}.bbclass`);
    return paths.flatMap((path) => existing(scene, searchPath(scene), path)).slice(0, 1);
  });
}

/** For what follows `file://`. A folder stands for the files in it. */
export function localFiles(scene: Scene, entry: string, folders = filesPath(scene)): string[] {
  const { files } = scene.workspace.world;
  const name = expanded(scene.store, entry).replace(/%[0-9a-f]{2}/gi, (code) =>
    String.fromCharCode(Number.parseInt(code.slice(1), 16)),
  );
  const paths = (bases: string[]): string[] =>
    bases.map((base) => posix.resolve(base, name)).filter((path) => files.kind(path) !== undefined);
  const below = (folder: string): string[] => (files.list(folder) ?? []).map((child) => `${folder}/${child}`);
  // An entry for another machine lies in that machine's folder, which FILESPATH does not list now.
  const [first] = paths(folders);
  const found = first === undefined ? paths([...new Set(folders.flatMap(below))]) : [first];
  return found
    .flatMap((path) => (files.kind(path) === "file" ? [path] : below(path).slice(0, MOST_FILES_OF_A_FOLDER)))
    .flatMap((path) => (files.kind(path) === "file" ? (files.canonical(path) ?? []) : []));
}

export function filesPath({ store }: Scene): string[] {
  return [...new Set(store.text("FILESPATH").split(":"))].filter((folder) => folder.startsWith("/"));
}

/** BBPATH. */
export function searchPath({ store }: Scene): string[] {
  const top = store.text("TOPDIR");
  return store
    .text("BBPATH")
    .split(":")
    .map((folder) => posix.resolve("/", top, folder));
}

export function includePath(scene: Scene): string[] {
  return [posix.dirname(scene.source.path), ...searchPath(scene)];
}

export function classFolders({ store }: Scene, scopes = ["recipe", "global"]): string[] {
  return [...(store.context.dialect.classScopes ? scopes.map((scope) => `classes-${scope}`) : []), "classes"];
}

export function existing({ workspace }: Scene, folders: string[], name: string): string[] {
  const { files } = workspace.world;
  const paths = folders.map((folder) => (name.startsWith("/") ? name : `${folder}/${name}`));
  return [...new Set(paths.flatMap((path) => (files.kind(path) === "file" ? (files.canonical(path) ?? []) : [])))];
}

/** What evaluation really read for this word. Its variables may have changed since, so `names` is only a hint. */
function readFrom(scene: Scene, statement: Directive, word: string, names: string[]): string[] {
  const read = inclusionsOf(scene).filter(
    ({ from }) => from?.file === scene.source.path && lineOf(from) === statement.line,
  );
  const named = read.filter(({ name }) => names.some((wanted) => name === wanted || name.endsWith(`/${wanted}`)));
  const unclaimed = read.filter(({ name }) => !statement.words.some(({ text }) => text === name));
  return (named.length > 0 || !word.includes("${") ? named : unclaimed).map(({ file }) => file);
}
