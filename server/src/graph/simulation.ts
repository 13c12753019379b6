/** Plays a build in which every task takes one step, to see how many work directories an order keeps alive. */
import { reversed } from "./directed";
import type { Summary } from "./summary";
import type { TaskNode } from "./task-node";

export interface Simulation {
  steps: number;
  /** The most work directories that hold sources or a sysroot during one step. */
  peak: number;
  /** The same, with those that hold only logs so far. Some light tasks run for all recipes at the start. */
  peakWithEmpty: number;
  /** No task removes a directory, so each was taken to go with its recipe's last task. */
  assumedRemoval: boolean;
}

const FILLERS = ["do_unpack", "do_prepare_recipe_sysroot"];
const REMOVER = "do_rm_work";

/** A directory stays until its recipe's do_rm_work, if it has one. With none of `FILLERS`, any task may fill it. */
export function simulate(order: readonly TaskNode[], jobs: number): Simulation {
  const assumedRemoval = !order.some(({ task }) => task.name === REMOVER);
  const lives = new Map<Summary, { first: number; filled?: number; last: number }>();
  const steps = schedule(order, jobs);
  steps.forEach((running, step) => {
    for (const { recipe, task } of running) {
      const life = lives.get(recipe) ?? { first: step, last: Infinity };
      if (FILLERS.includes(task.name)) life.filled ??= step;
      if (assumedRemoval || task.name === REMOVER) life.last = step;
      lives.set(recipe, life);
    }
  });
  const all = [...lives.values()];
  return {
    steps: steps.length,
    peak: mostAtOnce(all.map(({ first, filled = first, last }) => [filled, last])),
    peakWithEmpty: mostAtOnce(all.map(({ first, last }) => [first, last])),
    assumedRemoval,
  };
}

function mostAtOnce(spans: [from: number, to: number][]): number {
  return Math.max(0, ...spans.map(([step]) => spans.filter(([from, to]) => from <= step && step <= to).length));
}

/** The tasks that run in each step. */
function schedule(order: readonly TaskNode[], jobs: number): TaskNode[][] {
  const rank = new Map(order.map((node, index) => [node, index]));
  const open = new Map(order.map((node) => [node, node.waitsFor.size]));
  const waiting = reversed(order, ({ waitsFor }) => waitsFor);
  const ready = order.filter(({ waitsFor }) => waitsFor.size === 0);
  const steps: TaskNode[][] = [];
  while (ready.length > 0) {
    const running = ready.sort((a, b) => (rank.get(a) ?? 0) - (rank.get(b) ?? 0)).splice(0, jobs);
    steps.push(running);
    for (const node of running.flatMap((done) => waiting.get(done) ?? [])) {
      open.set(node, (open.get(node) ?? 0) - 1);
      if (open.get(node) === 0) ready.push(node);
    }
  }
  return steps;
}
