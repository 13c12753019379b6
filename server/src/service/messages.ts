/** What passes between a service and its worker. */
import type { HandedIndex } from "../workspace/index/handed-index";
import type { Choices, Settings } from "../workspace/settings";

/** All that a worker needs to take over from another. */
export interface WorkerState {
  root: string;
  settings: Settings;
  choices: Choices;
  /** The texts of open files, by the editor's paths. */
  buffers: Map<string, string>;
  banned: Map<number, string>;
  index?: HandedIndex;
  /** An editor's worker follows the disk and keeps recipes; one in a pass over many files does neither. */
  interactive: boolean;
}

export interface WorkerStart extends WorkerState {
  shared: SharedArrayBuffer;
}

/** The 32-bit cells of the shared memory, which each side can read while the other is busy. */
export const CELL = {
  /** How many edits the service has sent. */
  edits: 0,
  /** The number of the Python snippet that is running, or 0. */
  snippet: 1,
  /** Grows with each call into Python. */
  calls: 2,
  count: 3,
};

export type ToWorker =
  | { kind: "edit"; path: string; text: string | undefined }
  | { kind: "refresh"; paths: string[] | undefined }
  | { kind: "settings"; settings: Settings }
  | { kind: "choices"; choices: Choices }
  | { kind: "index"; index: HandedIndex | undefined }
  | { kind: "request"; id: number; name: string; parameters: unknown; background: boolean }
  | { kind: "cancel"; id: number }
  | { kind: "close" };

export type FromWorker =
  | { kind: "result"; id: number; result: unknown }
  | { kind: "failure"; id: number; message: string; usage: boolean }
  /** Something on the disk has changed. */
  | { kind: "changed"; paths: string[] }
  /** It has begun, or finished, to evaluate a configuration, which takes long enough to show. */
  | { kind: "busy"; busy: boolean }
  | { kind: "closed" };
