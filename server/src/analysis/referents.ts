/** What an occurrence is an occurrence of, so that the others can be found. */
import { posix } from "node:path";
import type { Datastore } from "../datastore/datastore";
import type { SourceFile } from "../syntax/reader";
import type { Statement } from "../syntax/statements";
import type { EvaluatedFile } from "../workspace/evaluation";
import { classFiles, includedBy } from "./file-search";
import { EDIT_WORDS, nameOfKey } from "./key-parts";
import { occurrencesAt, occurrencesIn, type Occurrence } from "./occurrences";
import { escaped, inSlices, parsed, type Search, type Text } from "./texts";

export type Referent =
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

export function referentAt(
  evaluated: EvaluatedFile,
  offset: number,
): { referent: Referent; occurrence: Occurrence } | undefined {
  for (const occurrence of occurrencesAt(evaluated.source, offset, evaluated.store)) {
    const referent = referentOf(evaluated, occurrence);
    if (referent?.name) return { referent, occurrence };
  }
  return undefined;
}

/** In the order of `texts`. */
export function* usesOf(evaluated: EvaluatedFile, referent: Referent, texts: readonly Text[]): Search<Use[]> {
  const mention = mentionOf(referent);
  const uses: Use[] = [];
  function* statements(): Generator<[SourceFile, Statement] | undefined> {
    for (const text of texts) {
      const source = mention.test(text.text) && parsed(evaluated.workspace, text);
      if (source) for (const statement of source.statements) yield [source, statement];
      else yield undefined;
    }
  }
  yield* inSlices(statements(), (next) => {
    if (!next) return;
    const [source, statement] = next;
    if (!mention.test(source.text.slice(statement.start, statement.end))) return;
    const found = occurrencesIn(source, statement, evaluated.store).flatMap(
      (occurrence) => narrowed({ ...evaluated, source }, referent, occurrence) ?? [],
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
function mentionOf({ kind, name }: Referent): RegExp {
  if (kind === "include") return /^(?:include|require)/m;
  const task = kind === "name" && name.startsWith("do_") ? `|task\\b[^]{0,400}?\\b${escaped(name.slice(3))}\\b` : "";
  return new RegExp(`(?<![A-Za-z0-9])${escaped(name)}(?![A-Za-z0-9])${task}`);
}

function referentOf(evaluated: EvaluatedFile, occurrence: Occurrence): Referent | undefined {
  const { store } = evaluated;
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
      const [file] = occurrence.name.includes("${") ? classFiles(evaluated, statement, occurrence.name) : [];
      return { kind: "class", name: posix.basename(file ?? occurrence.name, ".bbclass") };
    }
    case "include": {
      const [file] = statement.kind === "directive" ? includedBy(evaluated, statement, occurrence.name) : [];
      return file === undefined ? undefined : { kind: "include", name: posix.basename(file), file };
    }
    case "word":
      return referentOfWord(store, occurrence);
    case "expression":
      return undefined;
  }
}

function referentOfWord(store: Datastore, { text, statement }: Occurrence & { kind: "word" }): Referent | undefined {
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

/** The occurrence, cut down to the name, if it is one of the referent. */
function narrowed(evaluated: EvaluatedFile, referent: Referent, occurrence: Occurrence): Occurrence | undefined {
  if (occurrence.kind === "include") {
    if (referent.kind !== "include") return undefined;
    return mayInclude(evaluated, occurrence, referent.file) ? occurrence : undefined;
  }
  // Another recipe's expression cannot be evaluated here, but it usually spells the class out.
  if (occurrence.kind === "class" && referent.kind === "class" && occurrence.name.includes("${")) {
    return new RegExp(`["' ]${escaped(referent.name)}["' ]`).test(occurrence.name) ? occurrence : undefined;
  }
  const other = referentOf(evaluated, occurrence);
  if (other?.kind !== referent.kind || other.name !== referent.name) return undefined;
  if (other.kind === "flag" && referent.kind === "flag" && other.variable !== referent.variable) return undefined;
  if (occurrence.kind !== "word") return occurrence;
  const start =
    occurrence.start + evaluated.source.text.slice(occurrence.start, occurrence.end).lastIndexOf(referent.name);
  return { ...occurrence, start, end: start + referent.name.length };
}

/** Variables have other values in other recipes, so there an expansion matches anything beside the including file. */
function mayInclude(
  evaluated: EvaluatedFile,
  { name, statement }: Occurrence & { name: string },
  file: string,
): boolean {
  if (statement.kind !== "directive") return false;
  if (!name.includes("${")) {
    return posix.basename(name) === posix.basename(file) && includedBy(evaluated, statement, name).includes(file);
  }
  const pattern = name
    .split(/\$\{.*\}/)
    .map(escaped)
    .join(".*");
  const near = /^[^$]*\//.test(name) || posix.dirname(evaluated.source.path) === posix.dirname(file);
  return near && new RegExp(`/${pattern}$`).test(file);
}
