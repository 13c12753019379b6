/** `addtask` and `deltask`. A task's direct predecessors are kept in its `deps` flag, where Python expects them. */
import type { Datastore } from "../datastore/datastore";
import { wordsOf } from "../datastore/model";
import { deleteFlag, keep, setFlag } from "../datastore/writes";
import type { Directive } from "../syntax/statements";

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

/**
 * How a release without `addtaskLists` reads the line: one name up to the first character that is no letter, digit or
 * `_`, and clauses only if they follow it directly. It finds the two keywords even inside a word.
 */
export function parseOldAddtask(text: string): TaskClause & { ignored: string } {
  const [head = "", task] = /^([\p{L}\p{N}_]+)\s*/u.exec(text) ?? [];
  const clause: TaskClause = { tasks: task === undefined ? [] : [task], before: [], after: [] };
  let rest = text.slice(head.length);
  while (/^(?:before|after)/.test(rest)) {
    const [keyword, other] = rest.startsWith("before")
      ? (["before", "after"] as const)
      : (["after", "before"] as const);
    const end = rest.includes(other) ? rest.lastIndexOf(other) : rest.length;
    clause[keyword] = wordsOf(rest.slice(keyword.length, end));
    rest = rest.slice(end);
  }
  return { ...clause, ignored: rest };
}

/** The argument with the comment after it, for the releases that know no comment there. */
export function withComment({ argument, comment }: Directive): string {
  if (!comment) return argument.text;
  return argument.text + (comment.start > argument.end ? " " : "") + comment.text;
}

export function taskName(word: string): string {
  return word.startsWith("do_") ? word : `do_${word}`;
}

export function addTasks(store: Datastore, clause: TaskClause): void {
  const { prefixedDependencies } = store.context.dialect;
  const named = (list: string[]): string[] => (prefixedDependencies ? list.map(taskName) : list);
  for (const task of clause.tasks.map(taskName)) {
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
