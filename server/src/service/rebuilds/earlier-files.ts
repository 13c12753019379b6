/** Finds how the layers' files differed at a git revision, without touching the work tree. */
import { createHash } from "node:crypto";
import fs from "node:fs";
import { posix } from "node:path";
import { setImmediate as pause } from "node:timers/promises";
import { ancestors, isWithin, toHostPath } from "../../host/paths";
import type { BuildFolders } from "../../queries/rebuilds/folders";
import { UsageError } from "../../workspace/settings";
import type { EarlierFiles } from "../../workspace/signatures/earlier-disk";
import { Repository, type TreeEntry } from "./git";

export interface Earlier {
  files: EarlierFiles;
  /** By repository: the commit that it was read at. */
  commits: Map<string, string>;
  /** The layers that are taken as they are now. */
  unread: string[];
}

const FILES_PER_SLICE = 200;
/** A file saved twice within one tick of the file system's clock keeps its stamp, so a young stamp proves nothing. */
const SETTLED_MS = 2000;

/** It remembers which files were as git has them, so that it is quick when asked again. */
export class EarlierFinder {
  private readonly same = new Map<string, string>();
  private readonly added = new Set<string>();
  private readonly trees = new Map<string, { commit: string; entries: Map<string, TreeEntry> }>();

  /**
   * Each repository that knows `revision` is read at it. But a name such as `HEAD~1` means another thing in each, so
   * from within one of them, `here`, only that one is. Throws `UsageError`.
   */
  async find(folders: BuildFolders, revision: string, here?: string): Promise<Earlier> {
    const inputs = [...folders.layers, ...folders.others];
    const roots = [...new Set(inputs.flatMap((folder) => rootOf(folder) ?? []))].sort();
    const inLayer = here !== undefined && revision !== "HEAD" && !isWithin(folders.buildDir, here);
    const own = roots.find((root) => inLayer && root === rootOf(here));
    const files = new Map<string, Uint8Array | string | null>();
    const commits = new Map<string, string>();
    const read = new Set<string>();
    for (const root of roots) {
      const repository = new Repository(root);
      const pinned = await pinnedCommit(root, commits);
      const wanted = pinned ?? (own === undefined || own === root ? revision : undefined);
      const commit = wanted === undefined ? undefined : await repository.commit(wanted);
      if (commit === undefined) {
        if (pinned !== undefined)
          throw new UsageError(`The submodule ${root} lacks the commit ${pinned}. Fetch it first.`);
        continue;
      }
      commits.set(root, commit);
      const layers = folders.layers.filter((layer) => rootOf(layer) === root);
      for (const layer of await this.compare(repository, commit, { ...folders, layers }, files)) read.add(layer);
    }
    return { files, commits, unread: folders.layers.filter((layer) => !read.has(layer)) };
  }

  /** Whether a change to this file shows in what `find` gives, or has shown. */
  knows(path: string): boolean {
    return (
      this.added.has(path) || [...this.trees].some(([root, { entries }]) => entries.has(posix.relative(root, path)))
    );
  }

  /** Adds what differs to `files`. Gives the layers that git knows of: a repository may only happen to lie above one. */
  private async compare(
    repository: Repository,
    commit: string,
    { layers, buildDir }: BuildFolders,
    files: Map<string, Uint8Array | string | null>,
  ): Promise<string[]> {
    const { root } = repository;
    const kept = this.trees.get(root);
    const entries = kept?.commit === commit ? kept.entries : await repository.tree(commit);
    this.trees.set(root, { commit, entries });
    const tracked = new Set(await repository.tracked());
    const known = layers.filter((layer) => {
      const mark = posix.relative(root, `${layer}/conf/layer.conf`);
      return entries.has(mark) || tracked.has(mark);
    });
    const untracked = known.length > 0 ? await repository.untracked(known.map((one) => posix.relative(root, one))) : [];
    const inBuild = (path: string): boolean =>
      isWithin(buildDir, path) && !known.some((layer) => isWithin(buildDir, layer) && isWithin(layer, path));
    for (const name of [...tracked, ...untracked].filter((each) => !entries.has(each))) {
      const path = posix.join(root, name);
      const isNew = tracked.has(name) || !(inBuild(path) || name.includes("__pycache__/"));
      // A folder in these lists is another repository.
      if (isNew && stat(path)?.isDirectory() === false) {
        files.set(path, null);
        this.added.add(path);
      }
    }

    const differing: [string, TreeEntry][] = [];
    let count = 0;
    for (const [name, entry] of entries) {
      if (!this.isSame(`${root}/${name}`, entry)) differing.push([`${root}/${name}`, entry]);
      if (++count % FILES_PER_SLICE === 0) await pause();
    }
    const contents = await repository.contents(differing.map(([, { id }]) => id));
    differing.forEach(([path, { id, isLink }], index) => {
      const bytes = contents[index] as Uint8Array;
      if (isLink) files.set(path, Buffer.from(bytes).toString());
      else if (isPointerTo(bytes, contentOf(path))) this.remember(path, id);
      else files.set(path, bytes);
    });
    return known;
  }

  private isSame(path: string, { id }: TreeEntry): boolean {
    if (this.same.get(path) === stampOf(path, id)) return true;
    const bytes = contentOf(path);
    const hash = bytes && createHash(id.length > 40 ? "sha256" : "sha1").update(`blob ${bytes.length}\0`);
    const isSame = bytes !== undefined && hash?.update(bytes).digest("hex") === id;
    if (isSame) this.remember(path, id);
    return isSame;
  }

  private remember(path: string, id: string): void {
    if (Date.now() - (stat(path)?.ctimeMs ?? Infinity) > SETTLED_MS) this.same.set(path, stampOf(path, id));
  }
}

/** The commit that an outer repository, read already, names for this one as its submodule. */
async function pinnedCommit(root: string, commits: ReadonlyMap<string, string>): Promise<string | undefined> {
  const outer = rootOf(posix.dirname(root)) ?? "";
  const commit = commits.get(outer);
  return commit && new Repository(outer).submodule(commit, posix.relative(outer, root));
}

function rootOf(folder: string): string | undefined {
  const isRoot = (above: string): boolean =>
    stat(`${above}/.git/HEAD`) !== undefined || !!stat(`${above}/.git`)?.isFile();
  return ancestors(folder).find(isRoot);
}

/** With Git LFS, the repository holds only a file's checksum. */
function isPointerTo(stored: Uint8Array, present: Buffer | undefined): boolean {
  if (!present) return false;
  const pointer = Buffer.from(stored.subarray(0, 200)).toString("latin1");
  const large = /^version https:\/\/git-lfs\S+\noid sha256:(\w+)/.exec(pointer)?.[1];
  return large !== undefined && large === createHash("sha256").update(present).digest("hex");
}

function contentOf(path: string): Buffer | undefined {
  const stats = stat(path);
  try {
    if (stats?.isSymbolicLink()) return fs.readlinkSync(toHostPath(path), "buffer");
    return stats?.isFile() ? fs.readFileSync(toHostPath(path)) : undefined;
  } catch {
    return undefined;
  }
}

function stampOf(path: string, id: string): string {
  const stats = stat(path);
  return stats ? `${id} ${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : "absent";
}

function stat(path: string): fs.Stats | undefined {
  try {
    return fs.lstatSync(toHostPath(path), { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}
