/** Compares tasks with the newest of their stamps. Only the records of tasks with a cause of their own are unpacked. */
import { reachable } from "../../graph/directed";
import { toHostPath } from "../../host/paths";
import { isWhole, readSigdata, type Sigdata } from "../../signature/hashes/sigdata";
import { taskHash, type HashedTask } from "../../signature/hashes/task-hash";
import { recipeNameOf } from "../../workspace/recipe-files";
import { UsageError } from "../../workspace/settings";
import type { Workspace } from "../../workspace/workspace";
import { newTask, settle, type Comparison } from "./comparison";
import { counted } from "./counts";
import { differences, type Difference } from "./differences";
import type { Snapshot } from "./snapshot";
import { StampFiles, type Stamp } from "./stamp-files";

/** Throws `UsageError` where there are no stamps at all. */
export function compareWithStamps(workspace: Workspace, snapshot: Snapshot, targets: readonly string[]): Comparison {
  const comparer = new StampComparer(new StampFiles(workspace), snapshot);
  const record = `\`bitbake -S none ${targets.join(" ")}\``;
  if (!snapshot.tasks.some((task) => comparer.newest(task))) {
    const folder = workspace.build().configuration().store.text("STAMPS_DIR") || "the build directory";
    throw new UsageError(
      `There are no stamps of these tasks in ${folder}, so there is nothing to compare with.\n` +
        `Build first, or run ${record} before you edit. Or compare with git: --since HEAD.`,
    );
  }
  return comparer.compare(record);
}

class StampComparer {
  private readonly damaged = new Set<string>();
  /** By the names that sigdata may have for a task. */
  private readonly ids = new Map<string, string>();

  constructor(
    private readonly stamps: StampFiles,
    private readonly snapshot: Snapshot,
  ) {
    for (const { id, name, recipe } of snapshot.tasks)
      this.ids.set(versionless(recipe.multiconfig, recipe.variant, recipe.path, name), id);
  }

  newest(task: HashedTask): Stamp | undefined {
    const all = this.stamps.of(task);
    return all.find(({ hash, hasData }) => hasData && hash === all[0]?.hash) ?? all[0];
  }

  compare(record: string): Comparison {
    const { tasks } = this.snapshot;
    const recordedAt = (task: HashedTask): number | undefined => this.newest(task)?.timeMs;
    const comparison: Comparison = { changed: new Map(), doubts: new Map(), warnings: [], recordedAt };
    const same = new Set(tasks.filter((task) => task.locked || (task.hash && task.hash === this.newest(task)?.hash)));
    // A hash holds those of all that its task waits for, so they need no stamps, as after a build from shared state.
    const vouched = reachable([...same, ...tasks.flatMap((task) => this.attested(task))], ({ waitsFor }) => waitsFor);
    for (const task of tasks) {
      const stamp = this.newest(task);
      if (stamp?.hasData && !isWhole(this.stamps.bytes(stamp))) this.damaged.add(stamp.path);
      if (same.has(task) || (!stamp && vouched.has(task))) continue;
      const own = stamp ? this.ownDifferences(task, stamp, comparison) : [newTask(task)];
      const doubt = "it has no readable record, and its hash is not known here";
      settle(comparison, task, own ?? [], task.unknown ?? (own ? undefined : doubt));
    }
    comparison.warnings.push(...this.warnings(comparison, record));
    return comparison;
  }

  /** Those that it waits for which have no stamp, but whose present hash is the one that went into its own. */
  private attested(task: HashedTask): HashedTask[] {
    const stamp = this.newest(task);
    const lacking = task.waitsFor.filter((other) => !this.newest(other));
    if (!stamp || lacking.length === 0) return [];
    if (this.isItselfSame(task, stamp)) return lacking;
    const recorded = new Set(stamp.hasData ? readSigdata(this.stamps.bytes(stamp))?.awaited.values() : []);
    return lacking.filter(({ hash }) => hash !== undefined && recorded.has(hash));
  }

  private isItselfSame(task: HashedTask, stamp: Stamp): boolean {
    return taskHash(task, (other) => this.newest(other)?.hash ?? other.hash) === stamp.hash;
  }

  /** Undefined where it cannot be told. */
  private ownDifferences(task: HashedTask, stamp: Stamp, { changed }: Comparison): Difference[] | undefined {
    const { equivalence } = this.snapshot;
    if (this.isItselfSame(task, stamp)) return [];
    const data = stamp.hasData ? readSigdata(this.stamps.bytes(stamp)) : undefined;
    if (!data) {
      if (stamp.hasData) this.damaged.add(stamp.path);
      if (task.hash === undefined || equivalence) return undefined;
      const follows = !stamp.hasData && task.waitsFor.some((other) => changed.has(other) && this.newest(other));
      return follows ? [] : [{ kind: "record", name: task.name, old: stamp.hash, new: task.hash }];
    }
    const awaited = new Map([...data.awaited].map(([name, hash]) => [this.idOf(name), hash]));
    const own = differences(
      { ...data, inputs: () => data.inputs, taint: lasting(data), waitsFor: [...awaited.keys()] },
      task,
    );
    if (task.nostamp && task.taint === undefined)
      own.push({ kind: "nostamp", name: `${task.name}[nostamp]`, old: "1", new: "1" });
    for (const other of task.waitsFor.filter((each) => !changed.has(each))) {
      const [then, now] = [awaited.get(other.id), this.newest(other)?.hash ?? (equivalence ? undefined : other.hash)];
      if (then && now && then !== now) own.push({ kind: "stale", name: other.id, old: then, new: now });
    }
    return own;
  }

  /** Newer releases name a task by its recipe's name, and older ones by its file, which changes with the version. */
  private idOf(name: string): string {
    const [, multiconfig = "", variant = "", path, task = ""] =
      /^(?:mc:([^:]*):)?(?:virtual:(.*?):)?(\/.*):([^:]*)$/.exec(name) ?? [];
    if (path === undefined) return name.replace(/:(?=[^:]*$)/, ".");
    const key = versionless(multiconfig, variant, path, task);
    return this.ids.get(key) ?? key;
  }

  private warnings({ changed }: Comparison, record: string): string[] {
    const having = (kind: Difference["kind"]): HashedTask[] =>
      [...changed].flatMap(([task, own]) => (own.some((difference) => difference.kind === kind) ? task : []));
    const restored = having("record").filter((task) => this.newest(task)?.hasData === false);
    const seenBefore = [...changed.keys()].filter((task) =>
      this.stamps.of(task).some(({ hash }) => hash === task.hash),
    );
    const about = (tasks: readonly HashedTask[], say: (which: string) => string): string[] =>
      tasks[0] ? [say(`${counted(tasks.length, "task")}, such as ${tasks[0].id}`)] : [];
    const [damaged] = this.damaged;
    return [
      ...(damaged === undefined
        ? []
        : [
            `Damaged stamps: ${counted(this.damaged.size, "file")}, such as ${toHostPath(damaged)}. ` +
              `Only the hash in such a file's name is used. ${record} writes them again.`,
          ]),
      ...about(having("new"), (which) => `Missing stamps: there is none for ${which}. They count as rebuilt.`),
      ...about(
        having("stale"),
        (which) =>
          `Mixed stamps: they come from several builds. For ${which}, the newest was made with another hash of a ` +
          `dependency than that one's own newest. ${record} records one state.`,
      ),
      ...about(
        seenBefore,
        (which) =>
          `Mixed stamps: for ${which}, an older stamp has the present hash. The shared state may hold their results.`,
      ),
      ...about(
        restored,
        (which) =>
          `The last build restored ${which}, from the shared state, and left no record of causes. Try --since HEAD.`,
      ),
    ];
  }
}

/** A task with the flag `nostamp` gets a random taint in each build. */
function lasting({ taint }: Sigdata): string | undefined {
  return taint?.startsWith("nostamp:") ? undefined : taint;
}

function versionless(multiconfig: string, variant: string, path: string, task: string): string {
  const name = recipeNameOf(path);
  return `${multiconfig && `mc:${multiconfig}:`}${name}${variant && `-${variant}`}.${task}`;
}
