/** The writes to a datastore. Each goes into the variable's history, with the origin that the context holds. */
import { interned } from "../host/interned";
import type { Operator } from "../syntax/statements";
import type { Datastore } from "./datastore";
import { checkLength, type Trace } from "./expand";
import { parseKey, type Key } from "./keys";
import {
  display,
  isTruthy,
  MetadataError,
  type Composition,
  type Operation,
  type OperationKind,
  type Piece,
  type Value,
  type Variable,
} from "./model";

let sequence = 0;

/** An assignment statement, to a variable or to one of its flags. */
export function assign(
  store: Datastore,
  key: string,
  flag: string | undefined,
  operator: Operator,
  text: string,
): void {
  const name = store.normalise(key);
  const operation = begin(store, operator, name, text, flag);
  let failure: MetadataError | undefined;
  if (operator === ":=") {
    // On a copy: what the expression writes is dropped, and OVERRIDES is computed afresh.
    const { value, unknown, error } = store.attempt(() => store.copy().expand(text));
    operation.expanded = typeof value === "string" ? value : text;
    operation.unknown ??=
      unknown ?? (error && { kind: "failed", reason: error.message, place: operation.origin.place });
    failure = error;
    if (flag === undefined && [`\${${name}}`, `'${name}'`, `"${name}"`].some((read) => text.includes(read))) {
      operation.replaced = composeIfPossible(store, name);
      operation.derived = true;
    }
    if (error) error.unknown ??= unknown;
  }
  if (flag === undefined) assignValue(store, name, operator, operation.expanded ?? text, operation);
  else assignFlag(store, name, flag, operator, operation.expanded ?? text, operation);
  if (failure) throw failure;
}

/** Sets the value as `=` does: appends and overrides stay in force. */
export function define(
  store: Datastore,
  key: string,
  value: Value,
  kind: OperationKind = "=",
  derived = false,
): Operation {
  const name = store.normalise(key);
  const operation = begin(store, kind, name, value);
  if (derived) operation.derived = true;
  write(
    store,
    parseKey(name, store.context.dialect.separator),
    value,
    [{ text: display(value), operation }],
    operation,
  );
  return operation;
}

/** Python's `setVar`: the value is final, so appends, removals and active overrides are dropped. */
export function setVar(store: Datastore, key: string, value: Value, derived = false): Operation {
  const name = store.normalise(key);
  if (parseKey(name, store.context.dialect.separator).edit) return define(store, name, value, "setVar");
  const replaced = composeIfPossible(store, name);
  dropEdits(store, name);
  const operation = define(store, name, value, "setVar", derived);
  if (replaced?.pieces.length) operation.replaced = replaced;
  return operation;
}

/** Python's `appendVar` and `prependVar`, which act as `:append` and `:prepend`. */
export function extendVar(store: Datastore, key: string, kind: "append" | "prepend", value: Value): Operation {
  const { separator } = store.context.dialect;
  const name = store.normalise(key);
  const operation = begin(store, `${kind}Var`, name, value);
  write(store, parseKey(name + separator + kind, separator), value, [], operation);
  return operation;
}

export function deleteVar(store: Datastore, key: string, kind: "unset" | "delVar"): Operation {
  const name = store.normalise(key);
  const operation = begin(store, kind, name, null);
  erase(store, name);
  record(store.table.edit(name), operation);
  return operation;
}

export function setFlag(
  store: Datastore,
  key: string,
  flag: string,
  value: Value,
  kind: OperationKind = "setVar",
  operand = value,
): Operation {
  const name = store.normalise(key);
  const operation = begin(store, kind, name, operand, flag);
  putFlag(store, name, flag, value, false, operation);
  return operation;
}

export function deleteFlag(
  store: Datastore,
  key: string,
  flag: string,
  kind: "unset" | "delVar",
): Operation | undefined {
  const name = store.normalise(key);
  store.forgetValues();
  // BitBake leaves a weak default alone unless the flag also has a proper value.
  if (store.table.get(name)?.flags?.get(flag)?.weak !== false) return undefined;
  const operation = begin(store, kind, name, null, flag);
  store.table.editFlags(name).delete(flag);
  record(store.table.edit(name), operation);
  return operation;
}

/** Stores a piece of BitBake's own bookkeeping, such as the list of tasks, without a history. */
export function keep(store: Datastore, key: string, value: Value): void {
  const variable = store.table.edit(key);
  variable.value = value;
  variable.listed = true;
  store.forgetValues();
}

export function setFilter(store: Datastore, key: string, expression: Value): Operation {
  const operation = begin(store, "setVarFilter", key, expression);
  const filters = new Map(store.filters);
  if (isTruthy(expression)) filters.set(key, operation);
  else filters.delete(key);
  // No expansion is forgotten: in BitBake too, a value that was read since the last write stays unfiltered.
  store.filters = filters;
  record(store.table.edit(key), operation);
  return operation;
}

/** Moves a value with its appends, overrides and history. Flags do not move; they are lost. */
export function renameVar(store: Datastore, oldKey: string, newKey: string): Operation | undefined {
  const { separator, renameSkipsMissing } = store.context.dialect;
  const [from, to] = [store.normalise(oldKey), store.normalise(newKey)];
  if (from === to) return undefined;
  const found = store.table.get(from);
  const value = store.getAssigned(from);
  const key = parseKey(to, separator);
  if (!found || (value === null && found.edits.length === 0 && found.overrides.length === 0)) {
    if (renameSkipsMissing) return undefined;
    register(store, key);
    erase(store, from);
    return undefined;
  }

  const { edits, overrides, weak, pieces, value: assigned } = found;
  const operation = begin(store, "renameVar", from, to);
  const target = store.table.edit(key.target);
  if (value !== null && !key.edit && target.pieces.length > 0) {
    operation.overwritten = { value: target.value ?? null, pieces: target.pieces, removals: [], override: undefined };
  }
  for (const earlier of store.history(from)) record(target, earlier);
  if (value !== null) write(store, key, value, assigned === undefined && weak ? [weak] : pieces, operation);
  else record(target, operation);
  if (edits.length > 0) {
    const heir = store.table.edit(to);
    heir.edits = [...heir.edits, ...edits];
    heir.listed = true;
  }
  if (overrides.length > 0) store.table.edit(to).overrides = [];
  for (const { key: overriding, suffix } of overrides) {
    const renamed = interned(overriding.replaceAll(from, () => to));
    addOverride(store, to, renamed, suffix);
    renameVar(store, overriding, renamed);
  }
  if (value === null) register(store, key);
  erase(store, from);
  record(store.table.edit(from), operation);
  return operation;
}

/** Gives every key that holds `${...}` its expanded name, in the order of the old names. */
export function expandKeys(
  store: Datastore,
  reader = store,
  onError?: (error: MetadataError, key: string) => void,
): void {
  const renames: [string, string][] = [];
  for (const key of store.keys(store.table.unexpandedKeys()).sort()) {
    const { value, error } = reader.attempt(() => reader.expand(key));
    if (error && !onError) throw error;
    if (error) onError?.(error, key);
    if (typeof value === "string" && value !== key) renames.push([key, interned(value)]);
  }
  for (const [key, expanded] of renames) renameVar(store, key, expanded);
}

/** Writes the present text of `name` in place of `${name}` in all that this layer has set, as is done for LAYERDIR. */
export function pinReference(store: Datastore, name: string, keys = store.table.ownKeys()): void {
  replaceText(store, keys, `\${${name}}`, display(store.getRaw(name)));
}

/** Changes values as if their lines had been written with `replacement`, so that each line keeps its effect. */
export function replaceText(store: Datastore, keys: Iterable<string>, text: string, replacement: string): void {
  const pin = (whole: string): string => whole.replaceAll(text, () => replacement);
  for (const key of keys) {
    const composition = store.table.get(key)?.listed ? composeIfPossible(store, key) : undefined;
    if (typeof composition?.value !== "string" || !composition.value.includes(text)) continue;
    dropEdits(store, key);
    const variable = store.table.edit(key);
    variable.value = pin(composition.value);
    variable.pieces = composition.pieces.map((piece) => ({ text: pin(piece.text), operation: piece.operation }));
    changed(store, key, variable.value);
  }
}

function begin(store: Datastore, kind: OperationKind, key: string, text: Value, flag?: string): Operation {
  const { origin, unknown } = store.context;
  return { kind, key, flag, text, origin, sequence: ++sequence, unknown };
}

function record(variable: Variable, operation: Operation): void {
  variable.history = { operation, earlier: variable.history };
}

function composeIfPossible(store: Datastore, name: string): Composition | undefined {
  let composition;
  if (store.table.get(name)) {
    store.attempt(() => (composition = store.compose(name)).value);
  }
  return composition;
}

/** Where the operand goes: before the old value, after it, or in its place. */
function joined(operator: Operator, text: string): { before?: string; after?: string } | undefined {
  switch (operator) {
    case "+=":
      return { after: ` ${text}` };
    case ".=":
      return { after: text };
    case "=+":
      return { before: `${text} ` };
    case "=.":
      return { before: text };
    default:
      return undefined;
  }
}

function assignValue(store: Datastore, name: string, operator: Operator, text: string, operation: Operation): void {
  const key = parseKey(name, store.context.dialect.separator);
  if (operator === "??=") {
    const variable = store.table.edit(name);
    variable.weak = { text, operation };
    variable.listed = true;
    record(variable, operation);
    register(store, key);
    changed(store, name, text);
    return;
  }
  const old = store.getAssigned(name, false);
  const oldPieces = old === null ? [] : (store.table.get(name)?.pieces ?? []);
  const join = joined(operator, text);
  if (operator === "?=" && old !== null) write(store, key, old, oldPieces, operation);
  else if (!join) write(store, key, text, [{ text, operation }], operation);
  else {
    const { before = "", after = "" } = join;
    const piece = { text: before + after, operation };
    const value = checkLength(before + (isTruthy(old) ? display(old) : "") + after);
    write(store, key, value, join.before === undefined ? [...oldPieces, piece] : [piece, ...oldPieces], operation);
  }
}

function assignFlag(
  store: Datastore,
  name: string,
  flag: string,
  operator: Operator,
  text: string,
  operation: Operation,
): void {
  const existing = store.table.get(name)?.flags?.get(flag);
  const strong = existing?.weak === false ? existing : undefined;
  const weak = operator === "??=" && store.context.dialect.weakFlags;
  const join = joined(operator, text);
  if (strong && weak) store.table.editFlags(name).set(flag, { ...strong, hiddenDefault: text });
  if (strong && (weak || (operator === "?=" && strong.value !== null))) record(store.table.edit(name), operation);
  else if (!join) putFlag(store, name, flag, text, weak, operation);
  else {
    operation.unknown ??= strong?.unknown;
    const old = strong && isTruthy(strong.value) ? display(strong.value) : "";
    putFlag(store, name, flag, checkLength((join.before ?? "") + old + (join.after ?? "")), false, operation);
  }
}

function putFlag(
  store: Datastore,
  name: string,
  flag: string,
  value: Value,
  weak: boolean,
  operation: Operation,
): void {
  const flags = store.table.editFlags(name);
  const old = flags.get(flag);
  const hiddenDefault = old?.weak && !weak ? old.value : old?.hiddenDefault;
  flags.set(flag, { value, weak, hiddenDefault, unknown: operation.unknown });
  const variable = store.table.edit(name);
  variable.listed = true;
  record(variable, operation);
  store.forgetValues();
}

function write(store: Datastore, key: Key, value: Value, pieces: readonly Piece[], operation: Operation): void {
  if (key.edit && typeof value !== "string") {
    throw new MetadataError("python", `Only a string can be used to ${key.edit.kind}, not ${display(value)}.`);
  }
  const variable = store.table.edit(key.target);
  if (key.edit) {
    const source = pieces.at(-1)?.operation ?? operation;
    variable.edits = [...variable.edits, { ...key.edit, text: display(value), operation: source }];
  } else {
    variable.value = value;
    variable.pieces = pieces;
  }
  variable.listed = true;
  record(variable, operation);
  register(store, key.edit ? parseKey(key.target, store.context.dialect.separator) : key);
  changed(store, key.target, value);
}

function register(store: Datastore, { overridden }: Key): void {
  for (const { base, key, suffix } of overridden) addOverride(store, base, key, suffix);
}

function addOverride(store: Datastore, base: string, key: string, suffix: string): void {
  if (store.table.get(base)?.overrides.some((known) => known.key === key && known.suffix === suffix)) return;
  const variable = store.table.edit(base);
  variable.overrides = [...variable.overrides, { key, suffix }];
}

function erase(store: Datastore, name: string): void {
  const { separator, deleteNeedsLowerCase } = store.context.dialect;
  store.forgetValues();
  if (store.table.get(name)) store.table.clear(name);
  for (const { base, suffix } of parseKey(name, separator).overridden) {
    if (deleteNeedsLowerCase && (/[A-Z]/.test(suffix) || !/[a-z]/.test(suffix))) break;
    if (!store.table.get(base)?.overrides.some(({ key }) => key === name)) continue;
    const variable = store.table.edit(base);
    variable.overrides = variable.overrides.filter(({ key }) => key !== name);
  }
}

function dropEdits(store: Datastore, name: string): void {
  const variable = store.table.edit(name);
  variable.edits = [];
  if (variable.overrides.length === 0) return;
  const active = store.overrides();
  for (const { key, suffix } of variable.overrides) {
    // Their operations go into this variable's history, since nothing leads to those keys any more.
    for (const operation of store.history(key)) if (operation.flag === undefined) record(variable, operation);
    if (active.admits(suffix)) erase(store, key);
  }
  variable.overrides = [];
}

/** The names that a snippet reads by a literal string, which is all that BitBake sees of it. */
const LITERAL_READ = /\b(?:getVar|contains|contains_any|filter|base_contains)\(\s*(['"])([^'"]+)\1\s*[,)]/g;

function changed(store: Datastore, name: string, value: Value): void {
  store.forgetValues();
  if (!store.overrideInputs.has(name)) return;
  if (typeof value === "string" && value.includes("${")) {
    const trace: Trace = { references: new Set(), snippets: [] };
    store.attempt(() => store.expand(value, { name, trace }));
    const literals = trace.snippets.flatMap((code) => [...code.matchAll(LITERAL_READ)].map((match) => match[2] ?? ""));
    store.overrideInputs = new Set([...store.overrideInputs, ...trace.references, ...literals]);
  }
  store.forgetOverrides();
}
