/** The methods of `d`, as `lens/datastore.py` sends them. */
import type { Datastore } from "../datastore/datastore";
import type { Trace } from "../datastore/expand";
import { display, isTruthy, PythonObject, type Operation, type Value } from "../datastore/model";
import * as writes from "../datastore/writes";
import { itemsOf, textOf, Tuple, type Plain } from "./machine/marshal";

type Read = (store: Datastore, name: string, parameters: Plain[]) => Plain;
type Write = (store: Datastore, name: string, value: Value, more: Plain[], wasRead: boolean) => Operation | undefined;

const WEAK_VALUE = "_defaultval";
const WEAK_FLAG = "_defaultval_flag_";

/** Reads that change nothing, and whose answers the inline memo may therefore keep. */
export const PURE_READS: Readonly<Record<string, Read>> = {
  get: (store, name) => toPlain(store.get(name)),
  getRaw: (store, name) => toPlain(store.getRaw(name)),
  getFlag(store, name, [, given, expand, weak]) {
    const flag = textOf(given);
    if (flag.startsWith("_default") || flag.startsWith(":")) return internalFlags(store, name).get(flag) ?? null;
    return toPlain(store.getFlag(name, flag, expand === true, weak === true));
  },
  expand: (store, text, [, name]) => store.expand(text, typeof name === "string" ? { name } : {}),
  inherits: (store, name) => store.inherits(name),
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
  getInternalFlags: (store, name) => [...internalFlags(store, name)].flat(),
  keys: (store) => store.keys(),
  ownKeys: (store) => store.keys(store.table.ownKeys()),
  overrides: (store) => store.overrides().names,
  overridden: (store) => [...store.table.allKeys()].filter((key) => store.table.get(key)?.overrides.length),
  overrideInputs: (store) => [...store.overrideInputs],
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
  setFlag(store, name, value, [given, kind, operand]) {
    const flag = textOf(given);
    if (kind === "appendVar" || kind === "prependVar")
      return writes.setFlag(store, name, flag, value, kind, toValue(operand));
    if (flag === "_content") return writes.define(store, name, value, "setVar");
    if (flag !== WEAK_VALUE && !flag.startsWith(WEAK_FLAG)) return writes.setFlag(store, name, flag, value);
    writes.assign(store, name, flag.slice(WEAK_FLAG.length) || undefined, "??=", display(value));
    return store.history(name).at(-1);
  },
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

/** BitBake keeps the value, weak defaults and appends as flags with reserved names, and Python can ask for them. */
function internalFlags(store: Datastore, name: string): Map<string, Plain> {
  const { value, weak, flags, edits = [] } = store.table.get(store.normalise(name)) ?? {};
  const { separator } = store.context.dialect;
  const all = new Map<string, Plain>();
  if (value !== undefined) all.set("_content", toPlain(value));
  if (weak) all.set(WEAK_VALUE, weak.text);
  for (const [flag, held] of flags ?? []) {
    all.set(held.weak ? WEAK_FLAG + flag : flag, toPlain(held.value));
    if (held.hiddenDefault !== undefined) all.set(WEAK_FLAG + flag, toPlain(held.hiddenDefault));
  }
  for (const { kind, text, conditions } of edits) {
    all.set(separator + kind, [...itemsOf(all.get(separator + kind)), [text, conditions.join(separator) || null]]);
  }
  return all;
}

export function toPlain(value: Value): Plain {
  return value instanceof PythonObject ? new Tuple([value.handle]) : value;
}

function traced(expand: (trace: Trace) => Value, removals: string[] = []): Plain {
  const trace: Trace = { references: new Set(), snippets: [] };
  return [toPlain(expand(trace)), [...trace.references], trace.snippets, removals];
}
