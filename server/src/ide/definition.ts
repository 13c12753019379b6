/** Go to definition. */
import { wordsOf, type Operation } from "../datastore/model";
import { contains, type Statement } from "../syntax/statements";
import type { Workspace } from "../workspace/workspace";
import { assignmentsTo, assignmentsToFlag, effectiveOperations, exportedName } from "../analysis/assignments";
import { providingRecipes } from "./hover/dependency";
import { classFiles, existing, includedBy, localFiles, searchPath } from "../analysis/file-search";
import { nameOfKey } from "../analysis/key-parts";
import { locationOf, locationOfPlace, type Cursor, type Location } from "../analysis/locations";
import { occurrencesAt, type Occurrence } from "../analysis/occurrences";
import { libraryDefinition } from "../analysis/python-library";
import { expanded, sceneOf, type Scene } from "../analysis/evaluation-facts";
import { CLASS_LISTS } from "../analysis/referents";

export function definition(workspace: Workspace, { file, position }: Cursor): Location[] {
  const scene = sceneOf(workspace, file);
  const { source, store } = scene;
  const offset = source.lines.offset(position);
  const occurrences = occurrencesAt(source, offset, store);
  for (const occurrence of occurrences) {
    for (const provider of PROVIDERS[occurrence.kind] as Provider<Occurrence["kind"]>[]) {
      const found = provider(scene, occurrence, offset);
      if (found.length > 0) return [...new Map(found.map((place) => [JSON.stringify(place), place])).values()];
    }
  }
  const outsideStatements = !source.statements.some((statement) => contains(statement, offset));
  return outsideStatements ? appendedRecipes(scene) : [];
}

export type Provider<Kind extends Occurrence["kind"]> = (
  scene: Scene,
  occurrence: Occurrence & { kind: Kind },
  offset: number,
) => Location[];

/** The first that finds anything answers. Where none does, the occurrence around this one is tried. */
const PROVIDERS: { [Kind in Occurrence["kind"]]: Provider<Kind>[] } = {
  variable: [variable],
  flag: [(scene, { key, flag }) => flagAssignments(scene, key, flag)],
  override: [override],
  expression: [computedReference],
  function: [(scene, { name, statement }) => functionNamed(scene, calledName(scene, statement, name))],
  task: [(scene, { name }) => functionNamed(scene, name), (scene, { name }) => flagAssignments(scene, name, "task")],
  call: [
    (scene, { name }) => (name.includes(".") ? [] : functionNamed(scene, name)),
    (scene, { name }) => [libraryDefinition(scene, name) ?? []].flat(),
  ],
  class: [(scene, { name, statement }) => classFiles(scene, statement, name).map(startOf)],
  include: [
    (scene, { name, statement }) =>
      statement.kind === "directive" ? includedBy(scene, statement, name).map(startOf) : [],
  ],
  word: [localFile, providingRecipes, namedByWord],
};

export function startOf(file: string): Location {
  const start = { line: 1, column: 1 };
  return { file, range: { start, end: start } };
}

function variable(scene: Scene, { name, key, syntax }: Occurrence & { kind: "variable" }): Location[] {
  // The shell sees only what is exported; any other `$name` is its own.
  if (syntax === "shell" && !scene.store.read(name, "export").value) return [];
  return assignments(scene, key);
}

function assignments(scene: Scene, key: string): Location[] {
  const found = placesOf(scene, assignmentsTo(scene.store, key));
  const name = nameOfKey(key, scene.store);
  return found.length > 0 ? found : inThisFile(scene, (other) => nameOfKey(other, scene.store) === name);
}

function flagAssignments(scene: Scene, key: string, flag: string): Location[] {
  const found = placesOf(scene, assignmentsToFlag(scene.store, key, flag));
  if (found.length > 0) return found;
  return inThisFile(scene, (other, statement) => other === key && "flag" in statement && statement.flag?.text === flag);
}

function functionNamed(scene: Scene, name: string): Location[] {
  if (scene.store.isFunction(name) || effectiveOperations(scene.store, name).some(({ kind }) => kind === "function")) {
    return assignments(scene, name);
  }
  return inThisFile(scene, (key, { kind }) => key === name && (kind === "function" || kind === "def"));
}

function calledName({ source }: Scene, statement: Statement, name: string): string {
  const exported = statement.kind === "directive" && statement.keyword === "EXPORT_FUNCTIONS";
  return exported ? exportedName(source.path, name) : name;
}

/** `${A_${B}}` leads to the variable that it reads. */
function computedReference(scene: Scene, { text }: Occurrence & { kind: "expression" }): Location[] {
  return text.startsWith("${@") ? [] : assignments(scene, text.slice(2, -1));
}

/** A package leads to the line that lists it, and a machine or distro to its file. */
function override(scene: Scene, { name }: Occurrence & { kind: "override" }): Location[] {
  const { store } = scene;
  const word = expanded(store, name);
  const listing = effectiveOperations(store, "PACKAGES").filter(
    ({ text }) => typeof text === "string" && wordsOf(expanded(store, text)).includes(word),
  );
  if (listing.length > 0) return placesOf(scene, listing);
  return ["machine", "distro"].flatMap((folder) => configurationFile(scene, folder, word));
}

function configurationFile(scene: Scene, folder: string, name: string): Location[] {
  return existing(scene, searchPath(scene), `conf/${folder}/${name}.conf`).slice(0, 1).map(startOf);
}

/** The entry may stand in a string of a `${@...}`, where the word is the whole expression. */
function localFile(scene: Scene, { start, end, statement }: Occurrence, offset: number): Location[] {
  const entries = scene.source.text.slice(start, end).matchAll(/file:\/\/((?:\$\{[^{}]*\}|[^\s;'"\\])+)[^\s'"]*/g);
  const entry = [...entries].find(({ 0: all, index }) =>
    contains({ start: index, end: index + all.length }, offset - start),
  )?.[1];
  if (entry === undefined || statement.kind !== "assignment") return [];
  const inSources = statement.key.text.startsWith("LIC_FILES_CHKSUM");
  return localFiles(scene, entry, inSources ? [scene.store.text("S") || "/"] : undefined).map(startOf);
}

/** The variables whose words are names of something else. */
function namedByWord(scene: Scene, { text, statement }: Occurrence & { kind: "word" }): Location[] {
  if (statement.kind !== "assignment") return [];
  const name = nameOfKey(statement.key.text, scene.store);
  if (statement.flag === undefined) {
    if (name === "PACKAGECONFIG") return flagAssignments(scene, name, text);
    if (name === "MACHINE" || name === "DISTRO") return configurationFile(scene, name.toLowerCase(), text);
    if (CLASS_LISTS.test(name)) return classFiles(scene, statement, text.replace(/:.*/, "")).map(startOf);
  }
  // Lists of functions are many: [prefuncs], PACKAGEFUNCS, ROOTFS_POSTPROCESS_COMMAND.
  return functionNamed(scene, text.replace(/;$/, ""));
}

function appendedRecipes({ workspace, source, context }: Scene): Location[] {
  if (!source.path.endsWith(".bbappend")) return [];
  const recipes = context.build.recipeFiles().recipesOf(source.path);
  return recipes.map((path) => startOf(workspace.world.identify(path)));
}

function placesOf({ workspace }: Scene, operations: Operation[]): Location[] {
  return operations.flatMap(({ origin }) => {
    const place = origin.caller ?? origin.place;
    return place ? locationOfPlace(workspace, place) : [];
  });
}

/** For a file that the shown variant does not read. */
function inThisFile({ source }: Scene, wanted: (key: string, statement: Statement) => boolean): Location[] {
  return source.statements.flatMap((statement) =>
    "key" in statement && statement.key && wanted(statement.key.text, statement)
      ? locationOf(source, statement.key)
      : [],
  );
}
