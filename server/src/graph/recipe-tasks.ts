/** The edges between the tasks of one variant, each with the line that made it. */
import type { Datastore } from "../datastore/datastore";
import type { Operation, Place } from "../datastore/model";
import { expanded, taskNames } from "./summary";

/** `later` waits for `earlier`. Either may name a task that does not exist, and BitBake then ignores the edge. */
export interface Edge {
  earlier: string;
  later: string;
  made: Place | undefined;
  /** Set for an edge that was taken away again, as by `deltask`. */
  removed?: { at: Place | undefined };
}

/** Those between tasks that exist. */
export function recipeEdges(store: Datastore): Edge[] {
  const names = new Set(taskNames(store));
  return [...names]
    .flatMap((name) => edgesInto(store, name))
    .filter(({ earlier, removed }) => !removed && names.has(earlier));
}

/** Every write of the `deps` flag holds the whole list, so an edge was made by the write that first has it. */
export function edgesInto(store: Datastore, later: string): Edge[] {
  const edges = new Map<string, Edge>();
  const step = (names: readonly string[], place: Place | undefined): void => {
    for (const [name, edge] of edges) if (!names.includes(name)) edge.removed ??= { at: place };
    for (const name of names) {
      const known = edges.get(name);
      if (!known || known.removed) edges.set(name, { earlier: expanded(store, name), later, made: place });
    }
  };
  for (const operation of store.history(later).filter(({ flag }) => flag === "deps"))
    step(Array.isArray(operation.text) ? (operation.text as string[]) : [], lineBehind(operation));
  step(store.list(later, "deps"), undefined);
  return [...edges.values()];
}

/** The writes by which a name became a task or stopped being one, oldest first. */
export function taskHistory(store: Datastore, name: string): Operation[] {
  return store.history(name).filter(({ flag }) => flag === "task");
}

/** For a call such as `bb.build.addtask`, the metadata that called it. */
export function lineBehind({ origin }: Operation): Place | undefined {
  return origin.caller ?? origin.place;
}
