/** Which tasks have another hash than before, and which of them for a cause of their own. */
import type { HashedTask } from "../../signature/hashes/task-hash";
import { differences, inputsOf, type Difference } from "./differences";

export interface Comparison {
  /** Each comes after those that it waits for. One that only follows from them has no differences. */
  changed: Map<HashedTask, Difference[]>;
  /** The tasks for which it cannot be told, each with the reason. */
  doubts: Map<HashedTask, string>;
  warnings: string[];
  /** When a task's earlier hash was recorded. Without it, all edits are among the earlier files. */
  recordedAt?: (task: HashedTask) => number | undefined;
}

/** Both lists have each task after those that it waits for. */
export function compareSnapshots(earlier: readonly HashedTask[], present: readonly HashedTask[]): Comparison {
  const byId = new Map(earlier.map((task) => [task.id, task]));
  const comparison: Comparison = { changed: new Map(), doubts: new Map(), warnings: [] };
  for (const task of present) {
    const old = byId.get(task.id);
    if (old?.hash !== undefined && old.hash === task.hash) continue;
    const own = old ? ownDifferences(old, task) : [newTask(task)];
    settle(comparison, task, own, task.unknown ?? old?.unknown);
  }
  return comparison;
}

/** Notes a task as changed if it, or one that it waits for, is. Else `doubt` says why it may be. */
export function settle({ changed, doubts }: Comparison, task: HashedTask, own: Difference[], doubt?: string): void {
  if (own.length > 0 || task.waitsFor.some((other) => changed.has(other))) changed.set(task, own);
  else if (doubt !== undefined) doubts.set(task, doubt);
}

export function newTask({ name, hash }: HashedTask): Difference {
  return { kind: "new", name, old: null, new: hash ?? null };
}

function ownDifferences(old: HashedTask, task: HashedTask): Difference[] {
  if (old.locked || task.locked)
    return [{ kind: "value", name: "SIGGEN_LOCKEDSIGS_TYPES", old: old.hash ?? null, new: task.hash ?? null }];
  const before = { ...old, inputs: () => inputsOf(old), waitsFor: old.waitsFor.map(({ id }) => id) };
  const own = differences(before, task);
  const flag = ({ nostamp }: HashedTask): string | null => (nostamp ? "1" : null);
  if (old.nostamp !== task.nostamp)
    own.push({ kind: "nostamp", name: `${task.name}[nostamp]`, old: flag(old), new: flag(task) });
  return own;
}
