/** A task with all that goes into its hash, and the sum over that. */
import { createHash } from "node:crypto";
import type { LocalFile } from "./local-files";
import type { SignedVariant } from "./signed-variant";

export interface HashedRecipe extends SignedVariant {
  /** PN. */
  name: string;
  /** As BBFILES spells it. */
  path: string;
  variant: string;
  multiconfig: string;
}

export interface HashedTask {
  /** Such as `zlib.do_compile` or `mc:board:zlib.do_compile`. */
  id: string;
  name: string;
  recipe: HashedRecipe;
  baseHash: string | undefined;
  /** The tasks whose hashes go into its own, in that order. */
  waitsFor: HashedTask[];
  files: LocalFile[];
  /** What `bitbake -f` has left in the stamps. */
  taint: string | undefined;
  nostamp: boolean;
  /** A hash server may know an equivalent of it. */
  shared: boolean;
  /** SIGGEN_LOCKEDSIGS gives its hash. */
  locked: boolean;
  /** Why its own part of the hash is not known. */
  unknown: string | undefined;
  /** What it is where no hash server knows an equivalent. Undefined if that, or any below it, is not known. */
  hash: string | undefined;
}

/** Undefined where a part is not known. `hashOf` gives what stands for a task that it waits for. */
export function taskHash(task: HashedTask, hashOf: (other: HashedTask) => string | undefined): string | undefined {
  const awaited = task.waitsFor.map(hashOf);
  if (task.baseHash === undefined || task.unknown !== undefined || awaited.includes(undefined)) return undefined;
  if (task.nostamp && task.taint === undefined) return undefined;
  const files = task.files.map(({ name, checksum }) => (name.startsWith("./") ? name : "") + checksum);
  const text = task.baseHash + awaited.join("") + files.join("") + (task.taint ?? "");
  return createHash("sha256").update(text).digest("hex");
}
