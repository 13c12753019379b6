/** The order of one variant's tasks. */
import type { Datastore } from "../../datastore/datastore";
import { reachable } from "../../graph/directed";
import { taskNames } from "../../graph/summary";

/** The task, and all of the same recipe that finish before it starts. */
export function awaitedBy(store: Datastore, task: string): Set<string> {
  const tasks = new Set(taskNames(store));
  return reachable([task], (later) => store.list(later, "deps").filter((earlier) => tasks.has(earlier)));
}
