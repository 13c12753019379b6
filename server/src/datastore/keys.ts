/** Takes keys apart: `A:x:append:y` is an append, if `y`, to `A:x`, which overrides `A`, if `x`. */
import { BoundedMap } from "../host/bounded-map";
import { interned } from "../host/interned";
import type { Edit, Override } from "./model";

export interface Key {
  /** The key that is written to. */
  target: string;
  edit: Pick<Edit, "kind" | "conditions"> | undefined;
  /** The shorter keys that the whole key can stand in for, longest first. Here `append` counts as an override. */
  overridden: readonly (Override & { base: string })[];
}

const EDITS = ["append", "prepend", "remove"] as const;
const NOTHING: Key["overridden"] = [];
const caches = { ":": new BoundedMap<string, Key>(50_000), _: new BoundedMap<string, Key>(50_000) };

export function parseKey(key: string, separator: string): Key {
  if (!key.includes(separator)) return { target: key, edit: undefined, overridden: NOTHING };
  const cache = separator === ":" ? caches[":"] : caches._;
  return cache.get(key) ?? cache.set(interned(key), split(key, separator));
}

/** Since `:` replaced `_`, BitBake refuses to set a key that has an operator after `_`, even inside a longer word. */
export function oldOperatorIn(key: string): string | undefined {
  return key.startsWith("__anon_") ? undefined : EDITS.find((kind) => key.includes(`_${kind}`));
}

function split(key: string, separator: string): Key {
  const parts = key.split(separator).map(interned);
  // A capital after the keyword, as in `A:append:${PN}`, makes it an ordinary key until key expansion.
  const lastCapital = parts.findLastIndex((part) => /[A-Z]/.test(part));
  const at = parts.findIndex((part, index) => index > Math.max(lastCapital, 0) && EDITS.some((kind) => kind === part));
  const kind = EDITS.find((known) => known === parts[at]);
  const conditions = parts.slice(at + 1);
  return {
    target: interned(kind ? parts.slice(0, at).join(separator) : key),
    edit: kind && { kind, conditions: conditions.join("") ? conditions : [] },
    overridden: overriddenBy(parts, separator),
  };
}

function overriddenBy(parts: string[], separator: string): Key["overridden"] {
  const key = interned(parts.join(separator));
  const overridden = [];
  for (let index = parts.length - 1; index > 0 && /^[a-z0-9]/.test(parts[index] ?? ""); index--) {
    const base = interned(parts.slice(0, index).join(separator));
    if (base) overridden.push({ base, key, suffix: interned(key.slice(base.length + 1)) });
  }
  return overridden;
}
