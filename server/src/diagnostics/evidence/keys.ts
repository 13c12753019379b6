/** Takes a key apart as it is written, in either override syntax, and follows it through renames. */
import type { Datastore } from "../../datastore/datastore";
import { display, wordsOf } from "../../datastore/model";
import type { Word } from "../../syntax/statements";

export interface KeyParts {
  key: Word;
  /** The variable's name. */
  name: string;
  /** What follows it: packages, overrides, and `append` and its like. */
  parts: Word[];
}

/** Read for each package by the core classes, which do not list them in PACKAGEVARS. */
const UNLISTED = ["INSANE_SKIP", "pkg_postinst_ontarget"];
const perPackage = new WeakMap<Datastore, Set<string>>();

export function splitKey(key: Word, store: Datastore): KeyParts {
  const colons = store.context.dialect.separator === ":";
  const words = [...key.text.matchAll(colons ? /(?:\$\{[^}]*\}|[^:])+/g : /(?:\$\{[^}]*\}|[^:_])+/g)].map(
    ({ 0: text, index }) => ({ text, start: key.start + index, end: key.start + index + text.length }),
  );
  const upTo = (word: Word | undefined): string => key.text.slice(0, (word?.end ?? key.end) - key.start);
  let last = 0;
  if (!colons) {
    // Here only the case of a letter tells an override from the rest of a name.
    last = words.findLastIndex((word) => packageVariables(store).has(upTo(word)));
    const ends = ({ text }: Word): boolean => (/^[A-Z]/.test(key.text) ? /^[a-z$]/.test(text) : isEdit({ text }));
    if (last < 0) last = words.findIndex((_, index) => ends(words[index + 1] ?? { ...key, text: "append" }));
  }
  return { key, name: upTo(words[last]), parts: words.slice(last + 1) };
}

export function isEdit({ text }: Pick<Word, "text">): boolean {
  return text === "append" || text === "prepend" || text === "remove";
}

export function packageVariables(store: Datastore): Set<string> {
  let names = perPackage.get(store);
  if (!names) perPackage.set(store, (names = new Set([...wordsOf(store.getAssigned("PACKAGEVARS")), ...UNLISTED])));
  return names;
}

/** The expanded text; undefined if any of it is not known. */
export function expandKnown(store: Datastore, text: string): string | undefined {
  if (!text.includes("${")) return text;
  const { value, unknown } = store.attempt(() => store.expand(text));
  return typeof value === "string" && !unknown && !value.includes("${") ? value : undefined;
}

/** The name that a key ends up with. Older releases hide a value in NAME_NONML, which is no new name. */
export function renamedTo(store: Datastore, key: string): string {
  const last = store.table.get(key)?.history?.operation;
  const moved = last?.kind === "renameVar" && last.key === key ? display(last.text) : key;
  return moved.endsWith("_NONML") ? key : moved;
}
