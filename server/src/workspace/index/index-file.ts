/** The recipe index on the disk, in a form from which a few entries can be taken without unpacking the rest. */
import { deflateRawSync, inflateRawSync } from "node:zlib";
import type { Summary, Task } from "../../graph/summary";
import { CacheFile } from "../cache-files";
import type { Fact, IndexEntry, StoredIndex } from "./index-cache";

export type PackedEntry = IndexEntry | (() => IndexEntry);

export interface PackedIndex {
  facts: Fact[];
  entries: ReadonlyMap<string, PackedEntry>;
}

/** Facts, tasks and lists of tasks are much the same in all recipes. Each stands once, and entries give its number. */
type Part = Fact | Task | string[];

interface Numbered {
  appends: string;
  facts: number[];
  summaries: (Omit<Summary, "tasks" | "taskNames"> & { tasks: number[]; taskNames: number })[];
}

interface Content {
  facts: Fact[];
  /** One line of JSON for each `Part`. */
  parts: Uint8Array;
  /** A `Numbered` as JSON. */
  entries: Map<string, Uint8Array>;
}

/** `key` is one of `cacheKeys`. */
export function readIndex(key: string): PackedIndex | undefined {
  const content = fileOf(key).read();
  if (!content) return undefined;
  const lines = inflated(content.parts).split("\n");
  const parts: Part[] = [];
  const part = (at: number): Part => (parts[at] ??= JSON.parse(lines[at] ?? "") as Part);
  const unpack = (bytes: Uint8Array): IndexEntry => {
    const { appends, facts, summaries } = JSON.parse(inflated(bytes)) as Numbered;
    return {
      appends,
      facts: facts.map(part) as Fact[],
      summaries: summaries.map((summary) => ({
        ...summary,
        tasks: summary.tasks.map(part) as Task[],
        taskNames: part(summary.taskNames) as string[],
      })),
    };
  };
  const entries = new Map<string, PackedEntry>();
  for (const [path, bytes] of content.entries) entries.set(path, () => unpack(bytes));
  return { facts: content.facts, entries };
}

export function writeIndex(key: string, index: StoredIndex): void {
  const byText = new Map<string, number>();
  const byObject = new Map<Part, number>();
  const numberOf = (part: Part): number => {
    const known = byObject.get(part);
    if (known !== undefined) return known;
    const text = JSON.stringify(part);
    const at = byText.get(text) ?? byText.size;
    byText.set(text, at);
    byObject.set(part, at);
    return at;
  };
  const entries = new Map<string, Uint8Array>();
  for (const [path, { appends, facts, summaries }] of index.entries) {
    const numbered: Numbered = {
      appends,
      facts: facts.map(numberOf),
      summaries: summaries.map((summary) => ({
        ...summary,
        tasks: summary.tasks.map(numberOf),
        taskNames: numberOf(summary.taskNames),
      })),
    };
    entries.set(path, deflated(JSON.stringify(numbered)));
  }
  fileOf(key).write({ facts: index.facts, parts: deflated([...byText.keys()].join("\n")), entries });
}

export function unpacked(entry: PackedEntry): IndexEntry {
  return typeof entry === "function" ? entry() : entry;
}

function fileOf(key: string): CacheFile<Content> {
  return new CacheFile("summaries", key);
}

function deflated(text: string): Uint8Array {
  return deflateRawSync(text, { level: 1 });
}

function inflated(bytes: Uint8Array): string {
  return inflateRawSync(bytes).toString();
}
