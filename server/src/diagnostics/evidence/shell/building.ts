/** What the rules on cross-compiling share: the commands that this build runs, and the tools that it has. */
import type { Datastore } from "../../../datastore/datastore";
import type { CheckedRecipe } from "../../checked-recipe";
import type { Site } from "./functions";
import { siteOfField, taskRuns, type TaskRun } from "./tasks";

const BUILTINS = /^(?:cd|set|unset|export|local|exit|return|eval|exec|command|type|shift|trap|umask|read|source)$/;

/** Those that may run in this build. To be called through `checked.once`. */
export function buildRuns(checked: CheckedRecipe): TaskRun[] {
  const { store } = checked;
  const tasks = store.list("__BBTASKS");
  return checked.once(taskRuns).filter(({ when, task }) => when !== "never" && tasks.includes(task));
}

export function siteOfName(checked: CheckedRecipe, run: TaskRun): Site | undefined {
  return siteOfField(checked, run, { text: run.name, word: run.word });
}

export function isForTarget({ store }: CheckedRecipe): boolean {
  return store.overrides().has("class-target");
}

export function isBuiltin(name: string): boolean {
  return BUILTINS.test(name);
}

export function isHostTool(store: Datastore, name: string): boolean {
  return ["HOSTTOOLS", "HOSTTOOLS_NONFATAL"].some((list) => store.words(list).includes(name));
}
