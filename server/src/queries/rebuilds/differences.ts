/** What differs in a task's own part of its hash, without all that merely follows from it. */
import { reachable } from "../../graph/directed";
import type { SignedInput } from "../../signature/hashes/signed-variant";
import type { HashedRecipe, HashedTask } from "../../signature/hashes/task-hash";

export interface Difference {
  /**
   * `value` is a variable, flag or function. `new` is a task of which there is no earlier hash. `record` is a hash
   * that differs where nothing tells why, and `stale` a task that it waited for under another hash than its newest.
   */
  kind: "value" | "file" | "dependencies" | "taint" | "nostamp" | "new" | "record" | "stale";
  name: string;
  /** A text as it is hashed, a checksum, or the tasks that only one side waits for. Null where there is none. */
  old: string | null;
  new: string | null;
}

/** A task's own part, as it was. */
export interface Before {
  baseHash: string | undefined;
  /** Those of the task alone. */
  inputs: () => ReadonlyMap<string, SignedInput>;
  files: readonly { name: string; checksum: string }[];
  taint: string | undefined;
  waitsFor: readonly string[];
}

const inputMaps = new WeakMap<HashedRecipe, Map<string, SignedInput>>();

export function differences(before: Before, task: HashedTask): Difference[] {
  const { baseHash, name, taint } = task;
  const found =
    baseHash !== undefined && baseHash === before.baseHash ? [] : values(name, before.inputs(), inputsOf(task));
  if (found.length === 0 && baseHash && before.baseHash && baseHash !== before.baseHash)
    found.push({ kind: "record", name, old: before.baseHash, new: baseHash });
  if (task.unknown === undefined || baseHash === undefined) found.push(...files(before.files, task.files));
  const awaited = task.waitsFor.map(({ id }) => id);
  const [gone, added] = [without(before.waitsFor, awaited), without(awaited, before.waitsFor)];
  if (gone.length + added.length > 0)
    found.push({
      kind: "dependencies",
      name: "dependencies",
      old: gone.join(" ") || null,
      new: added.join(" ") || null,
    });
  if (taint !== before.taint)
    found.push({ kind: "taint", name: "taint", old: before.taint ?? null, new: taint ?? null });
  return found;
}

export function inputsOf({ recipe, name }: HashedTask): Map<string, SignedInput> {
  const all = inputMaps.get(recipe) ?? new Map(recipe.inputs.map((input) => [input.name, input]));
  inputMaps.set(recipe, all);
  const reached = reachable([name], (key) => all.get(key)?.needs ?? []);
  return new Map([...reached].flatMap((key) => (all.has(key) ? [[key, all.get(key) as SignedInput]] : [])));
}

function values(
  task: string,
  old: ReadonlyMap<string, SignedInput>,
  now: ReadonlyMap<string, SignedInput>,
): Difference[] {
  const both = [...now.keys()].filter((name) => old.has(name));
  const guessed = both.filter((name) => old.get(name)?.guessed ?? now.get(name)?.guessed);
  const changed = both.filter(
    (name) => (old.get(name)?.value ?? "") !== (now.get(name)?.value ?? "") && !guessed.includes(name),
  );
  // What a value that is not known leads to is not known either.
  const explained = [...changed, ...both.filter((name) => old.get(name)?.unknown ?? now.get(name)?.unknown)];
  const gone = explained.includes(task) && old.get(task)?.needs.length === 0 ? [] : onlyIn(old, now, explained);
  return [...changed, ...onlyIn(now, old, explained), ...gone].sort().map((name) => {
    const [before, after] = [old.get(name), now.get(name)].map((input) => (input?.guessed ? null : input?.value));
    return { kind: "value", name, old: before ?? null, new: after ?? null };
  });
}

/** The keys that only one side has, but for those that came with a changed text, or with another of them. */
function onlyIn(
  side: ReadonlyMap<string, SignedInput>,
  other: ReadonlyMap<string, SignedInput>,
  explained: readonly string[],
): string[] {
  const next = (name: string): string[] => side.get(name)?.needs.filter((needed) => !other.has(needed)) ?? [];
  const covered = reachable(explained, next);
  const rest = [...side.keys()].filter((name) => !other.has(name) && !covered.has(name));
  const inner = new Set(rest.flatMap((name) => next(name).filter((needed) => needed !== name)));
  const outermost = rest.filter((name) => !inner.has(name));
  return outermost.length > 0 ? outermost : rest.slice(0, 1);
}

function files(old: Before["files"], now: Before["files"]): Difference[] {
  const sums = (list: Before["files"], name: string): string | null =>
    list
      .flatMap((file) => (file.name === name ? file.checksum : []))
      .sort()
      .join(" ") || null;
  const lines = (list: Before["files"]): string[] => list.map(({ name, checksum }) => `${checksum} ${name}`);
  const odd = [...without(lines(old), lines(now)), ...without(lines(now), lines(old))];
  const names = new Set(odd.map((line) => line.slice(line.indexOf(" ") + 1)));
  return [...names].map((name) => ({ kind: "file", name, old: sums(old, name), new: sums(now, name) }));
}

/** Each of `others` takes away one equal item. */
export function without(items: readonly string[], others: readonly string[]): string[] {
  const counts = new Map<string, number>();
  for (const other of others) counts.set(other, (counts.get(other) ?? 0) + 1);
  return items.filter((item) => {
    const left = counts.get(item) ?? 0;
    counts.set(item, left - 1);
    return left <= 0;
  });
}
