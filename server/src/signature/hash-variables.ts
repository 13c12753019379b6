/** The variables BB_BASEHASH:task-NAME, in which older releases keep the signatures. They are made only on demand. */
import { setVar } from "../datastore/writes";
import type { Variant } from "../evaluate/recipe";
import { makesSignatures } from "./rules";
import { taskInputs } from "./task-inputs";

export function addBaseHashes(variant: Variant): void {
  const { store, recipe } = variant;
  if (!store.context.dialect.baseHashVariables || !makesSignatures(recipe.configuration)) return;
  const found = taskInputs(variant);
  if ([...found.inputs.values()].some(({ error, fault }) => error ?? fault)) return;
  for (const task of found.tasks) {
    store.attempt(() => {
      for (const key of [task, ...found.reachedBy(task)]) store.context.unknown ??= found.inputs.get(key)?.unknown;
      setVar(store, `BB_BASEHASH:task-${task}`, found.baseHash(task));
      return null;
    });
  }
}
