/** The configuration's values as `bitbake -e` shows them with no recipe, which is more than recipes start from. */
import type { Datastore } from "../datastore/datastore";
import { StoreContext } from "../datastore/store-context";
import { expandKeys } from "../datastore/writes";
import type { Scope } from "../python/scope";
import type { Configuration } from "./configuration";
import { Evaluator } from "./evaluator";
import { runAnonymousFunctions } from "./events";
import { Log, type Sources } from "./results";

/** Expands the keys and runs the anonymous functions, on a copy. The caller releases the scope. */
export function finaliseConfiguration(
  configuration: Configuration,
  sources: Sources,
): { store: Datastore; scope: Scope } {
  const scope = configuration.scope.fork(sources, { memoise: false });
  const store = withExpandedKeys(configuration.store, scope);
  runAnonymousFunctions(new Evaluator(store, scope, sources, new Log(), [], "global"));
  return { store, scope };
}

/** A copy in which `FILES:${PN}` and its like have their final names. */
export function withExpandedKeys(original: Datastore, python = original.context.python): Datastore {
  const { dialect, proposals } = original.context;
  const store = original.copy(new StoreContext(dialect, proposals, python));
  store.context.origin = { step: "key expansion", place: undefined };
  // Python keeps hold of a datastore that it meets while evaluating, so it reads the original where it can.
  expandKeys(store, python === original.context.python ? original : store, () => undefined);
  store.context.origin = { step: "reading", place: undefined };
  return store;
}
