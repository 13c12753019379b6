/** Finds the key that a written one stands for in a finished datastore: expanded, renamed, and without overrides. */
import type { Datastore } from "../datastore/datastore";
import { parseKey } from "../datastore/keys";
import { display } from "../datastore/model";

/** The families of overrides that are made up by rule, and so are known for what they are even while inactive. */
const OVERRIDE_FAMILIES = /^(?:class|libc|pn|task|virtclass|toolchain|tune|layer|df)-|^forcevariable$/;

/**
 * `RDEPENDS:${PN}:append:libc-musl` gives `RDEPENDS:lib32-busybox`, and `CFLAGS:class-native` gives `CFLAGS`.
 * With `exact`, overrides are kept.
 */
export function explainedKey(store: Datastore, written: string, exact: boolean): string {
  const { separator } = store.context.dialect;
  const { target } = parseKey(expandKey(store, written), separator);
  if (exact) return renamed(store, target);
  const parts = target.split(separator);
  if (separator === ":") {
    const [name = "", first] = parts;
    const computed = written.startsWith(`${name}:\${`) && !store.overrides().has(first ?? "");
    return renamed(store, first && (computed || isPackage(store, name, first)) ? `${name}:${first}` : name);
  }
  // With `_`, nothing in the key itself tells an override from a part of the name.
  while (parts.length > 1 && isOverride(store, parts.at(-1) ?? "")) parts.pop();
  return renamed(store, parts.join(separator));
}

export function expandKey(store: Datastore, written: string): string {
  if (!written.includes("${")) return store.normalise(written);
  const { value, unknown } = store.attempt(() => store.expand(written));
  return store.normalise(typeof value === "string" && !unknown ? value : written);
}

export function isOverride(store: Datastore, part: string): boolean {
  return store.overrides().has(part) || OVERRIDE_FAMILIES.test(part);
}

/** Whether `part`, standing right after the variable `name`, names a package. */
export function isPackage(store: Datastore, name: string, part: string): boolean {
  if (isOverride(store, part)) return false;
  const packages = store.words("PACKAGES");
  if (part.includes("${") || packages.includes(part) || packages.includes(store.text("MLPREFIX") + part)) return true;
  return part.startsWith(store.text("PN") || "\0") || (name !== "LICENSE" && store.words("PACKAGEVARS").includes(name));
}

/** Follows `renameVar`, by which multilib moves a package's variables. */
function renamed(store: Datastore, start: string): string {
  const seen = new Set<string>();
  let key = start;
  while (!seen.has(key)) {
    seen.add(key);
    const last = store.history(key).findLast(({ flag }) => flag === undefined);
    if (last?.kind === "renameVar" && last.key === key) key = display(last.text);
  }
  return key;
}
