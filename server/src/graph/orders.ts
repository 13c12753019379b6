/** The priorities of BitBake's schedulers. Of the tasks that are ready, the one that stands first is started. */
import { append } from "./catalogue";
import { leavesFirst } from "./directed";
import type { Summary } from "./summary";
import type { TaskNode } from "./task-node";
import { compareText } from "./versions";

/** What BitBake gives a task that nothing waits for. */
const FINAL_WEIGHT = 10n;

/** The heaviest first. Within a recipe, a tie goes to the task that was added last, as in BitBake. */
export function speedOrder(nodes: readonly TaskNode[]): TaskNode[] {
  const weight = weights(nodes);
  return nodes.toReversed().sort((a, b) => compareText(weight.get(b) ?? 0n, weight.get(a) ?? 0n));
}

/** One more than the weights of all that wait for a task. They count paths, and so outgrow a double. */
export function weights(nodes: readonly TaskNode[]): Map<TaskNode, bigint> {
  const weight = new Map<TaskNode, bigint>();
  for (const node of leavesFirst(nodes, ({ waitsFor }) => waitsFor).reverse()) {
    const own = weight.get(node) ?? FINAL_WEIGHT;
    weight.set(node, own);
    for (const other of node.waitsFor) weight.set(other, (weight.get(other) ?? 1n) + own);
  }
  return weight;
}

/** The kinds of task that finish a recipe come first; within a kind, the order of `speed` holds. */
export function completionOrder(speed: readonly TaskNode[]): TaskNode[] {
  const sequences = new Map<Summary, string[]>();
  for (const { recipe, task } of speed) append(sequences, recipe, task.name);
  const kinds: string[] = [];
  for (const sequence of sequences.values()) {
    // A kind that is new goes right behind the one that precedes it in this recipe.
    sequence.forEach((kind, index) => {
      if (!kinds.includes(kind)) kinds.splice(kinds.indexOf(sequence[index - 1] ?? "") + 1, 0, kind);
    });
  }
  const lateness = new Map(kinds.map((kind, index) => [kind, index]));
  return speed.toSorted((a, b) => (lateness.get(b.task.name) ?? 0) - (lateness.get(a.task.name) ?? 0));
}
