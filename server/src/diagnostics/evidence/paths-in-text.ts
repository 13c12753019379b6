/** Finds words in the values and shell functions of a recipe, for the rules about variants. */
import type { Variant } from "../../evaluate/recipe";
import type { Span } from "../../syntax/statements";
import type { Definition, CheckedRecipe } from "../checked-recipe";
import { expandKnown } from "./keys";

export interface Hit extends Definition {
  span: Span;
  match: RegExpExecArray;
  /** The rest of the word, on each side of the match. */
  before: string;
  after: string;
  /** The line up to the word; in a shell function, with the lines that it continues. */
  lead: string;
}

const WORD_END = /[\s'"`,;()|<>=\\]/;
const MOST_CHARACTERS = 400;

/** Each match outside comments. Python is left out, and so is `:=`, which is expanded before any variant exists. */
export function* search({ definitions }: Pick<CheckedRecipe, "definitions">, pattern: RegExp): Generator<Hit> {
  for (const definition of definitions) {
    const { source, statement } = definition;
    if (statement.kind === "function" ? statement.python : statement.operator === ":=") continue;
    const { start, end } = statement.kind === "function" ? statement.body : statement.value;
    const text = source.text.slice(start, end);
    // matchAll copies its pattern, which costs more than a search that finds nothing.
    if (text.search(pattern) < 0) continue;
    for (const match of text.matchAll(pattern)) {
      const last = match.index + match[0].length;
      const floor = Math.max(match.index - MOST_CHARACTERS, 0);
      let [from, to] = [match.index, last];
      while (from > floor && !WORD_END.test(text[from - 1] ?? " ")) from--;
      while (to < last + MOST_CHARACTERS && !WORD_END.test(text[to] ?? " ")) to++;
      const lead =
        text
          .slice(floor, from)
          .replace(/\\\r?\n/g, " ")
          .split(/[\r\n]/)
          .at(-1) ?? "";
      if (statement.kind === "function" && /(?:^|\s)#/.test(lead + text.slice(from, from + 1))) continue;
      const span = { start: start + match.index, end: start + last };
      yield { ...definition, span, match, before: text.slice(from, match.index), after: text.slice(last, to), lead };
    }
  }
}

/** False where an override keeps the statement to other variants. A machine's may be on in another build. */
export function appliesIn({ store }: Variant, { parts }: Definition): boolean {
  return parts.every(({ text }) => !/^(?:class|virtclass)-/.test(text) || store.overrides().has(text));
}

/** A word as it comes out in a variant. A work folder at its start is left as written, being long and beside the point. */
export function shownIn({ store }: Variant, word: string): string | undefined {
  const [, folder = "", rest = ""] = /^(\$\{(?:[DSB]|WORKDIR|UNPACKDIR|THISDIR|FILE_DIRNAME)\})?(.*)$/.exec(word) ?? [];
  const expanded = expandKnown(
    store,
    rest.replace(/\$\{(\w+)\}/g, (all, name: string) => (store.table.get(name) ? all : `$${name}`)),
  );
  return expanded === undefined ? undefined : folder === "${D}" ? expanded.replace(/^\/+/, "/") : folder + expanded;
}
