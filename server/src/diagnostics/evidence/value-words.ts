/** Finds where the checked files write a word of a value, so that a finding can stand on that word. */
import { listTests } from "../../analysis/recipe/list-tests";
import { wordOrigins } from "../../analysis/word-origins";
import type { Place } from "../../datastore/model";
import type { Variant } from "../../evaluate/recipe";
import { splitWords } from "../../syntax/expansions";
import type { SourceFile } from "../../syntax/reader";
import type { Assignment, Span, Word } from "../../syntax/statements";
import { blameRecipe, spanOf } from "../blame";
import type { CheckedRecipe } from "../checked-recipe";
import type { Repair, Report } from "../rule";
import { nearest, replacement } from "../wording";

export type Site = Pick<Report, "source" | "span" | "related">;

/** The word as it is written or, where a class or another file says it, the line that leads there. */
export function siteOfWord(checked: CheckedRecipe, variant: Variant, key: string, word: string): Site | undefined {
  const origins = wordOrigins(variant.store, key).words.filter((candidate) => candidate.word === word);
  const origin = origins.findLast(({ operation }) => checked.ownSource(operation.origin.place)) ?? origins[0];
  return siteOfPlace(checked, variant, origin?.operation.origin.place, origin?.written ?? word);
}

/** The same for the last line that gives a variable or a flag its value. */
export function siteOfValue(checked: CheckedRecipe, variant: Variant, key: string, flag?: string): Site | undefined {
  const { store } = variant;
  const operations =
    flag === undefined
      ? store.compose(key).pieces.map(({ operation }) => operation)
      : store.history(key).filter((operation) => operation.flag === flag);
  const places = operations.flatMap(({ origin }) => origin.place ?? []);
  const place = places.findLast((candidate) => checked.ownSource(candidate)) ?? places.at(-1);
  return siteOfPlace(
    checked,
    variant,
    place,
    place?.statement?.kind === "assignment" ? place.statement.value.text : "",
  );
}

function siteOfPlace(checked: CheckedRecipe, variant: Variant, place: Place | undefined, written: string) {
  const source = checked.ownSource(place);
  if (source && place) {
    const value = place.statement?.kind === "assignment" ? place.statement.value : undefined;
    return { source, span: (value && wholeWord(source, value, written)) ?? spanOf(source, place) };
  }
  const report = blameRecipe(checked, variant.inclusions, { message: "", places: place ? [place] : [] });
  return report && { source: report.source, span: report.span, related: report.related };
}

function wholeWord({ text }: SourceFile, { start, end }: Span, word: string): Span | undefined {
  for (let at = word ? text.indexOf(word, start) : -1; at >= 0 && at < end; at = text.indexOf(word, at + 1)) {
    const borders = (text[at - 1] ?? " ") + (text[at + word.length] ?? " ");
    if (!/[\w.+/;-]/.test(borders)) return { start: at, end: at + word.length };
  }
  return undefined;
}

/** The first stretch of a site that reads `text`. */
export function within({ source, span }: Site, text: string): Span | undefined {
  const at = source.text.slice(span.start, span.end).indexOf(text);
  return at < 0 || text === "" ? undefined : { start: span.start + at, end: span.start + at + text.length };
}

/** The fix that guesses `meant` for `wrong`, if the site spells that out. */
export function respelling(site: Site, wrong: string, meant: string | undefined): Repair[] {
  const span = within(site, wrong);
  return span && meant !== undefined ? [{ ...replacement(span, meant), guess: true }] : [];
}

export function didYouMean(meant: string | undefined): string {
  return meant === undefined ? "" : ` Did you mean ${meant}?`;
}

/** The words that an assignment writes, with their expansions as they stand. */
export function writtenWords({ text }: SourceFile, { value }: Assignment): Word[] {
  return splitWords(text.slice(value.start, value.end)).map((word) => {
    const [start, end] = [value.start + word.start, value.start + word.end];
    return { start, end, text: text.slice(start, end) };
  });
}

/** Those that it may put into a list: its plain words, and what its `contains` and `filter` give under any features. */
export function possibleWords(source: SourceFile, statement: Assignment): Word[] {
  return writtenWords(source, statement).flatMap((word) => {
    if (!word.text.includes("${")) return word;
    const isOneCall = /^\$\{@\s*bb\.utils\.\w+\([^()]*\)\s*\}$/.test(word.text);
    return isOneCall ? listTests(word.text, word.start).flatMap(({ results }) => results) : [];
  });
}

/** A report that offers `meant` in place of a word. */
export function onWord(source: SourceFile, word: Word, message: string, meant: string | undefined): Report {
  const site = { source, span: { start: word.start, end: word.end } };
  return { ...site, message: message + didYouMean(meant), fixes: respelling(site, word.text, meant) };
}

/** The candidate that a word is probably a slip for. One that differs only in its digits is another version. */
export function slipOf(word: string, candidates: Iterable<string>): string | undefined {
  const meant = nearest(word, candidates, word.length > 7 ? 2 : word.length > 3 ? 1 : 0);
  return meant === word || meant?.replace(/\d/g, "") === word.replace(/\d/g, "") ? undefined : meant;
}
