/** Answers `host(...)`, the one function through which Python reaches the server. */
import { Datastore } from "../datastore/datastore";
import { oldOperatorIn } from "../datastore/keys";
import { MetadataError, type Origin, type Place } from "../datastore/model";
import { expandKeys } from "../datastore/writes";
import { limits } from "../host/limits";
import { holdsUnknownRevision, UNKNOWN_REVISION, unsupported, type Call } from "./call";
import { itemsOf, textOf, type Plain } from "./machine/marshal";
import { isPathRead, readPath } from "./path-calls";
import type { PythonScope } from "./python-scope";
import type { Runtime } from "./runtime";
import { OTHER_READS, PURE_READS, toValue, WRITES } from "./store-calls";

const REFUSALS = ["process", "unsupported", "failed"] as const;
const VALUE_WRITES = new Set(["set", "define", "append", "prepend"]);

export function answerHostCall(runtime: Runtime, [first, ...parameters]: Plain[]): Plain {
  const name = textOf(first);
  const { scope } = runtime;
  const call = runtime.calls.at(-1) ?? {};
  if (isPathRead(name)) {
    // An import reads for every recipe, and so through a view of its own.
    if (!scope || runtime.isImporting) return null;
    if (!call.store) return readPath(scope.view, name, textOf(parameters[1]));
    parameters[0] = scope.adopt(call.store);
  }
  const own = Object.hasOwn(PURE_READS, name) ? undefined : answerForInterpreter(runtime, call, name, parameters);
  if (own !== undefined) return own;
  if (!scope) return null;
  const perform = (asked: string, given: Plain[]): Plain => performCall(runtime, scope, call, asked, given);
  return call.take ? call.take.pass(name, parameters, perform) : perform(name, parameters);
}

/** For Python, or for a transcript in its place. */
export function performCall(
  runtime: Runtime,
  scope: PythonScope,
  call: Call,
  name: string,
  parameters: Plain[],
): Plain {
  if (Object.hasOwn(PURE_READS, name) || isPathRead(name)) return read(scope, call, name, parameters);
  call.exchanges = undefined;
  return answerForScope(runtime, scope, call, name, parameters);
}

/** A read that changes nothing, of the datastore or of a path. */
export function pureRead(scope: PythonScope, store: Datastore, name: string, parameters: Plain[]): Plain {
  const ofStore = PURE_READS[name];
  if (ofStore) return ofStore(store, textOf(parameters[0]), parameters);
  store.context.watcher?.lookedElsewhere();
  return readPath(scope.view, name, textOf(parameters[0]));
}

function read(scope: PythonScope, call: Call, name: string, [number, ...parameters]: Plain[]): Plain {
  const store = scope.store(number);
  const key = textOf(parameters[0]);
  const { failed } = call;
  if (failed?.question.name === name && failed.question.parameters[0] === key && store === call.store) {
    call.failed = call.exchanges = undefined;
    throw failed.error;
  }
  const { exchanges } = call;
  call.exchanges = undefined;
  const answer = pureRead(scope, store, name, parameters);
  if (name === "get" || name === "getRaw") call.readNames?.add(store.normalise(key));
  // What a nested expression does is its own affair: it runs again whenever this read is asked again.
  if (exchanges && store === call.store && (typeof answer !== "object" || answer === null)) {
    exchanges.push({ name, parameters, answer });
    call.exchanges = exchanges;
  }
  forgetRevision(call);
  return answer;
}

/**
 * A class's function handles many unrelated variables, and would make them all unknown in a recipe with AUTOREV.
 * There, the revision counts only for the writes that hold it.
 */
function forgetRevision({ run, store }: Call): void {
  const inClass = run && run.kind !== "inline" && run.place?.file.endsWith(".bbclass");
  if (inClass && store?.context.unknown?.kind === "revision") store.context.unknown = undefined;
}

function answerForInterpreter(runtime: Runtime, call: Call, name: string, parameters: Plain[]): Plain | undefined {
  const [first, second, third] = parameters;
  const source = second instanceof Uint8Array ? second : textOf(second);
  switch (name) {
    case "source":
      return call.snippet?.source ?? "";
    case "loadCode":
      return runtime.options.codeCache.load(textOf(first), source) ?? null;
    case "saveCode":
      if (third instanceof Uint8Array) runtime.options.codeCache.save(textOf(first), source, third);
      return null;
    case "importing":
      runtime.setImporting(first === true);
      return null;
    case "fetcher":
      runtime.noteImpurity();
      runtime.scope?.noteFetcher(call);
      return null;
    case "drop":
      runtime.scope?.drop(Number(first));
      return null;
    default:
      return undefined;
  }
}

function answerForScope(runtime: Runtime, scope: PythonScope, call: Call, name: string, parameters: Plain[]): Plain {
  const [first, second, third] = parameters;
  if (++runtime.writes > limits.writesPerCall && call.snippet) {
    throw new MetadataError("limit", `This code was stopped after the limit of ${limits.writesPerCall} writes.`);
  }
  runtime.written += textOf(third).length;
  if (runtime.written > limits.writtenCharacters) {
    throw new MetadataError("limit", `This code was stopped after writing ${limits.writtenCharacters / 2 ** 20} MB.`);
  }
  switch (name) {
    case "refused":
      runtime.refuse(REFUSALS.find((kind) => kind === first) ?? "network", textOf(second), itemsOf(third));
      return null;
    case "unknownRevision":
      scope.revision = runtime.refuse("revision", textOf(first), itemsOf(second));
      forgetRevision(call);
      return UNKNOWN_REVISION;
    case "message":
      // A complaint about a value that we do not know proves nothing.
      if (!call.store?.context.unknown)
        log(scope, call, first === "error" ? "error" : "warning", textOf(second), scope.places(itemsOf(third), call));
      return null;
    case "create":
      return call.store ? scope.adopt(new Datastore(call.store.context)) : 0;
    case "copy":
      return scope.adopt(scope.store(first).copy(call.store?.context));
  }
  const store = scope.store(first);
  if (Object.hasOwn(OTHER_READS, name)) return OTHER_READS[name]?.(store, textOf(second), parameters.slice(1)) ?? null;
  write(scope, call, store, name, parameters.slice(1));
  return null;
}

/** Once the metadata has been read, an error goes to whoever asked for the value. */
function log(scope: PythonScope, { store }: Call, kind: "error" | "warning", text: string, places: Place[]): void {
  if (scope.parser) return scope.parser.message(kind, text, places);
  if (kind !== "error" || !store) return;
  const error = new MetadataError("fatal", text.slice(0, 2000), places);
  error.variables.push(...store.context.expanding.toReversed());
  store.context.logged.push(error);
}

function write(scope: PythonScope, call: Call, store: Datastore, name: string, parameters: Plain[]): void {
  const [key, operand, where, ...more] = parameters;
  const { context } = store;
  if (context.python !== scope) throw unsupported("a write from a recipe to the configuration's datastore");
  const [place, caller] = scope.places(itemsOf(where), call);
  const { origin: outer, unknown } = context;
  const run = (call.run ??= { kind: "inline", name: "${@…}", step: outer.step, place: call.place?.(0), writes: [] });
  const origin: Origin = { step: outer.step, place: place ?? run.place, run, ...(caller ? { caller } : {}) };
  context.origin = origin;
  if (holdsUnknownRevision(operand)) context.unknown ??= scope.revision;
  try {
    const text = textOf(key);
    if (VALUE_WRITES.has(name)) refuseOldOperator(store, text);
    if (VALUE_WRITES.has(name) || (name === "setFlag" && !text.includes(":"))) scope.parser?.checkKey(text);
    if (name === "inherit") scope.parser?.inherit(store, text, operand === true, true);
    else if (name === "include") scope.parser?.include(store, text);
    else if (name === "addtask" || name === "deltask") scope.parser?.changeTasks(store, name, text);
    else if (name === "markDependency") scope.parser?.markDependency(store, text);
    else if (name === "expandKeys") expandKeys(store, scope.store(operand));
    else if (Object.hasOwn(WRITES, name)) {
      const wasRead = call.readNames?.has(store.normalise(text)) ?? false;
      const operation = WRITES[name]?.(store, text, toValue(operand), more, wasRead);
      if (operation && store === call.store) run.writes.push(operation);
    }
  } finally {
    context.origin = outer;
    context.unknown = unknown;
  }
}

function refuseOldOperator(store: Datastore, key: string): void {
  const operator = store.context.dialect.separator === ":" ? oldOperatorIn(key) : undefined;
  if (operator === undefined) return;
  const advice = `Write ${key.replace(`_${operator}`, `:${operator}`)}, or choose a name without _${operator}.`;
  throw new MetadataError("fatal", `${key} is in the old override syntax, which BitBake refuses. ${advice}`);
}
