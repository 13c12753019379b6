/** The edges of `recrdeptask` and `recideptask`: to a task of every recipe that lies anywhere below. */
import { leavesFirst, reachable } from "./directed";
import type { TaskNode } from "./task-node";

/** Only the tasks that `roots` lead to are completed. */
export function addRecursiveEdges(nodes: readonly TaskNode[], roots: readonly TaskNode[]): void {
  const recipes = [...new Set(nodes.map(({ siblings }) => siblings))];
  const below = recipesBelow(nodes, recipes);
  for (let grown = true; grown;) {
    grown = false;
    for (const node of reachable(roots, (from) => [...from.waitsFor, ...helpers(from)])) {
      const { waitsFor } = node;
      const names = node.task.recrdeptask;
      if (!names) continue;
      const size = waitsFor.size;
      const starts = [...waitsFor, ...helpers(node).flatMap((helper) => [helper, ...helper.waitsFor])];
      const bits = starts.reduce((all, start) => all | (below.get(start) ?? 0n), 0n).toString(2);
      recipes.forEach((tasks, index) => {
        if (bits[bits.length - 1 - index] !== "1") return;
        for (const found of names.map((name) => tasks.get(name))) if (found && found !== node) waitsFor.add(found);
      });
      for (const inner of [...waitsFor].filter(({ task }) => task.recrdeptask))
        for (const found of inner.waitsFor) if (names.includes(found.task.name)) waitsFor.add(found);
      grown ||= waitsFor.size > size;
    }
  }
  // A task that names itself does so to follow the chain. Such tasks do not wait for each other.
  const namesItself = ({ task }: TaskNode): boolean => task.recrdeptask?.includes(task.name) ?? false;
  for (const { waitsFor } of nodes.filter(namesItself))
    for (const other of waitsFor) if (namesItself(other)) waitsFor.delete(other);
}

/** The tasks whose dependencies count for a recursive task, although it does not wait for them. */
function helpers({ task, siblings }: TaskNode): TaskNode[] {
  return task.recrdeptask && task.recideptask ? task.recideptask.flatMap((name) => siblings.get(name) ?? []) : [];
}

/** By task: one bit for each recipe that it waits for at any depth. As in BitBake, a path into a cycle adds nothing. */
function recipesBelow(nodes: readonly TaskNode[], recipes: readonly TaskNode["siblings"][]): Map<TaskNode, bigint> {
  const bitOf = new Map(recipes.map((tasks, index) => [tasks, 1n << BigInt(index)]));
  const sound = new Set(leavesFirst(nodes, ({ waitsFor }) => waitsFor));
  const below = new Map<TaskNode, bigint>();
  for (const node of new Set([...sound, ...nodes])) {
    let bits = 0n;
    for (const other of node.waitsFor)
      if (sound.has(other)) bits |= (below.get(other) ?? 0n) | (bitOf.get(other.siblings) ?? 0n);
    below.set(node, bits);
  }
  return below;
}
