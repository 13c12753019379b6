/** `addtask` and `deltask`. A task's direct predecessors are kept in its `deps` flag, where Python expects them. */
import type { Datastore } from "../datastore/datastore";
import { deleteFlag, keep, setFlag } from "../datastore/writes";

export interface TaskClause {
  tasks: string[];
  before: string[];
  after: string[];
}

export function parseAddtask(words: readonly string[]): TaskClause {
  const clause: TaskClause = { tasks: [], before: [], after: [] };
  let list = clause.tasks;
  for (const word of words) {
    if (word === "before" || word === "after") list = clause[word];
    else list.push(word);
  }
  return clause;
}

export function taskName(word: string): string {
  return word.startsWith("do_") ? word : `do_${word}`;
}

export function addTasks(store: Datastore, words: readonly string[]): void {
  const { addtaskLists, prefixedDependencies } = store.context.dialect;
  const clause = parseAddtask(words);
  const named = (list: string[]): string[] => (prefixedDependencies ? list.map(taskName) : list);
  for (const task of clause.tasks.slice(0, addtaskLists ? undefined : 1).map(taskName)) {
    setFlag(store, task, "task", 1, "function");
    keep(store, "__BBTASKS", [...new Set([...store.list("__BBTASKS"), task])]);
    setFlag(store, task, "deps", [...new Set([...store.list(task, "deps"), ...named(clause.after)])], "=");
    for (const later of named(clause.before)) {
      const known = store.list(later, "deps");
      if (!known.includes(task)) setFlag(store, later, "deps", [task, ...known], "=");
    }
  }
}

export function deleteTasks(store: Datastore, words: readonly string[]): void {
  for (const task of words.map(taskName)) {
    const remaining = store.list("__BBTASKS").filter((other) => other !== task);
    keep(store, "__BBTASKS", remaining);
    deleteFlag(store, task, "task", "unset");
    deleteFlag(store, task, "deps", "unset");
    for (const other of remaining) {
      const known = store.list(other, "deps");
      if (known.includes(task))
        setFlag(
          store,
          other,
          "deps",
          known.filter((name) => name !== task),
          "=",
        );
    }
  }
}
