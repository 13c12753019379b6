/** The methods of `d`, as `lens/datastore.py` sends them. */
import type { Datastore } from "../datastore/datastore";
import type { Trace } from "../datastore/expand";
import { display, isTruthy, PythonObject, type Operation, type Value } from "../datastore/model";
import * as writes from "../datastore/writes";
import { itemsOf, textOf, Tuple, type Plain } from "./marshal";

type Read = (store: Datastore, name: string, parameters: Plain[]) => Plain;
type Write = (store: Datastore, name: string, value: Value, more: Plain[], wasRead: boolean) => Operation | undefined;

/** Reads that change nothing, and whose answers the inline memo may therefore keep. */
export const PURE_READS: Readonly<Record<string, Read>> = {
  get: (store, name) => toPlain(store.get(name)),
  getRaw: (store, name) => toPlain(store.getRaw(name)),
  getFlag: (store, name, [, flag, expand, weak]) =>
    toPlain(store.getFlag(name, textOf(flag), expand === true, weak === true)),
  expand: (store, text, [, name]) => store.expand(text, typeof name === "string" ? { name } : {}),
  inherits(store, name) {
    const ending = `${store.context.dialect.classScopes ? "" : "classes"}/${name}.bbclass`;
    return store.list("__inherit_cache").some((path) => path.endsWith(ending));
  },
  getSpecial(store, name, [, expand, weak, assignedOnly]) {
    const raw = assignedOnly === true ? store.getAssigned(name, weak === true) : store.getRaw(name, weak === true);
    if (expand !== true || typeof raw !== "string") return toPlain(raw);
    return toPlain(
      assignedOnly === true ? store.expand(raw, { name }) : store.unfiltered(name, store.compose(name, false)),
    );
  },
};

export const OTHER_READS: Readonly<Record<string, Read>> = {
  getFlags: (store, name) => store.flagNames(name).flatMap((flag) => [flag, toPlain(store.getFlag(name, flag, false))]),
  keys: (store) => store.keys(),
  ownKeys: (store) => store.keys(store.table.ownKeys()),
  overrides: (store) => store.overrides().names,
  overridesOf: (store, name) =>
    store.table.get(store.normalise(name))?.overrides.map(({ key, suffix }) => [key, suffix]) ?? [],
  traceText: (store, text) => traced((trace) => store.expand(text, { trace })),
  traceVariable(store, key, [, flag]) {
    const name = store.normalise(key);
    if (typeof flag === "string") {
      const raw = store.getFlag(name, flag, false);
      return traced((trace) => (typeof raw === "string" ? store.expand(raw, { trace }) : raw));
    }
    const composition = store.compose(name);
    const removals = store.matchedRemovals(name, composition).map(({ text }) => text);
    return traced((trace) => store.unfiltered(name, composition, trace), removals);
  },
};

export const WRITES: Readonly<Record<string, Write>> = {
  set: (store, name, value, _, wasRead) => writes.setVar(store, name, value, wasRead),
  define: (store, name, value) => writes.define(store, name, value, "setVar"),
  append: (store, name, value) => writes.extendVar(store, name, "append", value),
  prepend: (store, name, value) => writes.extendVar(store, name, "prepend", value),
  delete: (store, name) => writes.deleteVar(store, name, "delVar"),
  rename: (store, name, value) => writes.renameVar(store, name, display(value)),
  setFilter: (store, name, value) => writes.setFilter(store, name, value),
  setFlag: (store, name, value, [flag, kind, operand]) =>
    kind === "appendVar" || kind === "prependVar"
      ? writes.setFlag(store, name, textOf(flag), value, kind, toValue(operand))
      : writes.setFlag(store, name, textOf(flag), value),
  deleteFlag: (store, name, flag) => writes.deleteFlag(store, name, display(flag), "delVar"),
  pin(store, name, withParents) {
    writes.pinReference(store, name, isTruthy(withParents) ? store.keys() : undefined);
    return undefined;
  },
};

export function toValue(plain: Plain | undefined): Value {
  if (plain instanceof Tuple) {
    const [handle, typeName, truthy] = plain.items;
    return new PythonObject(Number(handle), textOf(typeName), truthy === true);
  }
  if (typeof plain === "object" && plain !== null) return itemsOf(plain).map(textOf);
  return plain ?? null;
}

function toPlain(value: Value): Plain {
  return value instanceof PythonObject ? new Tuple([value.handle]) : value;
}

function traced(expand: (trace: Trace) => Value, removals: string[] = []): Plain {
  const trace: Trace = { references: new Set(), snippets: [] };
  return [toPlain(expand(trace)), [...trace.references], trace.snippets, removals];
}
