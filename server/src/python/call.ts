/** One call into Python, and what it has done so far. Calls nest, since `d.getVar` may run inline Python. */
import type { Datastore } from "../datastore/datastore";
import { MetadataError, type Place, type PythonRun } from "../datastore/model";
import type { Exchange, Question } from "./inline-memo";
import type { Snippet } from "./snippets";
import type { Take } from "./transcripts";

export interface Call {
  snippet?: Snippet;
  /** The datastore that the code was given. */
  store?: Datastore;
  /** Where a line of the snippet stands. */
  place?: (line: number) => Place | undefined;
  run?: PythonRun;
  /** It is a `${@...}`. */
  inline?: boolean;
  /** The variables that it has read. */
  readNames?: Set<string>;
  /** Its reads in order, for as long as it has done nothing but read. */
  exchanges?: Exchange[];
  /** In a recipe: for an anonymous function, a handler, or a `${@...}` that has done more than read before. */
  take?: Take;
  /** A read that has just failed on the way down the memo. Repeating it would double the work at each level. */
  failed?: { question: Question; error: MetadataError };
}

/** Stands for a revision that only the network could tell. It is never shown. */
export const UNKNOWN_REVISION = "b1b1e5feed000000000000000000000000000000";

/** BitBake shortens revisions, so their start is enough. */
export function holdsUnknownRevision(value: unknown): boolean {
  return typeof value === "string" && value.includes(UNKNOWN_REVISION.slice(0, 7));
}

/** A failure that is ours, where BitBake would have gone on. */
export function unsupported(what: string): MetadataError {
  const error = new MetadataError("python", `BitBake Lens does not support ${what}.`);
  error.unknown = { kind: "unsupported", reason: unsupportedReason(what), place: undefined };
  return error;
}

export function unsupportedReason(what: string): string {
  return `it needs ${what}, which BitBake Lens lacks`;
}
