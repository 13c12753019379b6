/** What the build makes of one of the core layer's quality tests: ERROR_QA and WARN_QA decide, and the task must run. */
import type { Datastore } from "../../datastore/datastore";
import type { Variant } from "../../evaluate/recipe";
import type { CheckedRecipe } from "../checked-recipe";
import type { Report } from "../rule";

export type Task = `do_${string}`;
export type Verdict = Pick<Report, "stage" | "atMost">;

/** Undefined where the build would say nothing. */
export function verdictOf(variant: Variant, test: string, task: Task): Verdict | undefined {
  const { store } = variant;
  if (!isRun(store, task)) return undefined;
  if (store.words("ERROR_QA").includes(test)) return stoppingIn(variant, task);
  return store.words("WARN_QA").includes(test) ? { atMost: "warning" } : undefined;
}

/** Another configuration builds a skipped recipe, and would fail there. */
export function stoppingIn({ skip }: Variant, task: Task): Verdict {
  return skip ? { atMost: "warning" } : { stage: task };
}

export function isRun(store: Datastore, task: string): boolean {
  return store.list("__BBTASKS").includes(task) && !store.text(task, "noexec");
}

/** The variant that stands for the recipe in checks that cost too much to repeat: the first that is built. */
export function builtVariant({ variants, base }: CheckedRecipe): Variant {
  return [base, ...variants].find(({ skip }) => !skip) ?? base;
}

/** Whether a line was lost, or something that the real build has may be missing, so that an absence proves nothing. */
export function lacksSomething(checked: CheckedRecipe): boolean {
  return checked.incomplete || checked.once(hasUnreadLines);
}

export function hasUnreadLines({ recipe, workspace }: CheckedRecipe): boolean {
  return [...recipe.files()].some((path) => workspace.source(path).problems.length > 0);
}
