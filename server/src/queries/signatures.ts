/** The base hash and the task hash of every task of some targets, as `bblens signatures` prints them. */
import { UnreadableFile } from "../host/files";
import { unpickle } from "../signature/hashes/pickle";
import type { HashedTask } from "../signature/hashes/task-hash";
import type { Workspace } from "../workspace/workspace";
import { takeSnapshot, type TargetQuestion } from "./rebuilds/snapshot";

export interface Signature {
  /** PN. */
  recipe: string;
  multiconfig?: string;
  task: string;
  basehash: string | null;
  taskhash: string | null;
  /** Why one of them is null. */
  reason?: string;
}

export function signatures(workspace: Workspace, question: TargetQuestion): { rows: Signature[]; warnings: string[] } {
  const { tasks, equivalence, warnings } = takeSnapshot(workspace, { ...question, taints: true });
  const mayBeReplaced = equivalence ? serverMayKnow(workspace, tasks) : () => false;
  /** By task: why what stands for it in the hashes of others is not known. */
  const passed = new Map<HashedTask, string>();
  const rows = tasks.map((task): Signature => {
    const { recipe, name, baseHash, hash, id, locked } = task;
    const random = task.nostamp && task.taint === undefined;
    const own = task.unknown ?? (random ? "it has the flag nostamp, so BitBake gives it a random hash" : undefined);
    const below = task.waitsFor.map((other) => passed.get(other)).find((reason) => reason !== undefined);
    const isKnown = locked || (own ?? below) === undefined;
    if (!isKnown) passed.set(task, own === undefined ? (below ?? "") : `it follows from ${id}, where ${own}`);
    else if (task.shared && !locked && mayBeReplaced(hash ?? ""))
      passed.set(task, `it follows from ${id}, for which the hash server may know an equivalent hash`);
    return {
      recipe: recipe.name,
      ...(recipe.multiconfig && { multiconfig: recipe.multiconfig }),
      task: name,
      basehash: baseHash ?? null,
      taskhash: isKnown ? (hash ?? null) : null,
      ...((!isKnown || baseHash === undefined) && { reason: own ?? below }),
    };
  });
  return { rows, warnings };
}

/** A build's own server has no equivalent for a hash that occurs nowhere in its database. Any other may have one. */
function serverMayKnow(workspace: Workspace, tasks: readonly HashedTask[]): (hash: string) => boolean {
  const { store } = workspace.build().configuration();
  const isLocal = store.text("BB_HASHSERVE") === "auto" && !store.text("BB_HASHSERVE_UPSTREAM");
  if (!isLocal || store.words("SIGGEN_UNIHASHMAP").length > 0) return () => true;
  const cache = store.text("PERSISTENT_DIR") || store.text("CACHE");
  const database = `${store.text("BB_HASHSERVE_DB_DIR") || cache}/hashserv.db`;
  const { files } = workspace.tree;
  const hashes = new Set(tasks.map(({ hash }) => hash));
  const known = new Set<string>();
  try {
    for (const path of [database, `${database}-wal`]) {
      const text = Buffer.from(files.bytes(path) ?? []).toString("latin1");
      for (const [run] of text.matchAll(/[0-9a-f]{64,}/g))
        for (let at = 0; at + 64 <= run.length; at++)
          if (hashes.has(run.slice(at, at + 64))) known.add(run.slice(at, at + 64));
    }
    // BitBake also keeps what servers have told it before.
    const remembered = files.bytes(`${cache}/bb_unihashes.dat`);
    const [pairs = {}] = remembered ? (unpickle(remembered) as Record<string, [string, string]>[]) : [];
    for (const [hash, equivalent] of Object.values(pairs)) if (hash !== equivalent) known.add(hash);
  } catch (error) {
    if (error instanceof UnreadableFile || error instanceof RangeError) return () => true;
    throw error;
  }
  return (hash) => known.has(hash);
}
