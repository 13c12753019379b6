/** The files that a name in the metadata stands for: includes, classes and `file://` entries. */
import { posix } from "node:path";
import type { Datastore } from "../datastore/datastore";
import { lineOf, wordsOf } from "../datastore/model";
import type { Directive, Statement } from "../syntax/statements";
import type { EvaluatedFile } from "../workspace/evaluation";
import { expanded, inclusionsOf } from "./evaluation-facts";

const MOST_FILES_OF_A_FOLDER = 50;

/** For a word of `include` and the like. A line that this variant never reached is searched for as it would be. */
export function includedBy(evaluated: EvaluatedFile, statement: Directive, word: string): string[] {
  const names = wordsOf(expanded(evaluated.store, word));
  const read = readFrom(evaluated, statement, word, names);
  if (read.length > 0) return read;
  if (statement.keyword === "include_all")
    return names.flatMap((name) => existing(evaluated, searchPath(evaluated), name));
  return names.flatMap((name) => existing(evaluated, includePath(evaluated), name).slice(0, 1));
}

/** For a word of `inherit`, or any other name of a class. */
export function classFiles(evaluated: EvaluatedFile, statement: Statement, word: string): string[] {
  const names = wordsOf(expanded(evaluated.store, word));
  const read = statement.kind === "directive" ? readFrom(evaluated, statement, word, names) : [];
  if (read.length > 0) return read;
  return names.flatMap((name) => {
    const inherited = inclusionsOf(evaluated).find((found) => found.kind === "inherit" && found.name === name);
    if (inherited) return [inherited.file];
    const paths = name.endsWith(".bbclass") ? [name] : classFolders(evaluated).map((at) => `${at}/${name}.bbclass`);
    return paths.flatMap((path) => existing(evaluated, searchPath(evaluated), path)).slice(0, 1);
  });
}

/** For what follows `file://`. A folder stands for the files in it. */
export function localFiles(evaluated: EvaluatedFile, entry: string, folders = filesPath(evaluated)): string[] {
  const { files } = evaluated.workspace.tree;
  const name = localName(evaluated.store, entry);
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

/** The path that follows `file://`, expanded and decoded. */
export function localName(store: Datastore, entry: string): string {
  return expanded(store, entry).replace(/%[0-9a-f]{2}/gi, (code) =>
    String.fromCharCode(Number.parseInt(code.slice(1), 16)),
  );
}

export function filesPath({ store }: EvaluatedFile): string[] {
  return [...new Set(store.text("FILESPATH").split(":"))].filter((folder) => folder.startsWith("/"));
}

/** BBPATH. */
export function searchPath({ store }: Pick<EvaluatedFile, "store">): string[] {
  const top = store.text("TOPDIR");
  return store
    .text("BBPATH")
    .split(":")
    .map((folder) => posix.resolve("/", top, folder));
}

export function includePath(evaluated: EvaluatedFile): string[] {
  return [posix.dirname(evaluated.source.path), ...searchPath(evaluated)];
}

export function classFolders({ store }: EvaluatedFile, scopes = ["recipe", "global"]): string[] {
  return [...(store.context.dialect.classScopes ? scopes.map((scope) => `classes-${scope}`) : []), "classes"];
}

export function existing({ workspace }: EvaluatedFile, folders: string[], name: string): string[] {
  const { files } = workspace.tree;
  const paths = folders.map((folder) => (name.startsWith("/") ? name : `${folder}/${name}`));
  return [...new Set(paths.flatMap((path) => (files.kind(path) === "file" ? (files.canonical(path) ?? []) : [])))];
}

/** What evaluation really read for this word. Its variables may have changed since, so `names` is only a hint. */
function readFrom(evaluated: EvaluatedFile, statement: Directive, word: string, names: string[]): string[] {
  const read = inclusionsOf(evaluated).filter(
    ({ from }) => from?.file === evaluated.source.path && lineOf(from) === statement.line,
  );
  const named = read.filter(({ name }) => names.some((wanted) => name === wanted || name.endsWith(`/${wanted}`)));
  const unclaimed = read.filter(({ name }) => !statement.words.some(({ text }) => text === name));
  return (named.length > 0 || !word.includes("${") ? named : unclaimed).map(({ file }) => file);
}

/** The names of the files in conf/machine or conf/distro along BBPATH. */
export function configurationNames(evaluated: EvaluatedFile, folder: string): string[] {
  return searchPath(evaluated).flatMap((layer) =>
    (evaluated.workspace.tree.files.list(`${layer}/conf/${folder}`) ?? [])
      .filter((name) => name.endsWith(".conf"))
      .map((name) => posix.basename(name, ".conf")),
  );
}
