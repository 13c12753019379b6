/** Event handlers and anonymous functions: which there are, in what order they run, and running them. */
import type { Datastore } from "../datastore/datastore";
import { display, isInteger, MetadataError, type Place, type PythonRun, type Step } from "../datastore/model";
import type { Event } from "../python/scope";
import type { Evaluator } from "./evaluator";

export interface Handler {
  name: string;
  /** As it was when the handler was registered; later changes do not reach it. */
  body: string;
  /** Empty for all events. */
  events: string[];
  place: Place | undefined;
}

const DEFAULT_PRIORITY = 100;

/** `known`, followed by the handlers that `addhandler` has named since. */
export function registerHandlers(evaluator: Evaluator, known: readonly Handler[]): Handler[] {
  const { store } = evaluator;
  const handlers = [...known];
  for (const name of store.list("__BBHANDLERS")) {
    if (handlers.some((handler) => handler.name === name)) continue;
    const body = store.getRaw(name);
    if (typeof body === "string") {
      const [events, place] = [store.words(name, "eventmask"), definitionOf(store, name)];
      handlers.push({ name, body, events, place });
      // BitBake compiles each handler now, even one that waits for an event of the build.
      if (events.length > 0 && !events.some((event) => event.includes("RecipeP")))
        evaluator.attempt(store.context.origin.step, place, () => evaluator.scope.compileHandler(body, place));
    } else {
      const named = store.history(name).flatMap(({ origin }) => origin.place ?? []);
      evaluator.report("metadata-error", `There is no function ${name} to be a handler.`, named, name);
    }
  }
  return handlers;
}

export function fire(evaluator: Evaluator, handlers: readonly Handler[], event: Event & { name: Step }): void {
  for (const { name, body, events, place } of handlers) {
    if (events.length > 0 && !events.includes("*") && !events.includes(`bb.event.${event.name}`)) continue;
    run(evaluator, { kind: "handler", name, step: event.name, place, writes: [] }, body, event);
  }
}

export function runAnonymousFunctions(evaluator: Evaluator): void {
  const { store } = evaluator;
  const seen = new Set<string>();
  const functions = store.list("__BBANONFUNCS").flatMap((name) => {
    const place = definitionOf(store, name);
    if (!name.startsWith("__anonymous_")) return [{ name: "__anonymous", place, priority: DEFAULT_PRIORITY }];
    if (!seen.has(name)) return (seen.add(name), [{ name, place, priority: priorityOf(evaluator, name) }]);
    evaluator.report("bad-priority", `${name} is defined twice. Its name must be unique.`, place ? [place] : []);
    return [];
  });
  for (const { name, place } of functions.sort((a, b) => a.priority - b.priority)) {
    const written = place?.statement?.kind === "function" ? place.statement.body.text : "";
    const body = name === "__anonymous" ? written : display(store.getRaw(name) ?? "    pass");
    run(evaluator, { kind: "anonymous", name, step: "anonymous functions", place, writes: [] }, body);
  }
}

function priorityOf(evaluator: Evaluator, name: string): number {
  const { store } = evaluator;
  const flag = ["priority", "__anonprio"].find((candidate) => store.flagNames(name).includes(candidate));
  if (flag === undefined) return DEFAULT_PRIORITY;
  const text = display(store.read(name, flag).value);
  if (isInteger(text)) return Number(text.replaceAll("_", ""));
  const place = store.history(name).findLast((operation) => operation.flag === flag)?.origin.place;
  const message = `The priority "${text}" is no integer, so ${name} runs at ${DEFAULT_PRIORITY}.`;
  evaluator.report("bad-priority", message, place ? [place] : []);
  return DEFAULT_PRIORITY;
}

function definitionOf(store: Datastore, name: string): Place | undefined {
  return store.table.get(store.normalise(name))?.pieces[0]?.operation.origin.place;
}

function run(evaluator: Evaluator, record: PythonRun, body: string, event?: Event): void {
  evaluator.log.runs.push(record);
  evaluator.attempt(record.step, record.place, () => {
    try {
      evaluator.scope.run(record, body, evaluator.store, event);
    } catch (error) {
      if (error instanceof MetadataError) {
        record.stoppedBy = error.unknown?.reason ?? error.message;
        record.skips = error.kind === "skip" && !error.unknown;
      }
      throw error;
    }
  });
}
