/** Makes the recipe index for an editor: in a worker of its own, once the user pauses, and again after changes. */
import type { HandedIndex } from "../workspace/index/handed-index";
import { UsageError, type Settings } from "../workspace/settings";
import { updateIndex } from "./indexing";
import { Pool } from "./pool";
import type { Service } from "./service";

export interface Progress {
  /** `work` names the part of it that is counted, where it has several. */
  report: (done: number, total: number, work?: string) => void;
  end: () => void;
}

export interface IndexerHost {
  /** False once the service's folder has been closed. */
  isOpen: () => boolean;
  progress: () => Progress;
  /** The service has another index, or knows that its own is outdated. */
  handed: () => void;
  failed: (error: Error) => void;
}

const IDLE_MS = 2000;
const METADATA = /\.(?:bb|bbappend|bbclass|inc|conf|py)$/;

/** Folders take turns: they often share a build, and the second then finds the first one's cache. */
let turn: Promise<unknown> = Promise.resolve();

/** Runs a pass over the recipes once the others have ended. */
export function inTurn<Result>(pass: () => Promise<Result>): Promise<Result> {
  const result = turn.then(pass);
  turn = result.catch(() => undefined);
  return result;
}

export class BackgroundIndexer {
  private readonly timer = setTimeout(() => void inTurn(() => this.run()), IDLE_MS).unref();
  private wanted = true;
  private settings: string;
  private index: HandedIndex | undefined;
  private files = new Set<string>();
  private listing: string | undefined;
  private pool: Pool | undefined;

  constructor(
    private readonly service: Service,
    private readonly host: IndexerHost,
  ) {
    this.settings = relevant(service.settings);
    service.on("changed", (paths) => void this.noteDiskChange(paths));
    service.on("replaced", () => this.watch());
  }

  /** Puts off the start, and follows the settings. */
  noteActivity(): void {
    const settings = relevant(this.service.settings);
    if (settings !== this.settings) {
      this.settings = settings;
      this.wanted = true;
      void this.stop();
      this.hand(undefined);
    }
    if (this.wanted) this.timer.refresh();
  }

  /** Files that the index may rest on have changed. */
  outdate(): void {
    this.wanted = true;
    this.timer.refresh();
    if (this.index && !this.index.outdated) this.hand({ ...this.index, outdated: true });
  }

  private async noteDiskChange(paths: string[]): Promise<void> {
    if (paths.some((path) => this.files.has(path) || METADATA.test(path))) return this.outdate();
    // A new folder shows only in what BBFILES selects. A running build changes much that does not matter.
    if (this.listing !== undefined && this.listing !== (await this.readListing())) this.outdate();
  }

  private async run(): Promise<void> {
    const { service, host } = this;
    if (!this.wanted || !host.isOpen() || service.settings.section.index === false) return;
    this.wanted = false;
    // It waits behind everything that the user has asked for.
    this.listing = await this.readListing();
    if (this.listing === undefined || this.settings !== relevant(service.settings)) return;
    const pool = (this.pool = new Pool(service.root, service.settings, 1));
    const progress = host.progress();
    try {
      await pool.first.request("lowerPriority", undefined);
      await updateIndex(pool, (done, total) => (host.isOpen() ? progress.report(done, total) : void this.stop()));
      const { index, files } = await pool.first.request("packIndex", undefined);
      if (this.pool !== pool) return;
      this.files = new Set(files);
      this.hand({ ...index, outdated: this.wanted });
      this.watch();
    } catch (error) {
      if (this.pool === pool && !(error instanceof UsageError)) host.failed(error as Error);
    } finally {
      progress.end();
      await this.stop();
    }
  }

  /** Undefined where there can be no index. The user hears of a wrong set-up from the other features. */
  private readListing(): Promise<string | undefined> {
    return this.service.request("listingDigest", undefined, { background: true }).catch(() => undefined);
  }

  private watch(): void {
    if (!this.index) return;
    void this.readListing();
    this.service.request("watchFiles", { files: [...this.files] }, { background: true }).catch(() => undefined);
  }

  private hand(index: HandedIndex | undefined): void {
    if (index === this.index) return;
    this.service.handIndex((this.index = index));
    this.host.handed();
  }

  private async stop(): Promise<void> {
    const { pool } = this;
    this.pool = undefined;
    await pool?.close();
  }
}

function relevant({ section, ...settings }: Settings): string {
  return JSON.stringify([settings, section.index === false]);
}
