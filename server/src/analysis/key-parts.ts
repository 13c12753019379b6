/** Takes a key, as it is written, apart into its name and its overrides. */
import type { Datastore } from "../datastore/datastore";
import type { Span } from "../syntax/statements";

export type KeyPart = Span & { text: string };

export const EDIT_WORDS: readonly string[] = ["append", "prepend", "remove"];

/** The name comes first. With the `store` of a release before the `:` syntax, `_` separates too. */
export function keyParts(key: string, store?: Datastore): KeyPart[] {
  if (store?.context.dialect.separator !== "_") return partsOf(key, /(?:\$\{[^}]*\}|[^:])+/g);
  const parts = partsOf(key, /(?:\$\{[^}]*\}|[^:_])+/g);
  const first = parts.findIndex(
    (part, index) =>
      index > 0 && (key[part.start - 1] === ":" || startsOverrides(store, key.slice(0, part.start - 1), part.text)),
  );
  if (first < 0) return key ? [{ start: 0, end: key.length, text: key }] : [];
  const end = (parts[first]?.start ?? 0) - 1;
  return [{ start: 0, end, text: key.slice(0, end) }, ...parts.slice(first)];
}

/** The variable that a key belongs to: `FILES` for `FILES:${PN}`. */
export function nameOfKey(key: string, store?: Datastore): string {
  return keyParts(key, store)[0]?.text ?? "";
}

/** Whether a variable is read once for each package, with the package as its override. */
export function isPackageVariable(store: Datastore, name: string): boolean {
  return /^pkg_(?:pre|post)(?:inst|rm)(?:_ontarget)?$/.test(name) || store.words("PACKAGEVARS").includes(name);
}

function partsOf(key: string, part: RegExp): KeyPart[] {
  return [...key.matchAll(part)].map(({ 0: text, index }) => ({ start: index, end: index + text.length, text }));
}

/** Nothing marks where such a name ends: `CFLAGS_arm` is an override, and `do_install_ptest` is not. */
function startsOverrides(store: Datastore, name: string, part: string): boolean {
  if (!/^(?:[a-z]|\$\{)/.test(part) || part === "ontarget") return false;
  if (EDIT_WORDS.includes(part) || /^(?:class|libc|pn|task|virtclass)-/.test(part)) return true;
  if (/^PREFERRED_[A-Z]+$/.test(name)) return false;
  if (part.includes("${PN}") || store.overrides().has(part) || isPackageVariable(store, name)) return true;
  const isSet = store.getAssigned(name) !== null;
  return isSet && (!/[a-z]/.test(name) || part.includes("-"));
}
