/** What an occurrence is an occurrence of, so that the others can be found. */
import { posix } from "node:path";
import type { Datastore } from "../datastore/datastore";
import type { SourceFile } from "../syntax/reader";
import type { Statement } from "../syntax/statements";
import { classFiles, includedBy } from "./file-search";
import { EDIT_WORDS, nameOfKey } from "./key-parts";
import { occurrencesAt, occurrencesIn, type Occurrence } from "./occurrences";
import type { Scene } from "./evaluation-facts";
import { escaped, inSlices, parsed, type Search, type Text } from "./texts";

export type Subject =
  /** Variables, functions and tasks share one set of names. */
  | { kind: "name" | "class" | "override" | "call"; name: string }
  | { kind: "flag"; name: string; variable: string }
  | { kind: "include"; name: string; file: string };

export interface Use {
  source: SourceFile;
  occurrence: Occurrence;
}

/** The variables whose words are classes. */
export const CLASS_LISTS = /^(?:INHERIT|BBCLASSEXTEND|INHERIT_DISTRO|\w+_CLASSES)$/;
const NAME_FLAGS = /^(?:vardeps|vardepsexclude|prefuncs|postfuncs|(?:r|recr|reci)?deptask|(?:r|mc)?depends)$/;
const FUNCTION_LISTS = /(?:FUNCS|FUNCTIONS|_COMMANDS?|TASKS)$/;

export function subjectAt(scene: Scene, offset: number): { subject: Subject; occurrence: Occurrence } | undefined {
  for (const occurrence of occurrencesAt(scene.source, offset, scene.store)) {
    const subject = subjectOf(scene, occurrence);
    if (subject?.name) return { subject, occurrence };
  }
  return undefined;
}

/** In the order of `texts`. */
export function* usesOf(scene: Scene, subject: Subject, texts: readonly Text[]): Search<Use[]> {
  const mention = mentionOf(subject);
  const uses: Use[] = [];
  function* statements(): Generator<[SourceFile, Statement] | undefined> {
    for (const text of texts) {
      const source = mention.test(text.text) && parsed(scene.workspace, text);
      if (source) for (const statement of source.statements) yield [source, statement];
      else yield undefined;
    }
  }
  yield* inSlices(statements(), (next) => {
    if (!next) return;
    const [source, statement] = next;
    if (!mention.test(source.text.slice(statement.start, statement.end))) return;
    const found = occurrencesIn(source, statement, scene.store).flatMap(
      (occurrence) => narrowed({ ...scene, source }, subject, occurrence) ?? [],
    );
    const distinct = new Map(found.map((occurrence) => [occurrence.start, occurrence]));
    for (const occurrence of [...distinct.values()].sort((a, b) => a.start - b.start))
      uses.push({ source, occurrence });
  });
  return uses;
}

export function isWrite(occurrence: Occurrence): boolean {
  if (occurrence.kind === "variable") return occurrence.access === "write";
  const { statement, start } = occurrence;
  return occurrence.kind === "flag" && "flag" in statement && statement.flag?.start === start;
}

/** A quick test that every use passes. */
function mentionOf({ kind, name }: Subject): RegExp {
  if (kind === "include") return /^(?:include|require)/m;
  const task = kind === "name" && name.startsWith("do_") ? `|task\\b[^]{0,400}?\\b${escaped(name.slice(3))}\\b` : "";
  return new RegExp(`(?<![A-Za-z0-9])${escaped(name)}(?![A-Za-z0-9])${task}`);
}

function subjectOf(scene: Scene, occurrence: Occurrence): Subject | undefined {
  const { store } = scene;
  const { statement } = occurrence;
  switch (occurrence.kind) {
    case "variable":
      if (occurrence.syntax === "shell" && !store.read(occurrence.name, "export").value) return undefined;
      return { kind: "name", name: occurrence.name };
    case "function":
    case "task":
      return { kind: "name", name: occurrence.name };
    case "call":
      return { kind: occurrence.name.includes(".") ? "call" : "name", name: occurrence.name };
    case "flag":
      return { kind: "flag", name: occurrence.flag, variable: nameOfKey(occurrence.key, store) };
    case "override":
      return EDIT_WORDS.includes(occurrence.name) ? undefined : { kind: "override", name: occurrence.name };
    case "class": {
      const [file] = occurrence.name.includes("${") ? classFiles(scene, statement, occurrence.name) : [];
      return { kind: "class", name: posix.basename(file ?? occurrence.name, ".bbclass") };
    }
    case "include": {
      const [file] = statement.kind === "directive" ? includedBy(scene, statement, occurrence.name) : [];
      return file === undefined ? undefined : { kind: "include", name: posix.basename(file), file };
    }
    case "word":
      return subjectOfWord(store, occurrence);
    case "expression":
      return undefined;
  }
}

function subjectOfWord(store: Datastore, { text, statement }: Occurrence & { kind: "word" }): Subject | undefined {
  if (statement.kind !== "assignment") return undefined;
  const variable = nameOfKey(statement.key.text, store);
  const listsNames = statement.flag ? NAME_FLAGS.test(statement.flag.text) : FUNCTION_LISTS.test(variable);
  // As in `recipe:do_task` and `function;`.
  const name = /(?:^|:)([\w.+-]+);?$/.exec(text)?.[1];
  if (listsNames && variable !== "PACKAGECONFIG") return name === undefined ? undefined : { kind: "name", name };
  if (statement.flag || text.includes("${")) return undefined;
  if (variable === "PACKAGECONFIG") return { kind: "flag", name: text, variable };
  return CLASS_LISTS.test(variable) ? { kind: "class", name: text.replace(/:.*/, "") } : undefined;
}

/** The occurrence, cut down to the name, if it is one of the subject. */
function narrowed(scene: Scene, subject: Subject, occurrence: Occurrence): Occurrence | undefined {
  if (occurrence.kind === "include") {
    if (subject.kind !== "include") return undefined;
    return mayInclude(scene, occurrence, subject.file) ? occurrence : undefined;
  }
  // Another recipe's expression cannot be evaluated here, but it usually spells the class out.
  if (occurrence.kind === "class" && subject.kind === "class" && occurrence.name.includes("${")) {
    return new RegExp(`["' ]${escaped(subject.name)}["' ]`).test(occurrence.name) ? occurrence : undefined;
  }
  const other = subjectOf(scene, occurrence);
  if (other?.kind !== subject.kind || other.name !== subject.name) return undefined;
  if (other.kind === "flag" && subject.kind === "flag" && other.variable !== subject.variable) return undefined;
  if (occurrence.kind !== "word") return occurrence;
  const start = occurrence.start + scene.source.text.slice(occurrence.start, occurrence.end).lastIndexOf(subject.name);
  return { ...occurrence, start, end: start + subject.name.length };
}

/** Variables have other values in other recipes, so there an expansion matches anything beside the including file. */
function mayInclude(scene: Scene, { name, statement }: Occurrence & { name: string }, file: string): boolean {
  if (statement.kind !== "directive") return false;
  if (!name.includes("${")) {
    return posix.basename(name) === posix.basename(file) && includedBy(scene, statement, name).includes(file);
  }
  const pattern = name
    .split(/\$\{.*\}/)
    .map(escaped)
    .join(".*");
  const near = /^[^$]*\//.test(name) || posix.dirname(scene.source.path) === posix.dirname(file);
  return near && new RegExp(`/${pattern}$`).test(file);
}
