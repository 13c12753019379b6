/** The affixes by which variants rename recipes and packages. */
import type { Datastore } from "../datastore/datastore";

/** Such as `lib32-`. */
export function variantPrefixes(configuration: Datastore): string[] {
  return ["nativesdk", ...configuration.words("MULTILIB_VARIANTS")].map((word) => `${word}-`);
}

/** `zlib` for `zlib-native` and `lib32-zlib`, and `libgl` for `virtual/nativesdk-libgl`. */
export function bareName(name: string, prefixes: readonly string[]): string {
  const plain = name.replace(/^virtual\//, "");
  const prefix = prefixes.find((start) => plain.startsWith(start)) ?? "";
  return plain.slice(prefix.length).replace(/-native(?=-|$)/, "");
}
