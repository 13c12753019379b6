/** Takes a variant through the steps of finalisation, in BitBake's order. */
import type { Datastore } from "../datastore/datastore";
import { isFilterFlag } from "../datastore/filters";
import { display, wordsOf } from "../datastore/model";
import { expandKeys, setFlag, setVar } from "../datastore/writes";
import type { Evaluator } from "./evaluator";
import { fire, registerHandlers, runAnonymousFunctions, type Handler } from "./events";
import { includedFiles } from "./included-files";

/** Gives the datastore as BitBake makes the signatures from it; none for a variant that its class refuses to make. */
export function finalise(
  evaluator: Evaluator,
  globalHandlers: readonly Handler[],
  path: string,
  extended: boolean,
): Datastore | undefined {
  const { store, deferred, log } = evaluator;
  const { dialect } = store.context;
  if (dialect.deferredClasses) {
    const names = deferred.length > 0 ? deferred.map(({ classes }) => classes) : [""];
    fire(evaluator, globalHandlers, { name: "RecipePreDeferredInherits", parameters: [path, names] });
  }
  for (let next = deferred.shift(); next; next = deferred.shift()) {
    const { classes, place } = next;
    evaluator.attempt("deferred inherits", place, () => evaluator.inherit(store, classes, true));
  }

  const handlers = registerHandlers(evaluator, globalHandlers);
  fire(evaluator, handlers, { name: "RecipePreFinalise", parameters: [path] });
  if (extended && log.skip?.step === "RecipePreFinalise") return undefined;

  evaluator.attempt("key expansion", undefined, () =>
    expandKeys(store, store, (error, key) => {
      error.places.push(...store.history(key).flatMap(({ origin }) => origin.place ?? []));
      evaluator.fail(error);
    }),
  );
  if (dialect.postKeyExpansion) fire(evaluator, handlers, { name: "RecipePostKeyExpansion", parameters: [path] });
  runAnonymousFunctions(evaluator);

  const tasks = store.list("__BBTASKS");
  fire(evaluator, handlers, { name: "RecipeTaskPreProcess", parameters: [path, tasks] });
  if (dialect.virtualProviders) resolveVirtualProviders(evaluator, tasks);
  evaluator.attempt("tasks", undefined, () => setVar(store, "BBINCLUDED", includedFiles(store)));
  const signed = store.copy();
  store.table.freezeInto(signed.table);
  fire(evaluator, handlers, { name: "RecipeParsed", parameters: [path] });
  return log.runs.some(({ step, writes }) => step === "RecipeParsed" && writes.length > 0) ? signed : store;
}

/** The virtual names in BB_RECIPE_VIRTUAL_PROVIDERS are resolved for each recipe, not for the whole build. */
function resolveVirtualProviders(evaluator: Evaluator, tasks: readonly string[]): void {
  const { store } = evaluator;
  const virtual = new Set(store.words("BB_RECIPE_VIRTUAL_PROVIDERS"));
  const provider = (name: string): string => {
    const preferred = virtual.has(name) ? store.get(`PREFERRED_PROVIDER_${name}`) : name;
    if (!preferred) evaluator.report("metadata-error", `PREFERRED_PROVIDER_${name} is not set.`);
    return display(preferred || name);
  };
  // All are read before any is written, since each write drops every expansion.
  const resolved = new Map<string, string>();
  for (const task of tasks) {
    evaluator.attempt("tasks", undefined, () => {
      const entries = wordsOf(store.getFlag(task, "depends"));
      if (!store.context.unknown)
        resolved.set(task, entries.map((entry) => entry.replace(/^[^:]*/, provider)).join(" "));
    });
  }
  evaluator.attempt("tasks", undefined, () => {
    // The value is stored again and so filtered again, which a `[filter]` flag is not written to expect.
    const flagged = store.context.proposals && store.flagNames("DEPENDS").some(isFilterFlag);
    const dependencies = wordsOf(flagged ? store.unfiltered("DEPENDS") : store.get("DEPENDS"));
    setVar(store, "DEPENDS", dependencies.map(provider).join(" "), true);
  });
  evaluator.attempt("tasks", undefined, () => {
    for (const [task, value] of resolved) setFlag(store, task, "depends", value).derived = true;
  });
}
