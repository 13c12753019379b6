/** The files as the user has them just now: unsaved buffers over the disk. Each view of it records what it read. */
import { posix } from "node:path";
import type { Sources } from "../evaluate/results";
import { BoundedMap } from "../host/bounded-map";
import { UnreadableFile } from "../host/files";
import { ancestors, isWithin } from "../host/paths";
import { decodeText, type DecodedText } from "../host/text";
import { hasKasExtension } from "../syntax/kas-files";
import { readSource, type SourceFile } from "../syntax/reader";
import { Disk, type Change } from "./disk";
import { readKasFile } from "./setup/kas/file";

export type { Change };

/** What one result depends on. */
export class Reads {
  readonly presence = new Set<string>();
  readonly content = new Set<string>();
  readonly listing = new Set<string>();

  touchedBy(changes: readonly Change[]): boolean {
    return changes.some(({ path, aspect }) => this[aspect].has(path));
  }
}

/** All that was read through any view for a while, and the words that `filesMentioning` was asked for. */
export interface Recording {
  reads: Reads;
  words: Set<string>;
}

interface Resolved {
  /** Canonical. For something missing, the first part of it that is missing. */
  path: string;
  kind: "file" | "directory" | undefined;
  /** The symbolic links on the way. */
  links: readonly string[];
}

const ROOT: Resolved = { path: "/", kind: "directory", links: [] };
const MOST_LINKS = 40;

export class FileTree {
  /** For reads whose results are not kept. */
  readonly files: Sources = this.view(undefined);
  /** For the reads of a cache's own bookkeeping. */
  readonly unrecorded: Sources = this.view(undefined, false);
  recording: Recording | undefined;
  /** Grows with each change on the disk. */
  diskRevision = 0;
  private readonly buffers = new Map<string, string>();
  private readonly sources = new Map<string, SourceFile>();
  private readonly resolved = new BoundedMap<string, Resolved>(60_000);
  private mounts: readonly [from: string, to: string][] = [];
  private planned: string | undefined;

  constructor(private readonly disk = new Disk()) {}

  view(reads: Reads | undefined, recorded = true): Sources {
    const note = (aspect: Change["aspect"], path: string): void => {
      reads?.[aspect].add(path);
      if (recorded) this.recording?.reads[aspect].add(path);
    };
    const find = (path: string): Resolved => {
      const found = this.resolve(path);
      note("presence", found.path);
      for (const link of found.links) note("presence", link);
      return found;
    };
    const open = (path: string, kind: "file" | "directory"): string | undefined => {
      const found = find(path);
      if (found.kind !== kind) return undefined;
      note(kind === "file" ? "content" : "listing", found.path);
      return found.path;
    };
    const ifFile = <Result>(path: string, read: (file: string) => Result): Result | undefined => {
      const file = open(path, "file");
      return file === undefined ? undefined : read(file);
    };
    return {
      kind: (path) => find(path).kind,
      canonical: (path) => (find(path).kind ? this.resolve(path).path : undefined),
      link: (path) => {
        find(path);
        const [folder, name] = [find(posix.dirname(path)), posix.basename(path)];
        const isLink = folder.kind === "directory" && this.disk.entry(folder.path, name) === "link";
        return isLink ? this.disk.link(posix.join(folder.path, name)) : undefined;
      },
      details: (path) => this.disk.details(open(path, "file") ?? this.resolve(path).path),
      list: (path) => {
        const folder = open(path, "directory");
        if (folder === undefined) return undefined;
        const unsaved = [...this.buffers.keys()].filter((file) => posix.dirname(file) === folder);
        return [
          ...new Set([...(this.disk.entries(folder)?.keys() ?? []), ...unsaved.map((file) => posix.basename(file))]),
        ].sort();
      },
      bytes: (path) =>
        ifFile(path, (file) => {
          const buffer = this.buffers.get(file);
          return buffer === undefined ? this.disk.bytes(file) : Buffer.from(buffer);
        }),
      source: (path) => ifFile(path, (file) => this.source(file)),
    };
  }

  /** The canonical path of a file that may not have been saved yet. */
  identify(path: string): string {
    const folder = (): string => this.files.canonical(posix.dirname(path)) ?? posix.dirname(path);
    return this.files.canonical(path) ?? posix.join(folder(), posix.basename(path));
  }

  openFiles(): string[] {
    return [...this.buffers.keys()];
  }

  /** The source that evaluations so far have seen, if any has read it. */
  parsedSource(file: string): SourceFile | undefined {
    return this.sources.get(file);
  }

  /** Sets, or with `undefined` closes, the buffer of a canonical path. Pass the changes on to `forget`. */
  setBuffer(file: string, text: string | undefined): Change[] {
    const before = this.decoded(file, false)?.text;
    if (text === undefined) this.buffers.delete(file);
    else this.buffers.set(file, text);
    const after = this.decoded(file, false)?.text;
    if (before === after) return [];
    if (before !== undefined && after !== undefined) return [{ path: file, aspect: "content" }];
    return [
      { path: file, aspect: "presence" },
      { path: posix.dirname(file), aspect: "listing" },
    ];
  }

  /** Makes folders of another machine, such as a container, appear where that machine's files name them. */
  setMounts(mounts: readonly [from: string, to: string][]): void {
    this.mounts = mounts.toSorted(([a], [b]) => b.length - a.length);
    this.resolved.clear();
  }

  /** Makes a folder that kas would create appear, empty, so that paths such as `build/../layer` lead somewhere. */
  setPlannedFolder(folder: string | undefined): void {
    this.planned = undefined;
    this.resolved.clear();
    const standing = ancestors(folder ?? "/").find((above) => this.files.kind(above)) ?? "/";
    this.planned = folder && posix.join(this.files.canonical(standing) ?? standing, posix.relative(standing, folder));
    this.resolved.clear();
  }

  knownPaths(): string[] {
    return this.disk.knownPaths();
  }

  /** What has changed on the disk at these canonical paths. Pass it on to `forget`. */
  refresh(paths: readonly string[]): Change[] {
    const changes = paths.flatMap((path) => this.disk.refresh(path));
    if (changes.length > 0) this.diskRevision++;
    return changes.filter(({ path, aspect }) => {
      if (aspect !== "content" || !this.buffers.has(path)) return true;
      // Saving a buffer changes nothing, unless it was saved in another encoding.
      return this.sources.get(path)?.encoding !== this.decoded(path, false)?.encoding;
    });
  }

  forget(changes: readonly Change[]): void {
    for (const { path } of changes) this.sources.delete(path);
    if (changes.some(({ aspect }) => aspect === "presence")) this.resolved.clear();
  }

  private source(file: string): SourceFile | undefined {
    let source = this.sources.get(file);
    if (source) return source;
    const decoded = this.decoded(file, true);
    if (!decoded) return undefined;
    source = hasKasExtension(file) ? readKasFile(file, decoded) : readSource(file, decoded.text, decoded.encoding);
    this.sources.set(file, source);
    return source;
  }

  private decoded(file: string, mustRead: boolean): DecodedText | undefined {
    const buffer = this.buffers.get(file);
    let saved: DecodedText | undefined;
    try {
      const bytes = this.disk.bytes(file);
      saved = bytes && decodeText(bytes);
    } catch (error) {
      if (!(error instanceof UnreadableFile) || (mustRead && buffer === undefined)) throw error;
    }
    if (buffer === undefined) return saved;
    if (buffer.startsWith("\ufeff")) return { text: buffer.slice(1), encoding: "utf-8-bom" };
    return { text: buffer, encoding: saved?.encoding ?? "utf-8" };
  }

  private unwritten(path: string): Resolved["kind"] {
    if (this.buffers.has(path)) return "file";
    return this.planned !== undefined && isWithin(path, this.planned) ? "directory" : undefined;
  }

  private resolve(path: string, depth = 0): Resolved {
    if (path === "/" || path === "") return ROOT;
    return this.resolved.get(path) ?? this.resolved.set(path, this.resolveAfresh(path, depth));
  }

  private resolveAfresh(path: string, depth: number): Resolved {
    const nowhere = { path, kind: undefined, links: [] };
    if (!path.startsWith("/") || path.length > 4096 || depth > MOST_LINKS) return nowhere;
    const mount = this.mounts.find(([from, to]) => from === path && !isWithin(from, to));
    if (mount) return this.resolve(mount[1], depth + 1);

    const slash = path.lastIndexOf("/");
    const folder = this.resolve(path.slice(0, slash), depth);
    const name = path.slice(slash + 1);
    if (folder.kind !== "directory") return { ...folder, kind: undefined };
    if (name === "" || name === ".") return folder;
    if (name === "..") return { ...folder, path: posix.dirname(folder.path) };

    const full = folder.path === "/" ? `/${name}` : `${folder.path}/${name}`;
    const kind = this.disk.entry(folder.path, name) ?? this.unwritten(full);
    if (kind !== "link") return { path: full, kind, links: folder.links };
    const target = this.disk.link(full) ?? "";
    const followed = this.resolve(target.startsWith("/") ? target : `${folder.path}/${target}`, depth + 1);
    return { ...followed, links: [...folder.links, full, ...followed.links] };
  }
}
