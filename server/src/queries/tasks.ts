/** The graph or order of the tasks of some targets, as `bblens tasks` prints it. */
import { taskName } from "../evaluate/tasks";
import { visible } from "../explain/markdown";
import { Catalogue } from "../graph/catalogue";
import { toDot } from "../graph/dot";
import { extraDependsIn } from "../graph/extra-depends";
import { completionOrder, speedOrder } from "../graph/orders";
import { Providers } from "../graph/providers";
import { complaintsOf } from "../graph/refusals";
import { GraphError, Selection } from "../graph/selection";
import { simulate } from "../graph/simulation";
import { recipeLabel, targetGraph, type Target } from "../graph/target-graph";
import type { TaskNode } from "../graph/task-node";
import { recipeIndex } from "../workspace/index/recipe-index";
import { UsageError } from "../workspace/settings";
import type { Workspace } from "../workspace/workspace";

export interface TasksQuestion {
  /** As BitBake takes them: `name`, `name:do_task`, `mc:config:name` or `tree`. */
  targets: string[];
  task?: string;
  form: "graph" | "dot" | "speed" | "completion";
  buildJobs?: number;
}

const DEFAULT_JOBS = 4;

interface TasksAnswer {
  text: string;
  warnings: string[];
  /** What BitBake fails for, although it makes the graph. */
  errors: string[];
}

export function targetTasks(workspace: Workspace, question: TasksQuestion): TasksAnswer {
  const build = workspace.build();
  const { store } = build.configuration();
  const selections = selectionsOf(workspace);
  const nodes = graphOf(workspace, question.targets, question.task, selections);
  const errors = complaintsOf(selections, nodes);
  const warnings = [...new Set(nodes.map(({ recipe }) => recipe))].flatMap((recipe) =>
    recipe.doubt === undefined ? [] : `the tasks of ${recipeLabel(recipe)} may differ from BitBake's: ${recipe.doubt}`,
  );
  if (build.isPartial()) warnings.push("layers are missing, so the real build may have other tasks.");
  if (question.form === "dot") return { text: toDot(nodes), warnings, errors };

  const jobs = question.buildJobs ?? (Number(/^[1-9]\d*$/.exec(store.text("BB_NUMBER_THREADS"))?.[0]) || DEFAULT_JOBS);
  const lines = question.form === "graph" ? graphLines(nodes) : orderLines(nodes, question.form, jobs);
  return { text: lines.map((line) => `${visible(line)}\n`).join(""), warnings, errors };
}

/** Throws `UsageError` where BitBake would refuse the targets. */
export function graphOf(
  workspace: Workspace,
  words: readonly string[],
  task = workspace.build().configuration().store.text("BB_DEFAULT_TASK") || "build",
  selections = selectionsOf(workspace),
): TaskNode[] {
  try {
    return targetGraph(
      selections,
      words.flatMap((word) => targetsOf(word, task, selections)),
    );
  } catch (error) {
    throw error instanceof GraphError ? new UsageError(error.message) : error;
  }
}

/** By multiconfig. Each learns who provides what as a graph is made with it. */
export function selectionsOf(workspace: Workspace): Map<string, Selection> {
  const summaries = recipeIndex(workspace).summaries();
  const selections = new Map<string, Selection>();
  for (const configuration of workspace.build().configurations()) {
    const { multiconfig, store } = configuration;
    const catalogue = new Catalogue(summaries.filter((summary) => summary.multiconfig === multiconfig));
    selections.set(multiconfig, new Selection(new Providers(catalogue, store), extraDependsIn(configuration)));
  }
  return selections;
}

function targetsOf(word: string, defaultTask: string, selections: ReadonlyMap<string, Selection>): Target[] {
  const [, multiconfig = "", name = "", own] = /^(?:mc:([^:]*):)?(.*?)(?::(do_[^:]*))?$/s.exec(word) ?? [];
  const task = taskName(own ?? defaultTask);
  return (multiconfig === "*" ? [...selections.keys()] : [multiconfig]).flatMap((each) => {
    const selection = selections.get(each);
    if (selection?.providers.isAssumed(name))
      throw new GraphError(`${name} is in ASSUME_PROVIDED, so it has no tasks.`);
    const names = name === "world" && selection ? selection.world(task) : [name];
    return names.map((member) => ({ multiconfig: each, name: member, task }));
  });
}

/** A task stands below all that it waits for. */
function graphLines(nodes: readonly TaskNode[]): string[] {
  return speedOrder(nodes).map(({ id, waitsFor }) =>
    [`${id}:`, ...[...waitsFor].map((other) => other.id).sort()].join(" "),
  );
}

function orderLines(nodes: readonly TaskNode[], name: "speed" | "completion", jobs: number): string[] {
  const speed = speedOrder(nodes);
  const order = name === "speed" ? speed : completionOrder(speed);
  const { peak, peakWithEmpty, steps, assumedRemoval } = simulate(order, jobs);
  const recipes = new Set(nodes.map(({ recipe }) => recipe)).size;
  return [
    ...order.map(({ id }) => id),
    `# Simulation of the ${name} order, with ${jobs} job${jobs === 1 ? "" : "s"} and one step for every task:`,
    `# a peak of ${peak} of ${recipes} work directories alive at once; ${nodes.length} tasks in ${steps} steps.`,
    ...(peakWithEmpty > peak ? [`# With those in which nothing is unpacked yet, the peak is ${peakWithEmpty}.`] : []),
    ...(assumedRemoval ? ["# No do_rm_work runs here, so a directory was counted until its recipe's last task."] : []),
  ];
}
