/** What a task runs: the values that it sees, the functions that it calls, and the script that is made of them. */
import type { Datastore } from "../../datastore/datastore";
import { display, isTruthy } from "../../datastore/model";
import { setVar } from "../../datastore/writes";
import { shellTokens } from "../../syntax/code";
import { tokensOfPython } from "../occurrences";

/** A name that a shell would not take is left out of the script. */
const NO_SHELL_NAME = /[-.{}+]/;

/** A copy in which the task's own override is active, as `task-compile` is while do_compile runs. */
export function duringTask(store: Datastore, task: string): Datastore {
  const copy = store.copy();
  const short = task.replace(/^do_/, "");
  setVar(copy, "OVERRIDES", `task-${short.replaceAll("_", "-")}:${display(store.getRaw("OVERRIDES") ?? "")}`);
  setVar(copy, "BB_CURRENTTASK", short);
  setVar(copy, "BB_RUNTASK", task);
  return copy;
}

export function isPython(store: Datastore, name: string): boolean {
  return isTruthy(store.getFlag(name, "python", false));
}

/** The functions that `name` leads to, nearest first. Shell code cannot call Python; Python runs shell apart. */
export function calledFunctions(store: Datastore, name: string): string[] {
  return callLevels(store, name).flat();
}

/** The file that BitBake writes to run a function, without its own error traps and comments. */
export function scriptOf(store: Datastore, name: string): string {
  const called = callLevels(store, name).flatMap((level) => level.sort());
  if (isPython(store, name)) {
    const others = called.filter((other) => isPython(store, other)).map((other) => pythonFunction(store, other));
    return [pythonFunction(store, name), `${name}(d)`, ...others].join("\n\n");
  }
  const functions = [name, ...called].map((key) => shellFunction(store, key));
  const folder = store.read(name, "dirs").unknown ? undefined : store.words(name, "dirs").at(-1);
  const start = folder === undefined ? name : `cd '${folder}'\n${name}`;
  return ["#!/bin/sh\nset -e", environment(store).join("\n"), ...functions, start].filter(Boolean).join("\n\n");
}

export function shellFunction(store: Datastore, name: string): string {
  return definition(store, name, (body) => `${name}() {\n${body.replace(/\n+$/, "")}\n}`);
}

function callLevels(store: Datastore, name: string): string[][] {
  const seen = new Set([name]);
  const levels = [[name]];
  for (const level of levels) {
    const next = [...new Set(level.flatMap((caller) => callsOf(store, caller)))].filter((other) => !seen.has(other));
    for (const callee of next) seen.add(callee);
    if (next.length > 0) levels.push(next);
  }
  return levels.slice(1);
}

function callsOf(store: Datastore, name: string): string[] {
  const python = isPython(store, name);
  const written = display(store.attempt(() => store.getRaw(name)).value ?? "");
  const named = python
    ? tokensOfPython(written).flatMap((token) => (token.kind === "call" || token.kind === "function" ? token.name : []))
    : commandsOf(store.text(name) || written);
  // [vardeps] is how the metadata names a function that is called through a variable.
  const listed = store.words(name, "vardeps").filter((other) => isPython(store, other) === python);
  return [...named, ...listed].filter(
    (other) => store.isFunction(other) && (python || (!isPython(store, other) && !NO_SHELL_NAME.test(other))),
  );
}

function commandsOf(body: string): string[] {
  return shellTokens(body).flatMap((token) => {
    if (token.kind !== "command") return [];
    return token.name === "eval" ? (/^[ \t]+["']?(\w+)/.exec(body.slice(token.end))?.[1] ?? []) : token.name;
  });
}

function pythonFunction(store: Datastore, name: string): string {
  const body = display(store.attempt(() => store.getRaw(name)).value ?? "");
  return (body.startsWith("def") ? body : `def ${name}(d):\n${body}`).trim();
}

function environment(store: Datastore): string[] {
  const flagged = (key: string, flag: string): boolean => {
    const { value } = store.read(key, flag);
    return isTruthy(value) && !/^(?:0|n|no|false)$/i.test(display(value));
  };
  const quoted = (value: string): string => value.replace(/["`$]/g, "\\$&").replaceAll("\n", " \\\n");
  return store
    .keys()
    .filter((key) => !key.startsWith("__") && key !== "PWD" && !NO_SHELL_NAME.test(key) && !store.isFunction(key))
    .sort()
    .flatMap((key) => {
      if (flagged(key, "unexport")) return `unset ${key}`;
      return (flagged(key, "export") && definition(store, key, (value) => `export ${key}="${quoted(value)}"`)) || [];
    });
}

/** A comment stands in for a value that we do not have, and nothing for one that is not set. */
function definition(store: Datastore, key: string, write: (value: string) => string): string {
  const { value, unknown, error } = store.read(key);
  const trouble = unknown ? `is not known: ${unknown.reason}` : error && `cannot be expanded: ${error.message}`;
  if (trouble) return `# ${key} ${trouble.replace(/\s+/g, " ")}`;
  return value === null ? "" : write(display(value));
}
