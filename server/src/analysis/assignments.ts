/** The operations that made a variable, a flag or a function what it is. */
import { posix } from "node:path";
import type { Datastore } from "../datastore/datastore";
import { parseKey } from "../datastore/keys";
import { display, type Composition, type Operation } from "../datastore/model";
import { expanded } from "./evaluation-facts";
import { nameOfKey } from "./key-parts";

/** For a key as it is written: those that took effect or, where none did, those that might have. */
export function assignmentsTo(store: Datastore, written: string): Operation[] {
  const { separator } = store.context.dialect;
  const key = store.normalise(expanded(store, written));
  const [name, { target }] = [nameOfKey(key, store), parseKey(key, separator)];
  // `A:x` is a part of A while x is active, and otherwise a variable of its own, as `FILES:${PN}` is.
  const active = target === name || store.overrides().admits(target.slice(name.length + 1));
  const overriding = store.table.get(name)?.overrides.map((override) => override.key) ?? [];
  const choices = [
    () => effectiveOperations(store, active ? name : target),
    () => store.history(target).filter(({ flag }) => flag === undefined),
    () => [name, ...overriding].flatMap((other) => effectiveOperations(store, other)),
    () => store.history(name),
  ];
  for (const choice of choices) {
    const placed = choice().filter(({ origin }) => origin.place);
    if (placed.length > 0) return placed.flatMap((operation) => throughStub(store, name, operation));
  }
  return [];
}

/** Those that the value is made of, oldest first. */
export function effectiveOperations(store: Datastore, key: string): Operation[] {
  const found = new Set<Operation>();
  const add = (operation: Operation): void => {
    found.add(operation);
    // BitBake and many classes read a list, change a word and set it again. The lines that gave the rest still count.
    if (operation.derived && operation.replaced) addAll(operation.replaced);
    if (operation.kind === ":=" && display(operation.text).includes(`\${${operation.key}}`)) {
      const earlier = store.history(key).filter(({ sequence, flag }) => sequence < operation.sequence && !flag);
      for (const other of standing(earlier)) if (!found.has(other)) add(other);
    }
  };
  const addAll = ({ pieces, removals }: Composition): void => {
    for (const { operation } of [...pieces, ...removals]) if (!found.has(operation)) add(operation);
  };
  store.attempt(() => (addAll(store.compose(key)), null));
  return [...found].sort((a, b) => a.sequence - b.sequence);
}

export function assignmentsToFlag(store: Datastore, written: string, flag: string): Operation[] {
  const key = store.normalise(expanded(store, written));
  return standing(store.history(key).filter((operation) => operation.flag === flag));
}

/** Of a run of plain writes, those that no later one has undone. */
function standing(history: Operation[]): Operation[] {
  let kept: Operation[] = [];
  for (const operation of history) {
    const { kind, key } = operation;
    const strong = kept.filter((other) => other.kind !== "??=");
    if (/[:_](?:append|prepend|remove)\b/.test(key)) continue;
    if (kind === "unset" || kind === "delVar") kept = [];
    else if (kind === "?=" || kind === "??=") kept = strong.length > 0 ? strong : [operation];
    else if (/^(?:[+.]=|=[+.]|appendVar|prependVar)$/.test(kind) || operation.derived) kept = [...strong, operation];
    else kept = [operation];
  }
  return kept;
}

/** EXPORT_FUNCTIONS writes a stub that only calls the class's own function. */
function throughStub(store: Datastore, name: string, operation: Operation): Operation[] {
  const { file, statement } = operation.origin.place ?? {};
  if (file === undefined || statement?.kind !== "directive" || statement.keyword !== "EXPORT_FUNCTIONS")
    return [operation];
  const called = effectiveOperations(store, exportedName(file, name));
  return called.length > 0 ? called : [operation];
}

/** The function that `EXPORT_FUNCTIONS name` means in a class. */
export function exportedName(classFile: string, name: string): string {
  return `${posix.basename(classFile, ".bbclass")}_${name}`;
}

/** The history that holds the writes to a key as it is written. */
export function assignmentHistory(store: Datastore, written: string): Operation[] {
  const key = store.normalise(expanded(store, written));
  return store.history(parseKey(key, store.context.dialect.separator).target);
}
