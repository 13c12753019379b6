/** Finds the stamps that builds have left for each task. They are read past the workspace's cache: they are many. */
import fs from "node:fs";
import { posix } from "node:path";
import { append } from "../../graph/catalogue";
import { toHostPath } from "../../host/paths";
import type { HashedRecipe, HashedTask } from "../../signature/hashes/task-hash";
import type { Workspace } from "../../workspace/workspace";

export interface Stamp {
  path: string;
  hash: string;
  timeMs: number;
  /** False for the mark of a task that was restored from the shared state, which says nothing but the hash. */
  hasData: boolean;
}

const STAMP = /^(.*?)\.(do_.+?)(\.sigdata|_setscene)\.([0-9a-f]{64})(?:\.|$)/;

export class StampFiles {
  private readonly byRecipe = new Map<HashedRecipe, Map<string, Stamp[]>>();

  constructor(private readonly workspace: Workspace) {}

  /** The newest first. */
  of({ recipe, name }: HashedTask): Stamp[] {
    const found = this.byRecipe.get(recipe) ?? this.search(recipe);
    this.byRecipe.set(recipe, found);
    return found.get(name) ?? [];
  }

  bytes({ path }: Stamp): Uint8Array {
    return quietly(() => fs.readFileSync(toHostPath(path))) ?? new Uint8Array();
  }

  private search({ stamp, name, version }: HashedRecipe): Map<string, Stamp[]> {
    const [folder, own] = [posix.dirname(stamp), posix.basename(stamp)];
    if (posix.basename(folder) !== name) {
      // Among other recipes' stamps, those of its other versions have a digit where its own have the version.
      const [head = own] = version ? own.split(version) : [];
      const isOwn = (start: string): boolean =>
        start === own || (head !== own && start.startsWith(head) && /^\d/.test(start.slice(head.length)));
      const exact = this.within([folder], (start) => start === own);
      return exact.size > 0 ? exact : this.within([folder], isOwn);
    }
    const found = this.within([folder], () => true);
    if (found.size > 0) return found;
    // Its architecture has changed, and with that its folder.
    const top = posix.dirname(posix.dirname(folder));
    const others = this.names(top).map((architecture) => `${top}/${architecture}/${name}`);
    return this.within(others, () => true);
  }

  private within(folders: readonly string[], isOwn: (start: string) => boolean): Map<string, Stamp[]> {
    const found = new Map<string, Stamp[]>();
    for (const folder of folders) {
      for (const name of this.names(folder)) {
        const [, start, task = "", kind, hash = ""] = STAMP.exec(name) ?? [];
        if (start === undefined || !isOwn(start)) continue;
        const path = `${this.workspace.tree.identify(folder)}/${name}`;
        const timeMs = quietly(() => fs.statSync(toHostPath(path)).mtimeMs) ?? 0;
        append(found, task, { path, hash, timeMs, hasData: kind === ".sigdata" });
      }
    }
    for (const stamps of found.values()) stamps.sort((a, b) => b.timeMs - a.timeMs);
    return found;
  }

  private names(folder: string): readonly string[] {
    return this.workspace.tree.files.list(folder) ?? [];
  }
}

function quietly<Result>(access: () => Result): Result | undefined {
  try {
    return access();
  } catch {
    return undefined;
  }
}
