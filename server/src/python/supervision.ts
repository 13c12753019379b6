/** How the interpreter is watched from outside, and what it remembers about code that misbehaved. */

export interface Supervision {
  /** Told which snippet is running, by its number; 0 for none. `outermost` marks the start of a call into Python. */
  running(snippet: number, outermost: boolean): void;
  /** Whether a newer edit is waiting, which makes long-running Python pointless. */
  superseded(): boolean;
  /** The snippets that have killed an interpreter, with the reason. They are not run again. */
  readonly banned: Map<number, string>;
}

/** Thrown through an evaluation that a newer edit has made pointless. */
export class Cancelled extends Error {}

export function unsupervised(): Supervision {
  return { running: () => undefined, superseded: () => false, banned: new Map() };
}

/** Compiled Python by its file name and source. */
export interface CodeCache {
  load(name: string, source: string | Uint8Array): Uint8Array | undefined;
  save(name: string, source: string | Uint8Array, code: Uint8Array): void;
}

/** The interpreter's memory once `bb` has been imported. */
export interface StartCache {
  load(key: string): Uint8Array | undefined;
  save(key: string, memory: Uint8Array): void;
}
