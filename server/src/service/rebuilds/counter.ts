/**
 * Counts for an editor what the unsaved and uncommitted changes rebuild. One worker follows the files as they are.
 * Another hashes them as git has them, and ends when it has. Both wait while the user types.
 */
import fs from "node:fs";
import { posix } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fromHostPath, isWithin, toHostPath } from "../../host/paths";
import { decodeText } from "../../host/text";
import type { Rebuilds } from "../../queries/rebuilds/causes";
import type { BuildFolders } from "../../queries/rebuilds/folders";
import { UsageError } from "../../workspace/settings";
import type { EarlierFiles } from "../../workspace/signatures/earlier-disk";
import { inTurn, type Progress } from "../background-indexer";
import type { Service } from "../service";
import { EarlierFinder, type Earlier } from "./earlier-files";
import { signTargets } from "./signing";
import { YieldingPool } from "./yielding-pool";

export type Counted =
  /** `uncounted`: there are changes, but no target. `comments`: they cannot change a hash. */
  | { state: "unchanged" | "uncounted" | "comments" }
  | { state: "failed"; message: string }
  | { state: "counted"; found: Rebuilds };

type Scan = Earlier & { folders: BuildFolders; time: number };

const QUIET_MS = 250;
/** Local files are no documents of ours, so nothing may tell us that one has been saved. */
const RESCAN_MS = 5000;
/** So few recipes are done before their progress could be read. */
const FEW = 5;
const IDLE_MS = 600_000;

export class RebuildCounter {
  private readonly finder = new EarlierFinder();
  private readonly idle = setTimeout(() => void this.close(), IDLE_MS).unref();
  private queue: Promise<unknown> = Promise.resolve();
  private round = new AbortController();
  private lastEdit = -Infinity;
  private scan: Scan | undefined;
  /** What has changed on the disk since the baseline was last known to hold. */
  private readonly touched = new Set<string>();
  private baseline: { key: string; bytes: Uint8Array; earlier: EarlierFiles } | undefined;
  private present: { key: string; pool: YieldingPool } | undefined;
  private earlierPool: YieldingPool | undefined;
  private last: { key: string; counted: Counted } | undefined;

  constructor(
    private readonly service: Service,
    private readonly progress: () => Progress,
  ) {}

  noteEdit(): void {
    this.lastEdit = performance.now();
    this.round.abort(new Superseded());
    this.round = new AbortController();
  }

  /** Without paths, it only has git looked at again. */
  noteDiskChange(paths: readonly string[] = []): void {
    for (const path of paths) this.touched.add(path);
    this.scan = undefined;
  }

  /** For the files as they are when it is done: an edit meanwhile starts it again, with all that still holds. */
  count(target: string | undefined): Promise<Counted> {
    const counted = this.queue.then(async (): Promise<Counted> => {
      for (;;) {
        const progress = this.progress();
        try {
          await this.quiet();
          return await this.attempt(target, progress, this.round.signal);
        } catch (error) {
          if (error instanceof UsageError) return { state: "failed", message: error.message };
          if (!(error instanceof Superseded)) throw error;
        } finally {
          progress.end();
          this.idle.refresh();
        }
      }
    });
    this.queue = counted.catch(() => undefined);
    return counted;
  }

  /** It can be used again, and then starts from the caches. */
  async close(): Promise<void> {
    const pools = [this.present?.pool, this.earlierPool];
    this.present = this.baseline = this.last = undefined;
    await Promise.all(pools.flatMap((pool) => pool?.close() ?? []));
  }

  private async attempt(target: string | undefined, progress: Progress, signal: AbortSignal): Promise<Counted> {
    const { root, settings, buffers } = this.service;
    if (settings.pythonOff !== undefined) return { state: "unchanged" };
    // Without a target, typing costs no look at git.
    if (target === undefined && unsavedFiles(buffers).size > 0) return { state: "uncounted" };
    const { files, commits, folders } = await this.scanned();
    const unsaved = unsavedFiles(buffers);
    const earlier = new Map([...[...unsaved].map(([path, { saved }]) => [path, saved] as const), ...files]);
    if (earlier.size === 0) return { state: "unchanged" };
    if (target === undefined) return { state: "uncounted" };
    if (await this.service.request("onlyCommentsDiffer", { earlier }, { background: true }))
      return { state: "comments" };

    const question = { targets: target.split(/\s+/).filter(Boolean) };
    const report = (work: string, done: number, total: number): void => {
      this.idle.refresh();
      if (total > FEW) progress.report(done, total, work);
    };
    const setUp = JSON.stringify({ ...settings, section: 0 });
    if (this.present && this.present.key !== setUp) await this.close();
    const moved = this.present ? await this.follow(this.present.pool.first, unsaved) : [];
    const key = JSON.stringify([setUp, target, [...commits]]);
    if (this.baseline?.key !== key || this.isOutdated(this.baseline.earlier, earlier, folders)) {
      this.baseline = this.last = undefined;
      this.touched.clear();
      const bytes = await inTurn(async () => {
        const pool = (this.earlierPool = new YieldingPool(root, { ...settings, earlier: files }));
        pool.wait = () => this.quiet();
        try {
          await signTargets(pool, question, report);
          return await pool.first.request("packSnapshot", question);
        } finally {
          this.earlierPool = undefined;
          await pool.close();
        }
      });
      this.baseline = { key, bytes, earlier };
    }
    this.baseline.earlier = earlier;
    const { bytes } = this.baseline;
    const texts = JSON.stringify([...unsaved].map(([path, { text }]) => [path, text]));
    if (this.last?.key === texts && moved.length === 0) return this.last.counted;

    this.last = undefined;
    signal.throwIfAborted();
    if (!this.present) {
      this.present = { key: setUp, pool: new YieldingPool(root, settings) };
      await this.follow(this.present.pool.first, unsaved);
    }
    const { pool } = this.present;
    pool.wait = () => Promise.resolve(signal.throwIfAborted());
    await signTargets(pool, question, report);
    signal.throwIfAborted();
    const found = await pool.first.request("rebuilds", { ...question, baseline: bytes, earlier }, { signal });
    this.last = { key: texts, counted: { state: "counted", found } };
    return this.last.counted;
  }

  private async scanned(): Promise<Scan> {
    if (this.scan && performance.now() - this.scan.time < RESCAN_MS) return this.scan;
    const folders = await this.service.request("buildFolders", undefined, { background: true });
    // Without git, the saved files are the baseline.
    const earlier = await this.finder.find(folders, "HEAD").catch((error: unknown): Earlier => {
      if (!(error instanceof UsageError)) throw error;
      return { files: new Map(), commits: new Map(), unread: [] };
    });
    return (this.scan = { ...earlier, folders, time: performance.now() });
  }

  /** Brings the worker's files up to date. Gives those that have changed on the disk. */
  private async follow(worker: Service, unsaved: ReadonlyMap<string, Unsaved>): Promise<string[]> {
    for (const path of new Set([...worker.buffers.keys(), ...unsaved.keys()])) {
      const text = unsaved.get(path)?.text;
      if (worker.buffers.get(path) !== text) worker.edit(path, text);
    }
    const moved = await worker.request("refreshFiles", undefined);
    for (const path of moved) this.touched.add(path);
    return moved;
  }

  /** Saving a file that git has leaves the baseline as it is. Saving another, such as local.conf, moves it. */
  private isOutdated(before: EarlierFiles, now: EarlierFiles, { buildDir, layers }: BuildFolders): boolean {
    const isOutput = (path: string): boolean =>
      isWithin(buildDir, path) && ![`${buildDir}/conf`, ...layers].some((input) => isWithin(input, path));
    const touched = [...this.touched].filter(
      (path) =>
        !/\/(?:\.|__pycache__)/.test(path.slice(posix.dirname(buildDir).length)) &&
        !isOutput(path) &&
        !this.finder.knows(path) &&
        !isFolder(path),
    );
    this.touched.clear();
    return (
      touched.length > 0 || [...now].some(([path, content]) => before.has(path) && !same(before.get(path), content))
    );
  }

  private async quiet(): Promise<void> {
    for (let left; (left = this.lastEdit + QUIET_MS - performance.now()) > 0;) await sleep(left);
  }
}

class Superseded extends Error {}

interface Unsaved {
  text: string;
  saved: Uint8Array | null;
}

/** By canonical path: the open files whose text is not the disk's. */
function unsavedFiles(buffers: ReadonlyMap<string, string>): Map<string, Unsaved> {
  const found = new Map<string, Unsaved>();
  for (const [path, text] of buffers) {
    try {
      const real = fs.realpathSync(toHostPath(path));
      const saved = new Uint8Array(fs.readFileSync(real));
      if (decodeText(saved).text !== text.replace(/^\ufeff/, "")) found.set(fromHostPath(real), { text, saved });
    } catch {
      found.set(path, { text, saved: null });
    }
  }
  return found;
}

function isFolder(path: string): boolean {
  return fs.existsSync(`${toHostPath(path)}/.`);
}

function same(a: Uint8Array | string | null | undefined, b: Uint8Array | string | null): boolean {
  return a instanceof Uint8Array && b instanceof Uint8Array ? Buffer.compare(a, b) === 0 : a === b;
}
