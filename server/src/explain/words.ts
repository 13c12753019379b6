/** Puts the origins of a list's words into words. */
import { placeOfText } from "../analysis/locations";
import type { WordOrigin, WordOrigins } from "../analysis/word-origins";
import { lineOf, type Operation } from "../datastore/model";
import { whereText } from "./history";
import type { Writer } from "./writer";

const MOST_GROUPS = 8;
const MOST_LINES = 6;

export function wordsSection(writer: Writer, { words, removed }: WordOrigins): string | undefined {
  // One word that is written out says nothing that the history does not.
  const telling =
    removed.length > 0 ||
    words.some(({ via }) => via.length > 0) ||
    (words.length > 1 && (!writer.brief || words.some(({ operation }) => operation !== words[0]?.operation)));
  if (!telling) return undefined;
  const removals = grouped(removed, (origin) => `${origin.by.sequence} ${groupKey(origin)}`).map(
    ([first, ...rest]) =>
      `${writer.struck(writer.code([first, ...rest].map(({ word }) => word).join(" ")))} ← ${originText(writer, first)}, ` +
      `removed by ${removalText(writer, first.by, first.word)}`,
  );
  const groups = grouped(words, groupKey).map((group) => groupText(writer, group));
  return writer.list("Words", [...removals, ...groups], MOST_GROUPS);
}

/** The line that says a word, and the way from there. */
export function originText(writer: Writer, origin: WordOrigin): string {
  return lineText(writer, origin.operation, origin.written) + wayText(writer, origin);
}

export function removalText(writer: Writer, by: Operation, word: string): string {
  return lineText(writer, by, word);
}

function groupText(writer: Writer, group: Group<WordOrigin>): string {
  const [first] = group;
  const lines = grouped(group, ({ operation, written }) => {
    const place = placeOfText(writer.workspace, operation, written);
    return String(place && lineOf(place));
  });
  const spelled = (origins: readonly WordOrigin[]): string => {
    const was = origins.flatMap((origin) => origin.was ?? []);
    const now = writer.code(origins.map(({ word }) => writer.cut(word, 48)).join(" "), 300);
    return was.length > 0 ? `${now} (was ${writer.code(was.join(" "), 80)})` : now;
  };
  if (writer.brief && lines.length > MOST_LINES) {
    const last = group.at(-1) ?? first;
    const span = `${lineText(writer, first.operation, first.written)} to ${lineText(writer, last.operation, last.written)}`;
    return `${writer.code(group.map(({ word }) => writer.cut(word, 48)).join(" "), 120)} ← ${span}${wayText(writer, first)}`;
  }
  const parts = lines.map((line) => `${spelled(line)} ← ${lineText(writer, first.operation, line[0].written)}`);
  return writer.brief
    ? parts.join(", ") + wayText(writer, first)
    : parts.map((part) => part + wayText(writer, first)).join("\n- ");
}

function wayText(writer: Writer, { via, computed }: WordOrigin): string {
  const names = via.map((name) => writer.code(name)).join(" › ");
  return `${computed ? ", computed by Python" : ""}${names && ` via ${names}`}`;
}

function lineText(writer: Writer, operation: Operation, written: string): string {
  return whereText(writer, { ...operation.origin, place: placeOfText(writer.workspace, operation, written) });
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
