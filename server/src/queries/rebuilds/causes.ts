/** Gathers the changes by the line that made them, and counts what follows from each. */
import { append } from "../../graph/catalogue";
import { reachable, reversed } from "../../graph/directed";
import type { HashedTask } from "../../signature/hashes/task-hash";
import type { Comparison } from "./comparison";
import { counted, type Count } from "./counts";
import type { Difference } from "./differences";
import type { Spot } from "./leads";
import type { Snapshot } from "./snapshot";

export interface Change extends Difference {
  file: string | null;
  line: number | null;
  /** The line that computed the text from the edited one. */
  through?: Spot;
}

export interface Rebuild {
  /** PN. */
  recipe: string;
  multiconfig?: string;
  task: string;
  changes: Change[];
  /** The changed tasks that it waits for. */
  after: string[];
  /** Hash equivalence spares it if the tasks below it give the same output as before. */
  mayBeSpared?: true;
}

export interface Cause extends Count {
  file: string | null;
  line: number | null;
  /** One for each name. */
  changes: Change[];
  /** The tasks that it changes itself. */
  direct: string[];
}

export interface Rebuilds extends Count {
  /** Those with the most tasks first. */
  causes: Cause[];
  rebuilds: Rebuild[];
  /** Of all the tasks of the targets. */
  outOf: number;
  /** Absent where the build has no hash equivalence. `cutAt` are the tasks whose output decides. */
  equivalence?: { certain: Count; cutAt: string[] };
  warnings: string[];
}

const KIND_ORDER = ["value", "file", "nostamp", "dependencies", "new", "taint", "record", "stale"];
const MOST_DOUBTS = 5;

export function summariseCauses(
  snapshot: Snapshot,
  comparison: Comparison,
  changes: Map<HashedTask, Change[]>,
): Rebuilds {
  const tasks = [...changes.keys()];
  const after = (task: HashedTask): HashedTask[] => task.waitsFor.filter((other) => changes.has(other));
  const above = reversed(tasks, after);
  const own = tasks.filter((task) => changes.get(task)?.length);
  // A server is asked only about a task that has a setscene twin, so up to the first of those, all must run.
  const certain = reachable(own, (task) => (snapshot.equivalence && task.shared ? [] : (above.get(task) ?? [])));
  const cutAt = [...certain].filter((task) => task.shared && above.get(task)?.some((other) => !certain.has(other)));

  const groups = new Map<string, [HashedTask, Change][]>();
  for (const task of own) for (const change of changes.get(task) ?? []) append(groups, groupOf(change), [task, change]);
  const causes = [...groups.values()].map((group): Cause => {
    const direct = new Set(group.map(([task]) => task));
    const byName = new Map<string, Change>();
    for (const [, change] of group) {
      const name = change.kind === "value" || change.kind === "file" ? change.name : change.kind;
      if (!byName.has(name)) byName.set(name, change);
    }
    // What the line itself says comes before what was computed from it.
    const rank = ({ kind, through }: Change): number => KIND_ORDER.indexOf(kind) + (through ? 0.5 : 0);
    const sorted = [...byName.values()].sort((a, b) => rank(a) - rank(b));
    const { file, line } = sorted[0] as Change;
    const count = countOf(reachable(direct, (task) => above.get(task) ?? []));
    return { file, line, changes: sorted, direct: [...direct].map(({ id }) => id), ...count };
  });
  return {
    ...countOf(new Set(tasks)),
    outOf: snapshot.tasks.length,
    causes: causes.sort((a, b) => b.tasks - a.tasks),
    rebuilds: tasks.map((task) => ({
      recipe: task.recipe.name,
      ...(task.recipe.multiconfig && { multiconfig: task.recipe.multiconfig }),
      task: task.name,
      changes: changes.get(task) ?? [],
      after: after(task).map(({ id }) => id),
      ...(!certain.has(task) && { mayBeSpared: true as const }),
    })),
    ...(snapshot.equivalence && { equivalence: { certain: countOf(certain), cutAt: cutAt.map(({ id }) => id) } }),
    warnings: [...snapshot.warnings, ...comparison.warnings, ...doubtWarnings(comparison)],
  };
}

function groupOf({ file, line, kind, name }: Change): string {
  return file !== null ? `${file}:${line ?? ""}` : kind === "value" || kind === "file" ? `${kind} ${name}` : kind;
}

function countOf(tasks: ReadonlySet<HashedTask>): Count {
  return { tasks: tasks.size, recipes: new Set([...tasks].map(({ recipe }) => recipe)).size };
}

function doubtWarnings({ doubts }: Comparison): string[] {
  const byReason = new Map<string, HashedTask[]>();
  for (const [task, reason] of doubts) append(byReason, reason, task);
  const all = [...byReason].map(([reason, [first, ...others]]) => {
    const more = others.length > 0 ? ` and ${counted(others.length, "other task")}` : "";
    return `${first?.id ?? ""}${more} may rebuild too, with all that follows: ${reason}.`;
  });
  const rest = all.length - MOST_DOUBTS;
  return rest > 1
    ? [...all.slice(0, MOST_DOUBTS), `So may others, for ${rest} more reasons: see bblens signatures.`]
    : all;
}
