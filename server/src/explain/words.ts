/** Puts the origins of a list's words into words. */
import { lineOf, type Operation, type Place } from "../datastore/model";
import { whereText } from "./history";
import type { Page } from "./writer";
import type { WordOrigin, WordOrigins } from "../analysis/word-origins";

const MOST_GROUPS = 8;
const MOST_LINES = 6;

export function wordsSection(page: Page, { words, removed }: WordOrigins): string | undefined {
  // One word that is written out says nothing that the history does not.
  const telling =
    removed.length > 0 ||
    words.some(({ via }) => via.length > 0) ||
    (words.length > 1 && (!page.brief || words.some(({ operation }) => operation !== words[0]?.operation)));
  if (!telling) return undefined;
  const removals = grouped(removed, (origin) => `${origin.by.sequence} ${groupKey(origin)}`).map(
    ([first, ...rest]) =>
      `${page.struck(page.code([first, ...rest].map(({ word }) => word).join(" ")))} ← ${originText(page, first)}, ` +
      `removed by ${removalText(page, first.by, first.word)}`,
  );
  const groups = grouped(words, groupKey).map((group) => groupText(page, group));
  return page.list("Words", [...removals, ...groups], MOST_GROUPS);
}

/** The line that says a word, and the way from there. */
export function originText(page: Page, origin: WordOrigin): string {
  return lineText(page, origin.operation, origin.written) + wayText(page, origin);
}

export function removalText(page: Page, by: Operation, word: string): string {
  return lineText(page, by, word);
}

function groupText(page: Page, group: Group<WordOrigin>): string {
  const [first] = group;
  const lines = grouped(group, ({ operation, written }) => {
    const place = placeOfText(page, operation, written);
    return String(place && lineOf(place));
  });
  const spelled = (origins: readonly WordOrigin[]): string => {
    const was = origins.flatMap((origin) => origin.was ?? []);
    const now = page.code(origins.map(({ word }) => page.cut(word, 48)).join(" "), 300);
    return was.length > 0 ? `${now} (was ${page.code(was.join(" "), 80)})` : now;
  };
  if (page.brief && lines.length > MOST_LINES) {
    const last = group.at(-1) ?? first;
    const span = `${lineText(page, first.operation, first.written)} to ${lineText(page, last.operation, last.written)}`;
    return `${page.code(group.map(({ word }) => page.cut(word, 48)).join(" "), 120)} ← ${span}${wayText(page, first)}`;
  }
  const parts = lines.map((line) => `${spelled(line)} ← ${lineText(page, first.operation, line[0].written)}`);
  return page.brief
    ? parts.join(", ") + wayText(page, first)
    : parts.map((part) => part + wayText(page, first)).join("\n- ");
}

function wayText(page: Page, { via, computed }: WordOrigin): string {
  const names = via.map((name) => page.code(name)).join(" › ");
  return `${computed ? ", computed by Python" : ""}${names && ` via ${names}`}`;
}

function lineText(page: Page, operation: Operation, written: string): string {
  return whereText(page, { ...operation.origin, place: placeOfText(page, operation, written) });
}

/** The line of a statement that holds `written`: as a word if any does, else as a part of one. */
function placeOfText(page: Page, { origin: { place, run } }: Operation, written: string): Place | undefined {
  const statement = place?.statement;
  if (!place || run || statement?.kind !== "assignment" || statement.endLine === statement.line) return place;
  const lines = page.workspace
    .source(place.file)
    .text.slice(statement.value.start, statement.value.end)
    .split(/\r\n?|\n/);
  const exact = lines.findIndex((line) => line.split(/[\s\\]+/).includes(written));
  const index = exact >= 0 ? exact : lines.findIndex((line) => line.includes(written));
  return index < 0 ? place : { ...place, offset: statement.endLine - statement.line - (lines.length - 1 - index) };
}

type Group<Item> = [Item, ...Item[]];

function groupKey({ operation, via, computed, was }: WordOrigin): string {
  return [operation.sequence, ...via, computed, was === undefined].join();
}

function grouped<Item>(items: readonly Item[], keyOf: (item: Item) => string): Group<Item>[] {
  const groups = new Map<string, Group<Item>>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}
