/** The filters that a `[filter]` flag can name without any layer's help. */
import type { Literal } from "../syntax/filter-chain";
import { wordsOf } from "./model";

interface BuiltinFilter {
  /** The least and the most arguments, besides the value. */
  arity: [number, number];
  apply: (value: string, parameters: string[]) => string;
}

const eachWord = (value: string, change: (word: string) => string): string => wordsOf(value).map(change).join(" ");

const prefix: BuiltinFilter = { arity: [1, 1], apply: (value, [text = ""]) => eachWord(value, (word) => text + word) };
const suffix: BuiltinFilter = { arity: [1, 1], apply: (value, [text = ""]) => eachWord(value, (word) => word + text) };

export const BUILTIN_FILTERS: ReadonlyMap<string, BuiltinFilter> = new Map([
  ["prefix", prefix],
  ["prefix_filter", prefix],
  ["suffix", suffix],
  ["suffix_filter", suffix],
  ["sort", { arity: [0, 0], apply: (value) => wordsOf(value).sort().join(" ") }],
  [
    "remove",
    {
      arity: [1, Infinity],
      apply(value, parameters) {
        const unwanted = new Set(parameters.flatMap(wordsOf));
        return wordsOf(value)
          .filter((word) => !unwanted.has(word))
          .join(" ");
      },
    },
  ],
  [
    "multilib",
    { arity: [1, Infinity], apply: (value, [variant = "", ...all]) => multilib(value, variant, all.flatMap(wordsOf)) },
  ],
]);

export function literalText(value: Literal): string {
  return Array.isArray(value) ? value.map(literalText).join(" ") : String(value);
}

const NEVER_PREFIXED =
  /^(?:kernel-|virtual\/kernel$|rtld|\/|\$\{)|-native(?:-runtime)?$|nativesdk-|-crosssdk|cross-canadian/;

/** Gives each dependency the variant's prefix, and leaves version constraints alone. */
export function multilib(value: string, variant: string, allVariants: readonly string[]): string {
  const prefixes = [variant, ...allVariants].map((name) => `${name}-`);
  let inConstraint = false;
  return eachWord(value, (word) => {
    const skipped = inConstraint || word.startsWith("(") || word === "|";
    if (word.includes("(") || word.includes(")")) inConstraint = word.lastIndexOf("(") > word.lastIndexOf(")");
    if (skipped || NEVER_PREFIXED.test(word)) return word;
    const virtual = word.startsWith("virtual/") ? "virtual/" : "";
    const name = word.slice(virtual.length);
    return prefixes.some((known) => name.startsWith(known)) ? word : `${virtual}${variant}-${name}`;
  });
}
