/** Names the tasks whose hash holds a variable, and which an edit to it therefore runs again. */
import { reachable, reversed } from "../graph/directed";
import { recipeEdges } from "../graph/recipe-tasks";
import { makesSignatures } from "../signature/rules";
import { readyTaskInputs, taskInputs, type TaskInputs } from "../signature/task-inputs";
import type { Workspace } from "../workspace/workspace";
import type { Writer } from "./writer";

const MOST_SHOWN = 6;

/** The workspaces that have shown their first variable. */
const started = new WeakSet<Workspace>();

export function dependentsText(writer: Writer, key: string): string | undefined {
  const { variant } = writer.evaluation;
  if (!variant || variant.skip || !makesSignatures(variant.recipe.configuration)) return undefined;
  if (writer.workspace.pythonOff !== undefined) return undefined;
  // Just after a start or an edit, an answer does not wait for this. The findings work it out a moment later.
  const mayWait = writer.options.medium === "view" || (writer.options.allVariants && started.has(writer.workspace));
  started.add(writer.workspace);
  const found = mayWait ? taskInputs(variant) : readyTaskInputs(variant);
  if (!found) return undefined;
  if (found.rules.ignored.has(key))
    return "It is left out of all task hashes, so a change to it alone rebuilds nothing.";
  const { inputs } = found;
  const testers = [...inputs].flatMap(([name, { reads, value }]) =>
    reads.includes(key) && value?.includes(`\n${key}{`) ? name : [],
  );
  const whole = tasksReaching(found, inputs.has(key) ? [key] : []);
  const testing = tasksReaching(found, testers).filter((task) => !whole.includes(task));
  const edges = recipeEdges(variant.store);
  const earlier = (task: string): string[] => edges.flatMap((edge) => (edge.later === task ? edge.earlier : []));
  const listed = (tasks: readonly string[]): string => {
    const depths = new Map(tasks.map((task) => [task, reachable([task], earlier).size]));
    const ordered = tasks.toSorted((a, b) => (depths.get(a) ?? 0) - (depths.get(b) ?? 0));
    const shown = writer.brief && tasks.length > MOST_SHOWN + 1 ? ordered.slice(0, MOST_SHOWN) : ordered;
    const rest = shown.length < tasks.length ? ` and ${tasks.length - shown.length} more` : "";
    return shown.map((task) => writer.code(task)).join(", ") + rest;
  };
  const sentences = [
    ...(whole.length > 0 ? [`Tasks that depend on it: ${listed(whole)}.`] : []),
    ...(testing.length > 0 ? [`Tasks that depend only on certain words of it: ${listed(testing)}.`] : []),
  ];
  return sentences.join(" ") || undefined;
}

const readers = new WeakMap<TaskInputs, Map<string, string[]>>();

function tasksReaching(found: TaskInputs, keys: readonly string[]): string[] {
  if (keys.length === 0) return [];
  const above = readers.get(found) ?? reversed(found.inputs.keys(), (key) => found.inputs.get(key)?.needs ?? []);
  readers.set(found, above);
  const reached = reachable(keys, (key) => above.get(key) ?? []);
  return found.tasks.filter((task) => reached.has(task));
}
