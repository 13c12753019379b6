/** The history of a variable or flag, with why an operation had no effect. What counts is what the store composed. */
import type { Datastore } from "../datastore/datastore";
import { parseKey } from "../datastore/keys";
import { wordsOf, type Composition, type Operation, type OperationKind } from "../datastore/model";
import { expandKey, isOverride, isPackage } from "./explained-key";
import { compositionOf, sourceOf, wrappedKey } from "./rewrites";

export interface Entry {
  operation: Operation;
  /** Absent where the operation took effect. */
  idle: Idle | undefined;
}

export type Idle =
  /** `certain` is false where OVERRIDES itself is not known. */
  | { why: "inactive"; overrides: string[]; certain: boolean }
  /** `late` is a `?=`, and `weak` a `??=`, that met a value. `by` is the operation that won. */
  | { why: "late" | "weak" | "replaced" | "deleted"; by: Operation }
  | { why: "overridden"; key: string; by: Operation | undefined }
  | { why: "unused" };

/** An operation, and the part of the variable that it wrote to. */
interface Write {
  operation: Operation;
  /** The key as written, without `:append` and its conditions. */
  target: string;
  /** The overrides of that key; "" for the variable itself. */
  suffix: string;
  edit: boolean;
  conditions: readonly string[];
}

const REPLACING = new Set<OperationKind>(["=", ":=", "function", "setVar"]);
const DELETING = new Set<OperationKind>(["unset", "delVar"]);

export function historyOf(store: Datastore, key: string): Entry[] {
  const composition = compositionOf(store, key);
  const effective = new Set<Operation>();
  const keys = new Set([key]);
  const collect = ({ pieces, removals }: Composition): void => {
    for (const { operation } of [...pieces, ...removals]) {
      if (effective.has(operation)) continue;
      effective.add(operation);
      keys.add(wrappedKey(store, operation) ?? key);
      const source = sourceOf(store, operation);
      if (source) collect(source);
    }
  };
  collect(composition);

  const overriding = [...keys].flatMap((name) => store.table.get(name)?.overrides.map((other) => other.key) ?? []);
  const operations = new Set([...effective, ...[...keys, ...overriding].flatMap((name) => store.history(name))]);
  const writes = [...operations]
    .filter(({ flag, kind }) => flag === undefined && kind !== "setVarFilter")
    .sort((a, b) => a.sequence - b.sequence)
    .map((operation) => writeOf(store, key, operation))
    .filter((write) => effective.has(write.operation) || !belongsElsewhere(store, key, write));
  return writes.map((write) => {
    const { operation } = write;
    const counts = effective.has(operation) || operation.kind === "renameVar" || DELETING.has(operation.kind);
    return { operation, idle: counts ? undefined : whyIdle(store, write, writes, composition) };
  });
}

export function flagHistoryOf(store: Datastore, key: string, flag: string): Entry[] {
  const all = store.history(key);
  const first = all.findIndex((operation) => operation.flag === flag);
  const operations = (first < 0 ? [] : all.slice(first)).filter(
    (operation) => operation.flag === flag || (operation.flag === undefined && DELETING.has(operation.kind)),
  );
  const entries: Entry[] = [];
  let live: Entry[] = [];
  for (const operation of operations) {
    const { kind } = operation;
    const entry: Entry = { operation, idle: undefined };
    const isWeak = (other: Operation): boolean => other.kind === "??=" && store.context.dialect.weakFlags;
    const strong = live.find((other) => !isWeak(other.operation))?.operation;
    entries.push(entry);
    if (strong && (kind === "?=" || isWeak(operation))) {
      entry.idle = { why: kind === "?=" ? "late" : "weak", by: strong };
      continue;
    }
    if (!strong || DELETING.has(kind) || kind === "??=" || (REPLACING.has(kind) && !extendsFlag(operation, live))) {
      for (const earlier of live) earlier.idle = { why: DELETING.has(kind) ? "deleted" : "replaced", by: operation };
      live = [];
    }
    if (!DELETING.has(kind)) live.push(entry);
  }
  return entries;
}

/** `addtask` stores the whole list of a task's predecessors again, and Python may store the old text with more. */
function extendsFlag({ derived, origin, text }: Operation, live: readonly Entry[]): boolean {
  if (derived === true || (origin.place?.statement?.kind === "directive" && Array.isArray(text))) return true;
  const words = wordsOf(text);
  const earlier = live.flatMap(({ operation }) => wordsOf(operation.text));
  return origin.run !== undefined && earlier.length > 0 && earlier.every((word) => words.includes(word));
}

function writeOf(store: Datastore, key: string, operation: Operation): Write {
  const { separator } = store.context.dialect;
  const { target, edit } = parseKey(expandKey(store, operation.key), separator);
  // A renamed key has as many parts as the key that it became.
  const suffix = target.split(separator).slice(key.split(separator).length).join(separator);
  return {
    operation,
    target: parseKey(operation.key, separator).target,
    suffix: /^[A-Z]/.test(suffix) ? "" : suffix,
    edit: edit !== undefined || operation.kind === "appendVar" || operation.kind === "prependVar",
    conditions: edit?.conditions ?? [],
  };
}

/** `FILES:foo` is a package's own variable, and `do_install_ptest` another function, whatever their form says. */
function belongsElsewhere(store: Datastore, key: string, { suffix }: Write): boolean {
  const { separator } = store.context.dialect;
  const [first = ""] = suffix.split(separator);
  if (first === "" || isOverride(store, first)) return false;
  return isPackage(store, key, first) || (separator === "_" && /^[a-z]/.test(key));
}

function whyIdle(store: Datastore, write: Write, writes: readonly Write[], composition: Composition): Idle {
  const { operation, suffix, edit, conditions } = write;
  const active = store.overrides();
  const needed = suffix === "" || active.admits(suffix) ? [] : suffix.split(store.context.dialect.separator);
  const overrides = [...needed, ...conditions].filter((name) => !active.has(name));
  if (overrides.length > 0) return { why: "inactive", overrides, certain: !store.read("OVERRIDES").unknown };

  const index = writes.indexOf(write);
  const renamedAt = writes.findIndex((other, at) => at > index && other.operation.kind === "renameVar");
  // Until its key is expanded, `FILES:${PN}` and `FILES:foo` are two variables.
  const rival = (other: Write, at: number): boolean =>
    !other.edit && other.suffix === suffix && (other.target === write.target || (renamedAt >= 0 && at > renamedAt));
  const rivals = edit ? [] : writes.filter(rival).map((other) => other.operation);
  const before = rivals.filter(({ sequence }) => sequence < operation.sequence);
  const standing = before.slice(before.findLastIndex(({ kind }) => DELETING.has(kind)) + 1).filter(isStrong);
  const holder = standing.findLast(({ kind }) => REPLACING.has(kind)) ?? standing[0];
  if (holder && operation.kind === "?=") return { why: "late", by: holder };
  if (holder && operation.kind === "??=") return { why: "weak", by: holder };

  for (const { operation: later, edit: laterEdit, suffix: laterSuffix } of writes.slice(index + 1)) {
    if (later.overwritten?.pieces.some((piece) => piece.operation === operation)) return { why: "replaced", by: later };
    // These drop a variable's appends and overrides along with its value.
    const sweeps = !laterEdit && (laterSuffix === "" || laterSuffix === suffix);
    if (sweeps && DELETING.has(later.kind)) return { why: "deleted", by: later };
    if (sweeps && later.kind === "setVar" && !sourceOf(store, later)) return { why: "replaced", by: later };
    if (later.replaced?.override !== undefined && sweeps) return overridden(later.replaced);
    if (!rivals.includes(later)) continue;
    if (operation.kind === "??=" && isStrong(later)) return { why: "weak", by: later };
    if (REPLACING.has(later.kind) || (operation.kind === "??=" && later.kind === "??=")) {
      return { why: "replaced", by: later };
    }
  }
  if (composition.override !== undefined) return overridden(composition);
  const winner = composition.pieces[0]?.operation;
  return operation.kind === "??=" && winner ? { why: "weak", by: winner } : { why: "unused" };
}

function overridden({ override = "", pieces }: Composition): Idle {
  const by = pieces.find((piece) => !("conditions" in piece)) ?? pieces[0];
  return { why: "overridden", key: override, by: by?.operation };
}

function isStrong({ kind }: Operation): boolean {
  return kind !== "??=" && kind !== "renameVar" && !DELETING.has(kind);
}
