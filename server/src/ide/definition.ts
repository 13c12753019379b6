/** Go to definition. */
import { assignmentsTo, assignmentsToFlag, effectiveOperations, exportedName } from "../analysis/assignments";
import { dependenciesAt } from "../analysis/dependency-words";
import { expanded } from "../analysis/evaluation-facts";
import { classFiles, existing, includedBy, localFiles, searchPath } from "../analysis/file-search";
import { fragmentAt } from "../analysis/fragments";
import { nameOfKey } from "../analysis/key-parts";
import { locationOf, locationOfPlace, type Cursor, type Location } from "../analysis/locations";
import { occurrencesAt, type Occurrence } from "../analysis/occurrences";
import { libraryDefinition } from "../analysis/python-library";
import { fileEntryAt } from "../analysis/recipe/file-entries";
import { CLASS_LISTS } from "../analysis/referents";
import { wordsOf, type Operation } from "../datastore/model";
import { contains, type Statement } from "../syntax/statements";
import { evaluateFile, type EvaluatedFile } from "../workspace/evaluation";
import { providersOf } from "../workspace/index/providers";
import type { Workspace } from "../workspace/workspace";

export function definition(workspace: Workspace, { file, position }: Cursor): Location[] {
  const evaluated = evaluateFile(workspace, file);
  const { source, store } = evaluated;
  const offset = source.lines.offset(position);
  const occurrences = occurrencesAt(source, offset, store);
  for (const occurrence of occurrences) {
    for (const provider of PROVIDERS[occurrence.kind] as Provider<Occurrence["kind"]>[]) {
      const found = provider(evaluated, occurrence, offset);
      if (found.length > 0) return [...new Map(found.map((place) => [JSON.stringify(place), place])).values()];
    }
  }
  const outsideStatements = !source.statements.some((statement) => contains(statement, offset));
  return outsideStatements ? appendedRecipes(evaluated) : [];
}

export type Provider<Kind extends Occurrence["kind"]> = (
  evaluated: EvaluatedFile,
  occurrence: Occurrence & { kind: Kind },
  offset: number,
) => Location[];

/** The first that finds anything answers. Where none does, the occurrence around this one is tried. */
const PROVIDERS: { [Kind in Occurrence["kind"]]: Provider<Kind>[] } = {
  variable: [variable],
  flag: [(evaluated, { key, flag }) => flagAssignments(evaluated, key, flag)],
  override: [override],
  expression: [computedReference],
  function: [(evaluated, { name, statement }) => functionNamed(evaluated, calledName(evaluated, statement, name))],
  task: [
    (evaluated, { name }) => functionNamed(evaluated, name),
    (evaluated, { name }) => flagAssignments(evaluated, name, "task"),
  ],
  call: [
    (evaluated, { name }) => (name.includes(".") ? [] : functionNamed(evaluated, name)),
    (evaluated, { name }) => [libraryDefinition(evaluated, name) ?? []].flat(),
  ],
  class: [(evaluated, { name, statement }) => classFiles(evaluated, statement, name).map(startOf)],
  include: [
    (evaluated, { name, statement }) =>
      statement.kind === "directive" ? includedBy(evaluated, statement, name).map(startOf) : [],
  ],
  word: [fragment, localFile, providingRecipes, namedByWord],
};

export function startOf(file: string): Location {
  const start = { line: 1, column: 1 };
  return { file, range: { start, end: start } };
}

function variable(evaluated: EvaluatedFile, { name, key, syntax }: Occurrence & { kind: "variable" }): Location[] {
  // The shell sees only what is exported; any other `$name` is its own.
  if (syntax === "shell" && !evaluated.store.read(name, "export").value) return [];
  return assignments(evaluated, key);
}

function assignments(evaluated: EvaluatedFile, key: string): Location[] {
  const found = placesOf(evaluated, assignmentsTo(evaluated.store, key));
  const name = nameOfKey(key, evaluated.store);
  return found.length > 0 ? found : inThisFile(evaluated, (other) => nameOfKey(other, evaluated.store) === name);
}

function flagAssignments(evaluated: EvaluatedFile, key: string, flag: string): Location[] {
  const found = placesOf(evaluated, assignmentsToFlag(evaluated.store, key, flag));
  if (found.length > 0) return found;
  return inThisFile(
    evaluated,
    (other, statement) => other === key && "flag" in statement && statement.flag?.text === flag,
  );
}

function functionNamed(evaluated: EvaluatedFile, name: string): Location[] {
  if (
    evaluated.store.isFunction(name) ||
    effectiveOperations(evaluated.store, name).some(({ kind }) => kind === "function")
  ) {
    return assignments(evaluated, name);
  }
  return inThisFile(evaluated, (key, { kind }) => key === name && (kind === "function" || kind === "def"));
}

function calledName({ source }: EvaluatedFile, statement: Statement, name: string): string {
  const exported = statement.kind === "directive" && statement.keyword === "EXPORT_FUNCTIONS";
  return exported ? exportedName(source.path, name) : name;
}

/** `${A_${B}}` leads to the variable that it reads. */
function computedReference(evaluated: EvaluatedFile, { text }: Occurrence & { kind: "expression" }): Location[] {
  return text.startsWith("${@") ? [] : assignments(evaluated, text.slice(2, -1));
}

/** A package leads to the line that lists it, and a machine or distro to its file. */
function override(evaluated: EvaluatedFile, { name }: Occurrence & { kind: "override" }): Location[] {
  const { store } = evaluated;
  const word = expanded(store, name);
  const listing = effectiveOperations(store, "PACKAGES").filter(
    ({ text }) => typeof text === "string" && wordsOf(expanded(store, text)).includes(word),
  );
  if (listing.length > 0) return placesOf(evaluated, listing);
  return ["machine", "distro"].flatMap((folder) => configurationFile(evaluated, folder, word));
}

function configurationFile(evaluated: EvaluatedFile, folder: string, name: string): Location[] {
  return existing(evaluated, searchPath(evaluated), `conf/${folder}/${name}.conf`).slice(0, 1).map(startOf);
}

function localFile(evaluated: EvaluatedFile, _: Occurrence, offset: number): Location[] {
  const entry = fileEntryAt(evaluated.source, offset);
  if (!entry) return [];
  const inSources = entry.statement.key.text.startsWith("LIC_FILES_CHKSUM");
  return localFiles(evaluated, entry.written, inSources ? [evaluated.store.text("S") || "/"] : undefined).map(startOf);
}

function fragment(evaluated: EvaluatedFile, { text, statement }: Occurrence & { kind: "word" }): Location[] {
  return [fragmentAt(evaluated, statement, text)?.file ?? []].flat().map(startOf);
}

/** The variables whose words are names of something else. */
function namedByWord(evaluated: EvaluatedFile, { text, statement }: Occurrence & { kind: "word" }): Location[] {
  if (statement.kind !== "assignment") return [];
  const name = nameOfKey(statement.key.text, evaluated.store);
  if (statement.flag === undefined) {
    if (name === "PACKAGECONFIG") return flagAssignments(evaluated, name, text);
    if (name === "MACHINE" || name === "DISTRO") return configurationFile(evaluated, name.toLowerCase(), text);
    if (CLASS_LISTS.test(name)) return classFiles(evaluated, statement, text.replace(/:.*/, "")).map(startOf);
  }
  // Lists of functions are many: [prefuncs], PACKAGEFUNCS, ROOTFS_POSTPROCESS_COMMAND.
  return functionNamed(evaluated, text.replace(/;$/, ""));
}

function appendedRecipes({ workspace, source, build }: EvaluatedFile): Location[] {
  if (!source.path.endsWith(".bbappend")) return [];
  const recipes = build.recipeFiles().recipesOf(source.path);
  return recipes.map((path) => startOf(workspace.tree.identify(path)));
}

function placesOf({ workspace }: EvaluatedFile, operations: Operation[]): Location[] {
  return operations.flatMap(({ origin }) => {
    const place = origin.caller ?? origin.place;
    return place ? locationOfPlace(workspace, place) : [];
  });
}

/** For a file that the shown variant does not read. */
function inThisFile({ source }: EvaluatedFile, wanted: (key: string, statement: Statement) => boolean): Location[] {
  return source.statements.flatMap((statement) =>
    "key" in statement && statement.key && wanted(statement.key.text, statement)
      ? locationOf(source, statement.key)
      : [],
  );
}

function providingRecipes(evaluated: EvaluatedFile, word: Occurrence & { kind: "word" }): Location[] {
  const { workspace, configuration } = evaluated;
  const start = { line: 1, column: 1 };
  return dependenciesAt(evaluated, word).flatMap(([namespace, name]) => {
    const providers = providersOf(workspace, configuration.multiconfig)?.providers;
    const offer =
      providers?.choose(namespace, name).ranked[0] ?? providers?.catalogue.offering(namespace, name, true)[0];
    return offer ? { file: workspace.tree.identify(offer.path), range: { start, end: start } } : [];
  });
}
