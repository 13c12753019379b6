/**
 * A cache of the real disk that can tell what has changed since. It polls what was read: editors' file watchers miss
 * layers outside the workspace, and run out of handles in a Yocto tree.
 */
import fs from "node:fs";
import { posix } from "node:path";
import { UnreadableFile, type FileDetails } from "../host/files";
import { limits } from "../host/limits";
import { fromHostPath, isKernelFile, toHostPath } from "../host/paths";

export type EntryKind = "file" | "directory" | "link";

/** What changed at a canonical path: whether it is there, what it holds, or, for a folder, its names. */
export interface Change {
  path: string;
  aspect: "presence" | "content" | "listing";
}

interface Cached {
  stamp: string;
}

/** A file saved twice within one tick of the file system's clock keeps its stamp, so a young stamp proves nothing. */
const SETTLED_MS = 2000;
const MOST_CACHED_BYTES = 1024 * 1024;

export class Disk {
  private readonly folders = new Map<string, Cached & { entries: Map<string, EntryKind> | undefined }>();
  private readonly files = new Map<string, Cached & { details: FileDetails; bytes?: Buffer }>();
  private readonly links = new Map<string, string | undefined>();

  /** What the canonical folder holds under `name`. */
  entry(folder: string, name: string): EntryKind | undefined {
    const entries = this.entries(folder);
    // A folder may be passable without being readable.
    return entries ? entries.get(name) : kindOf(quietly(() => fs.lstatSync(toHostPath(posix.join(folder, name)))));
  }

  entries(folder: string): ReadonlyMap<string, EntryKind> | undefined {
    return (this.folders.get(folder) ?? this.readFolder(folder)).entries;
  }

  link(path: string): string | undefined {
    if (!this.links.has(path)) this.links.set(path, readLink(path));
    return this.links.get(path);
  }

  details(path: string): FileDetails | undefined {
    return (this.files.get(path) ?? this.readDetails(path))?.details;
  }

  bytes(path: string): Buffer | undefined {
    const file = this.files.get(path) ?? this.readDetails(path);
    if (!file || file.bytes) return file?.bytes;
    if (file.details.size > limits.fileBytes) {
      throw new UnreadableFile(`${path} is larger than the limit of ${limits.fileBytes / 2 ** 20} MB.`);
    }
    try {
      const bytes = fs.readFileSync(toHostPath(path));
      if (bytes.length <= MOST_CACHED_BYTES) file.bytes = bytes;
      return bytes;
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "ENOENT") return undefined;
      throw new UnreadableFile(`${path} cannot be read (${code ?? "unknown error"}).`);
    }
  }

  /** Every path of which something is cached. */
  knownPaths(): string[] {
    return [...this.files.keys(), ...this.links.keys(), ...this.folders.keys()].filter((path) => !isKernelFile(path));
  }

  /** Looks at one path again. */
  refresh(path: string): Change[] {
    return [...this.refreshFolder(path), ...this.refreshFile(path), ...this.refreshLink(path)];
  }

  private refreshFolder(path: string): Change[] {
    const old = this.folders.get(path);
    if (!old || (old.stamp !== "" && old.stamp === stampOf(stat(path)))) return [];
    const { entries } = this.readFolder(path);
    const names = new Set([...(old.entries?.keys() ?? []), ...(entries?.keys() ?? [])]);
    const changed = [...names].filter((name) => old.entries?.get(name) !== entries?.get(name));
    const changes = changed.map((name): Change => ({ path: posix.join(path, name), aspect: "presence" }));
    return changes.length > 0 ? [...changes, { path, aspect: "listing" }] : [];
  }

  private refreshFile(path: string): Change[] {
    const old = this.files.get(path);
    if (!old || (old.stamp !== "" && old.stamp === stampOf(stat(path)))) return [];
    this.files.delete(path);
    const fresh = this.readDetails(path);
    const same = old.bytes
      ? quietly(() => this.bytes(path))?.equals(old.bytes)
      : JSON.stringify(old.details) === JSON.stringify(fresh?.details);
    return same ? [] : [{ path, aspect: "content" }];
  }

  private refreshLink(path: string): Change[] {
    if (!this.links.has(path) || this.links.get(path) === readLink(path)) return [];
    this.links.delete(path);
    return [{ path, aspect: "presence" }];
  }

  private readFolder(path: string): Cached & { entries: Map<string, EntryKind> | undefined } {
    const stamp = stampOf(stat(path));
    const listed = quietly(() => fs.readdirSync(toHostPath(path), { withFileTypes: true }));
    const entries = listed && new Map<string, EntryKind>();
    for (const entry of listed ?? []) {
      const kind = kindOf(entry);
      if (kind) entries?.set(entry.name, kind);
    }
    // On Windows, the root and /unc are ours: the drives and hosts below them cannot be listed.
    const folder = { stamp, entries: process.platform === "win32" && path === "/" ? undefined : entries };
    this.folders.set(path, folder);
    return folder;
  }

  private readDetails(path: string): (Cached & { details: FileDetails; bytes?: Buffer }) | undefined {
    const stats = stat(path);
    if (!stats) return undefined;
    // A folder's time and size change with its names, which are watched by themselves.
    const [size, modifiedMs] = stats.isDirectory() ? [0, 0] : [stats.size, stats.mtimeMs];
    const file = { stamp: stampOf(stats), details: { size, mode: stats.mode & 0o777, modifiedMs } };
    this.files.set(path, file);
    return file;
  }
}

/** Devices, pipes and sockets count as absent: reading one might never end. */
function kindOf(entry: fs.Dirent | fs.Stats | undefined): EntryKind | undefined {
  if (entry?.isSymbolicLink()) return "link";
  return entry?.isDirectory() ? "directory" : entry?.isFile() ? "file" : undefined;
}

function stat(path: string): fs.Stats | undefined {
  return quietly(() => fs.statSync(toHostPath(path), { throwIfNoEntry: false }));
}

function readLink(path: string): string | undefined {
  const target = quietly(() => fs.readlinkSync(toHostPath(path)));
  if (process.platform !== "win32" || target === undefined) return target;
  return /^[a-z]:/i.test(target) ? fromHostPath(target) : target.replaceAll("\\", "/");
}

function stampOf(stats: fs.Stats | undefined): string {
  if (!stats) return "absent";
  return Math.abs(Date.now() - stats.ctimeMs) < SETTLED_MS
    ? ""
    : `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
}

function quietly<Result>(access: () => Result): Result | undefined {
  try {
    return access();
  } catch {
    return undefined;
  }
}
