/** The tasks that building some targets takes, across recipes, and what each waits for. */
import type { Namespace } from "./catalogue";
import { findCycle, reachable } from "./directed";
import { addRecursiveEdges } from "./recursive";
import { checkCandidates, noSuchTask, splitEntry } from "./refusals";
import { GraphError, type Selection } from "./selection";
import type { Summary } from "./summary";
import type { TaskNode } from "./task-node";

export interface Target {
  multiconfig: string;
  name: string;
  task: string;
}

/** `selections` has one for each multiconfig, and "" for the default. Throws `GraphError`. */
export function targetGraph(selections: ReadonlyMap<string, Selection>, targets: readonly Target[]): TaskNode[] {
  const linker = new Linker(selections);
  const roots = targets.flatMap((target) => linker.root(target) ?? []);
  const all = linker.linkAll();
  for (const selection of selections.values()) checkCandidates(selection);
  addRecursiveEdges(all, roots);
  const needed = reachable(roots, ({ waitsFor }) => waitsFor);
  const cycle = findCycle(needed, ({ waitsFor }) => waitsFor);
  if (cycle) {
    throw new GraphError(`These tasks wait for each other in a cycle:\n${cycle.map(({ id }) => `  ${id}`).join("\n")}`);
  }
  return all.filter((node) => needed.has(node));
}

export function recipeLabel({ multiconfig, name }: Summary): string {
  return multiconfig ? `mc:${multiconfig}:${name}` : name;
}

/** Makes the edges that can be read off a task's own flags. */
class Linker {
  private readonly recipes = new Map<Summary, Map<string, TaskNode>>();

  constructor(private readonly selections: ReadonlyMap<string, Selection>) {}

  root({ multiconfig, name, task }: Target, neededBy = ""): TaskNode | undefined {
    const [tasks] = this.providers(multiconfig, "build", [name]);
    return tasks && existing(tasks, name, task, neededBy);
  }

  /** Linking a recipe brings in others, which the loop then reaches as well. */
  linkAll(): TaskNode[] {
    for (const [recipe, tasks] of this.recipes) {
      const { multiconfig } = recipe;
      const built = this.providers(multiconfig, "build", this.selection(multiconfig).considered.get(recipe) ?? []);
      const run = this.providers(multiconfig, "runtime", recipe.runtimeDepends);
      for (const node of tasks.values()) {
        const { after, deptask = [], rdeptask = [], recrdeptask = [] } = node.task;
        node.waitsFor = new Set([
          ...present([tasks], after),
          ...present(built, [...deptask, ...recrdeptask]),
          ...present(run, [...rdeptask, ...recrdeptask]),
          ...this.named(node, "depends", "build"),
          ...this.named(node, "rdepends", "runtime"),
        ]);
        node.waitsFor.delete(node);
        for (const entry of node.task.mcdepends ?? []) this.acrossConfigurations(entry, node);
      }
    }
    const all = [...this.recipes.values()].flatMap((tasks) => [...tasks.values()]);
    // BitBake pools the `mcdepends` of a configuration, and gives each task that has the flag all of them.
    const crossing = all.filter(({ task }) => task.mcdepends);
    for (const node of crossing) {
      for (const other of crossing.filter(({ recipe }) => recipe.multiconfig === node.recipe.multiconfig)) {
        for (const found of other.task.mcdepends?.map((entry) => this.acrossConfigurations(entry, other)) ?? [])
          if (found && found !== node) node.waitsFor.add(found);
      }
    }
    return all;
  }

  private named({ id, recipe, task }: TaskNode, flag: "depends" | "rdepends", namespace: Namespace): TaskNode[] {
    return (task[flag] ?? []).flatMap((entry) => {
      const [name, wanted] = splitEntry(entry, `${id}[${flag}]`);
      const providers = this.providers(recipe.multiconfig, namespace, [name]);
      return providers.map((tasks) => existing(tasks, name, wanted, `${id}[${flag}]`));
    });
  }

  private acrossConfigurations(entry: string, { id, recipe }: TaskNode): TaskNode | undefined {
    const [, from, multiconfig = "", name = "", task, extra] = entry.split(":");
    if (task === undefined || extra !== undefined)
      throw new GraphError(`${id}[mcdepends] holds ${entry}, which must have the form mc:from:to:name:task.`);
    return from === recipe.multiconfig ? this.root({ multiconfig, name, task }, `${id}[mcdepends]`) : undefined;
  }

  private providers(multiconfig: string, namespace: Namespace, names: readonly string[]): Map<string, TaskNode>[] {
    const selection = this.selection(multiconfig);
    return [...new Set(names.flatMap((name) => selection.provider(namespace, name) ?? []))].map((recipe) => {
      const known = this.recipes.get(recipe);
      if (known) return known;
      const siblings = new Map<string, TaskNode>();
      for (const task of recipe.tasks) {
        const id = `${recipeLabel(recipe)}.${task.name}`;
        siblings.set(task.name, { id, recipe, task, siblings, waitsFor: new Set() });
      }
      this.recipes.set(recipe, siblings);
      return siblings;
    });
  }

  private selection(multiconfig: string): Selection {
    const selection = this.selections.get(multiconfig);
    if (!selection) throw new GraphError(`There is no multiconfig ${multiconfig}. BBMULTICONFIG must name it.`);
    return selection;
  }
}

function present(recipes: readonly ReadonlyMap<string, TaskNode>[], names: readonly string[]): TaskNode[] {
  return names.flatMap((name) => recipes.flatMap((tasks) => tasks.get(name) ?? []));
}

function existing(tasks: ReadonlyMap<string, TaskNode>, recipe: string, task: string, neededBy: string): TaskNode {
  const node = tasks.get(task);
  if (node) return node;
  throw noSuchTask(recipe, task, tasks.keys(), neededBy);
}
