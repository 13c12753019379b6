/** What BitBake objects to while it prepares a build, besides a target that cannot be built. */
import { append } from "./catalogue";
import { suggestion } from "./missing";
import { GraphError, type Selection } from "./selection";
import { virtualPath, type Summary } from "./summary";
import type { TaskNode } from "./task-node";

/** The errors after which BitBake still makes the graph, and then exits with a failure. */
export function complaintsOf(selections: ReadonlyMap<string, Selection>, nodes: readonly TaskNode[]): string[] {
  const built = [...new Set(nodes.map(({ recipe }) => recipe))];
  return [...selections].flatMap(([multiconfig, selection]) => [
    ...selection.complaints(),
    ...rivals(
      selection,
      built.filter((recipe) => recipe.multiconfig === multiconfig),
    ),
  ]);
}

/** BitBake reads the flags of every provider that it has considered, chosen or not. Throws `GraphError`. */
export function checkCandidates(selection: Selection): void {
  for (const recipe of selection.considered.keys()) {
    for (const task of recipe.tasks) {
      for (const [flag, namespace] of [
        ["depends", "build"],
        ["rdepends", "runtime"],
      ] as const) {
        for (const entry of task[flag] ?? []) {
          const asker = `${recipe.name}.${task.name}[${flag}]`;
          const [name, wanted] = splitEntry(entry, asker);
          const tasks = selection.isBuildable(recipe) ? selection.provider(namespace, name)?.taskNames : undefined;
          if (tasks && !tasks.includes(wanted)) throw noSuchTask(name, wanted, tasks, asker);
        }
      }
    }
  }
}

export function splitEntry(entry: string, asker: string): [name: string, task: string] {
  const [name = "", task, extra] = entry.split(":");
  if (task === undefined || extra !== undefined)
    throw new GraphError(`${asker} holds ${entry}, which must have the form name:task.`);
  return [name, task];
}

export function noSuchTask(recipe: string, task: string, tasks: Iterable<string>, asker: string): GraphError {
  const clause = asker && `, which ${asker} asks for`;
  return new GraphError(`${recipe} has no task ${task}${clause}.${suggestion(task, tasks)}`);
}

/** Recipes that would put the same thing into a sysroot. */
function rivals({ providers: { configuration } }: Selection, built: readonly Summary[]): string[] {
  const allowed = ["BB_MULTI_PROVIDER_ALLOWED", "MULTI_PROVIDER_WHITELIST"].flatMap((list) =>
    configuration.words(list),
  );
  const byName = new Map<string, Summary[]>();
  for (const recipe of built) for (const name of recipe.provides) append(byName, name, recipe);
  const complaints = new Map<string, string>();
  for (const [name, recipes] of byName) {
    if (recipes.length < 2 || allowed.includes(name)) continue;
    const files = recipes
      .map((recipe) => `\n  ${virtualPath(recipe)}`)
      .sort()
      .join("");
    const twice = recipes.find((recipe) => recipes.some((other) => other !== recipe && other.name === recipe.name));
    const message = twice
      ? `Several versions of ${twice.name} are due to be built. Choose one with PREFERRED_VERSION_${twice.name}:`
      : `Several recipes that provide ${name} are due to be built. Depend on ${name} in place of a recipe's own name, or on one of them alone:`;
    if (!complaints.has(files)) complaints.set(files, message + files);
  }
  return [...complaints.values()];
}
