/** The disk as it was at a git revision: the real one, but for the files that differ. Nothing is written. */
import { posix } from "node:path";
import type { FileDetails } from "../../host/files";
import { ancestors } from "../../host/paths";
import { Disk, type EntryKind } from "../disk";

/** By canonical path: what a file held, the target of a symbolic link, or null where there was nothing. */
export type EarlierFiles = ReadonlyMap<string, Uint8Array | string | null>;

export class EarlierDisk extends Disk {
  /** By folder: the names in it that were something else, or nothing. */
  private readonly differing = new Map<string, Map<string, EntryKind | undefined>>();
  private readonly listings = new Map<string, ReadonlyMap<string, EntryKind> | undefined>();

  constructor(private readonly earlier: EarlierFiles) {
    super();
    const note = (path: string, kind: EntryKind | undefined): void => {
      const folder = posix.dirname(path);
      const names = this.differing.get(folder) ?? new Map<string, EntryKind | undefined>();
      this.differing.set(folder, names.set(posix.basename(path), kind));
    };
    for (const [path, content] of earlier) if (content === null) note(path, undefined);
    for (const [path, content] of earlier) {
      if (content === null) continue;
      note(path, typeof content === "string" ? "link" : "file");
      for (const folder of ancestors(path).slice(1, -1)) note(folder, "directory");
    }
  }

  override entries(folder: string): ReadonlyMap<string, EntryKind> | undefined {
    const differing = this.differing.get(folder);
    if (!differing) return super.entries(folder);
    if (this.listings.has(folder)) return this.listings.get(folder);
    const entries = new Map(super.entries(folder));
    for (const [name, kind] of differing) {
      if (kind) entries.set(name, kind);
      else entries.delete(name);
    }
    this.listings.set(folder, entries);
    return entries;
  }

  override link(path: string): string | undefined {
    const content = this.earlier.get(path);
    return content === undefined ? super.link(path) : typeof content === "string" ? content : undefined;
  }

  override details(path: string): FileDetails | undefined {
    if (!this.earlier.has(path)) return super.details(path);
    const bytes = this.bytes(path);
    return bytes && { size: bytes.length, mode: super.details(path)?.mode ?? 0o644, modifiedMs: 0 };
  }

  override bytes(path: string): Buffer | undefined {
    const content = this.earlier.get(path);
    if (content === undefined) return super.bytes(path);
    return content instanceof Uint8Array ? Buffer.from(content.buffer, content.byteOffset, content.length) : undefined;
  }
}
