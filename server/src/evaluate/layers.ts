/** The layers' collections: their names, patterns and priorities. */
import type { Datastore } from "../datastore/datastore";

export interface Collection {
  name: string;
  pattern: RegExp | undefined;
  priority: number;
}

export function readCollections(store: Datastore): Collection[] {
  const names = store.words("BBFILE_COLLECTIONS");
  const stated = new Map(names.map((name) => [name, Number.parseInt(store.text(`BBFILE_PRIORITY_${name}`), 10) || 0]));
  const given = [...stated.values()].filter((priority) => priority !== 0);
  const lowest = given.length > 0 ? Math.min(...given) : 0;
  /** A layer that states no priority ranks just above the layers that it builds on. */
  const priorityOf = (name: string, visited: string[]): number => {
    const needed = [...store.words(`LAYERDEPENDS_${name}`), ...store.words(`LAYERRECOMMENDS_${name}`)];
    const below = needed.filter((other) => stated.has(other) && !visited.includes(other));
    return stated.get(name) || 1 + Math.max(lowest, ...below.map((other) => priorityOf(other, [...visited, name])));
  };
  return names.map((name) => {
    const pattern = store.text(`BBFILE_PATTERN_${name}`);
    return { name, pattern: pattern ? pythonPattern(`^(?:${pattern})`) : undefined, priority: priorityOf(name, []) };
  });
}

export interface LayerDependency {
  name: string;
  /** What stands in its brackets, such as `>= 12`. */
  versions: string[];
}

/** The entries of a LAYERDEPENDS or LAYERRECOMMENDS. */
export function layerDependencies(text: string): LayerDependency[] {
  const found: LayerDependency[] = [];
  for (const [word, bracketed] of text.replaceAll(",", "").matchAll(/\(([^)]*)\)?|\S+/g)) {
    if (bracketed === undefined) found.push({ name: word, versions: [] });
    else found.at(-1)?.versions.push(bracketed.trim());
  }
  return found;
}

/** The collections that some LAYERDEPENDS names, and that no layer brings. */
export function absentCollections(store: Datastore): string[] {
  const names = store.words("BBFILE_COLLECTIONS");
  const needed = names.flatMap((name) => layerDependencies(store.text(`LAYERDEPENDS_${name}`)));
  return [...new Set(needed.map(({ name }) => name))].filter((name) => !names.includes(name));
}

/** Whether Python would refuse the regular expression. False for one that uses what only Python's have. */
export function isBadPattern(source: string): boolean {
  return !pythonPattern(source) && !/\(\?|[*+?}]\+/.test(source);
}

/** The collection whose pattern matches the most of `path`. */
export function layerOf(collections: readonly Collection[], path: string): Collection | undefined {
  let best: Collection | undefined;
  let longest = 0;
  for (const collection of collections) {
    const length = collection.pattern?.exec(path)?.[0].length ?? 0;
    if (length > longest) [best, longest] = [collection, length];
  }
  return best;
}

/** A Python regular expression, as far as JavaScript's can stand in; undefined where it is invalid. */
export function pythonPattern(source: string): RegExp | undefined {
  try {
    return new RegExp(
      source
        .replaceAll("(?P<", "(?<")
        .replace(/(?<!\\)\\A/g, "^")
        .replace(/(?<!\\)\\Z/g, "$"),
    );
  } catch {
    return undefined;
  }
}
