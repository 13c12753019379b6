/** The words that a file's Python tests a list for, as in `bb.utils.contains('DISTRO_FEATURES', 'x11', …)`. */
import type { Word } from "../../syntax/statements";

export interface ListTest {
  /** `contains`, `contains_any` or `filter`. */
  call: string;
  list: string;
  /** The words that are looked for. */
  tested: Word[];
  /** Those that the call can give: for `filter` the same, for `contains` those of its two plain results. */
  results: Word[];
}

const STRING = String.raw`,[\s\\]*['"]([^'"]*)['"]\s*`;
const CALL = new RegExp(
  String.raw`\b(contains|contains_any|filter)\(\s*['"]([\w-]+)['"]\s*${STRING}(?:${STRING}(?:${STRING})?)?`,
  "dg",
);

/** Those on comment lines are left out, and so are words that hold a reference. */
export function listTests(text: string, offset = 0): ListTest[] {
  return [...text.matchAll(CALL)].flatMap((match) => {
    if (/^\s*#/.test(text.slice(text.lastIndexOf("\n", match.index) + 1, match.index))) return [];
    const words = (group: number): Word[] =>
      match[group]?.includes("${@")
        ? []
        : [...(match[group] ?? "").matchAll(/[^\s\\]+/g)].flatMap(({ 0: word, index }) => {
            const start = offset + (match.indices?.[group]?.[0] ?? 0) + index;
            return /[$%{]/.test(word) ? [] : { text: word, start, end: start + word.length };
          });
    const tested = words(3);
    const [, call = "", list = ""] = match;
    return { call, list, tested, results: call === "filter" ? tested : [...words(4), ...words(5)] };
  });
}
