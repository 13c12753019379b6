/** What the datastore holds: values, and the operations that made them. */
import type { Operator, Statement } from "../syntax/statements";

/** A Python object that is no string, number or list of strings. The interpreter keeps it under `handle`. */
export class PythonObject {
  constructor(
    readonly handle: number,
    readonly typeName: string,
    readonly truthy: boolean,
  ) {}
}

/** `null` is Python's None, which also means "not set". */
export type Value = string | number | boolean | null | readonly string[] | PythonObject;

/** The stages of evaluation, in order. */
export type Step =
  | "environment"
  | "configuration"
  | "ConfigParsed"
  | "MultiConfigParsed"
  | "recipe"
  | "variant"
  | "RecipePreDeferredInherits"
  | "deferred inherits"
  | "RecipePreFinalise"
  | "key expansion"
  | "RecipePostKeyExpansion"
  | "anonymous functions"
  | "RecipeTaskPreProcess"
  | "tasks"
  | "RecipeParsed"
  | "reading";

/** A line of a file. It is held relative to its statement, so that it follows edits that only move the statement. */
export interface Place {
  /** Canonical. */
  file: string;
  /** Absent in a Python library. */
  statement: Statement | undefined;
  /** Lines below the statement's first line or, without a statement, the line itself. */
  offset: number;
}

export function lineOf({ statement, offset }: Place): number {
  return (statement?.line ?? 0) + offset;
}

export interface Origin {
  step: Step;
  /** Absent for what BitBake does itself. */
  place: Place | undefined;
  /** For a write by Python: the anonymous function, handler or expression that was running. */
  run?: PythonRun;
  /** For a write inside a Python library: the line of metadata that called it. */
  caller?: Place;
}

export interface PythonRun {
  kind: "anonymous" | "handler" | "inline";
  name: string;
  step: Step;
  place: Place | undefined;
  /** Its writes to the datastore that it was given; those to copies are left out. */
  writes: Operation[];
  /** Set when it raised, so that the rest of it did not run. */
  stoppedBy?: string;
  /** What it raised skips the recipe. Several functions may each have a reason of their own for that. */
  skips?: boolean;
}

/** Why a value is not known. */
export interface Unknown {
  /** `revision` is the head of a remote branch, as with AUTOREV. `failed` is a `:=` that raised, and `unsupported` a gap of ours. */
  kind: "process" | "network" | "revision" | "python-off" | "failed" | "unsupported";
  reason: string;
  place: Place | undefined;
}

export type OperationKind =
  | Operator
  | "function"
  | "export"
  | "unset"
  | "setVar"
  | "appendVar"
  | "prependVar"
  | "delVar"
  | "renameVar"
  | "setVarFilter";

/** One entry of a variable's history. A write to a flag has the same kinds, with `flag` set. */
export interface Operation {
  kind: OperationKind;
  /** The key as written, with its overrides and `:append`. For `renameVar`, the old key. */
  key: string;
  flag: string | undefined;
  /** The operand as written. For `renameVar`, the new key. */
  text: Value;
  origin: Origin;
  /** Grows with time, across all variables. */
  sequence: number;
  unknown: Unknown | undefined;
  /** For `:=`: the operand as it was expanded then. */
  expanded?: string;
  /** For a write that replaced the whole value: what the value was made of until then. */
  replaced?: Composition;
  /** The writer had read this variable, so the new value is probably made from `replaced`. */
  derived?: boolean;
  /** For `renameVar`: the value that the new key had, and lost. */
  overwritten?: Composition;
}

/** A stretch of an unexpanded value, with any blank that its operator adds. */
export interface Piece {
  text: string;
  operation: Operation;
}

/** An `:append`, `:prepend` or `:remove`, which waits until the value is read. */
export interface Edit extends Piece {
  kind: "append" | "prepend" | "remove";
  /** The overrides that must all be active. */
  conditions: readonly string[];
}

/** How an unexpanded value is put together under the present overrides. */
export interface Composition {
  value: Value;
  /** In the order of the text. Joined, they give `value` when that is a string. */
  pieces: readonly Piece[];
  /** The active removals, the winning override's included. */
  removals: readonly Edit[];
  /** The key whose value stands in for the variable's own, such as `A:class-native`. */
  override: string | undefined;
}

export interface Flag {
  value: Value;
  /** Set by `??=`. */
  weak: boolean;
  /** A weak default that a proper value hides. */
  hiddenDefault?: Value;
  unknown: Unknown | undefined;
}

export interface Override {
  /** The full key, such as `A:x:y`. */
  key: string;
  /** What follows the variable's name, such as `x:y`. */
  suffix: string;
}

export interface History {
  operation: Operation;
  earlier: History | undefined;
}

/** Everything under one key. The arrays are never changed in place, so copies of a datastore share them. */
export interface Variable {
  /** Undefined where nothing was ever assigned. */
  value: Value | undefined;
  pieces: readonly Piece[];
  weak: Piece | undefined;
  edits: readonly Edit[];
  overrides: readonly Override[];
  flags: ReadonlyMap<string, Flag> | undefined;
  /** Whether the key is listed even with no value: removing a value or flag does not unlist it, `unset` does. */
  listed: boolean;
  history: History | undefined;
}

/** An expanded value. */
export interface Reading {
  value: Value;
  unknown: Unknown | undefined;
}

/** A failure of the metadata, as against one of ours. Evaluation reports it and goes on. */
export class MetadataError extends Error {
  /** The variables whose expansion led here, innermost first. */
  readonly variables: string[] = [];
  /** Set when the failure came from a value or command that is not known, and so proves nothing. */
  unknown: Unknown | undefined;

  constructor(
    readonly kind: "expansion" | "python" | "syntax" | "unclosed-string" | "missing-class" | "fatal" | "skip" | "limit",
    message: string,
    /** The lines that were running, innermost first. */
    readonly places: Place[] = [],
  ) {
    super(message);
  }
}

export function isTruthy(value: Value): boolean {
  if (value instanceof PythonObject) return value.truthy;
  return typeof value === "object" && value !== null ? value.length > 0 : Boolean(value);
}

/** A value for people to read, spelled as Python would. */
export function display(value: Value): string {
  if (typeof value === "string") return value;
  if (value === null) return "None";
  if (typeof value === "boolean") return value ? "True" : "False";
  if (typeof value === "number") return String(value);
  if (value instanceof PythonObject) return `<Python ${value.typeName}>`;
  return `[${value.map((item) => `'${item}'`).join(", ")}]`;
}

/** Whether Python's `int` takes the text. */
export function isInteger(text: string): boolean {
  return /^\s*[-+]?\d+(?:_\d+)*\s*$/.test(text);
}

/** The blank-separated words of a string; none for any other value. */
export function wordsOf(value: Value | undefined): string[] {
  return typeof value === "string" ? (value.match(/\S+/g) ?? []) : [];
}
