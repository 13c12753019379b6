/** The files as Python sees them: the host's, read-only, under a layer in memory that takes every write. */
import { posix } from "node:path";
import { UnreadableFile, type FileDetails, type Files } from "../../host/files";
import { limits } from "../../host/limits";

/** Emscripten's numbers, which are not Linux's. */
export const ERRNO = {
  EACCES: 2,
  EBADF: 8,
  EEXIST: 20,
  EINVAL: 28,
  EISDIR: 31,
  ELOOP: 32,
  EMFILE: 33,
  ENOENT: 44,
  ENOSPC: 51,
  ENOSYS: 52,
  ENOTDIR: 54,
  ENOTEMPTY: 55,
  ENOTTY: 59,
  ERANGE: 68,
};

/** Not an Error: it is thrown for every missing file, and a stack trace would cost more than the look-up. */
export class Refusal {
  constructor(readonly errno: number) {}
}

export function refuse(name: keyof typeof ERRNO): never {
  // eslint-disable-next-line @typescript-eslint/only-throw-error
  throw new Refusal(ERRNO[name]);
}

export type Entry =
  { kind: "file"; bytes: Uint8Array } | { kind: "directory" } | { kind: "link"; target: string } | { kind: "removed" };

const MOST_LINKS = 20;
/** What an entry counts against the limit besides its content. */
const ENTRY_BYTES = 1024;

export class FileView {
  private readonly written = new Map<string, Entry>();
  private writtenBytes = 0;

  constructor(
    public files: Files,
    public cwd: string,
    private readonly parent?: FileView,
  ) {}

  kind(path: string, follow = true): "file" | "directory" | "link" | undefined {
    const target = follow ? this.followed(path) : path;
    const entry = this.entry(target);
    if (entry) return entry.kind === "removed" ? undefined : entry.kind;
    return !follow && this.files.link(target) !== undefined ? "link" : this.files.kind(target);
  }

  /** An absolute path without `.` and `..`. `link/..` is not the link's folder, so the disk is asked first. */
  plain(path: string): string {
    return (path.includes("..") ? this.files.canonical(path) : undefined) ?? posix.resolve(path);
  }

  details(path: string): FileDetails {
    const target = this.followed(path);
    const entry = this.entry(target);
    const size = entry?.kind === "file" ? entry.bytes.length : 0;
    return (entry ? undefined : this.files.details(target)) ?? { size, mode: 0o755, modifiedMs: 0 };
  }

  link(path: string): string {
    const entry = this.entry(path);
    const target = entry ? entry.kind === "link" && entry.target : this.files.link(path);
    return target || refuse(this.kind(path) ? "EINVAL" : "ENOENT");
  }

  list(path: string): string[] {
    const names = new Set(this.files.list(this.followed(path)));
    for (const written of this.writtenPaths()) if (posix.dirname(written) === path) names.add(posix.basename(written));
    return [...names].filter((name) => this.entry(posix.join(path, name))?.kind !== "removed");
  }

  bytes(path: string): Uint8Array {
    const target = this.followed(path);
    const entry = this.entry(target);
    if (entry) return entry.kind === "file" ? entry.bytes : refuse("ENOENT");
    try {
      return this.files.bytes(target) ?? refuse("ENOENT");
    } catch (error) {
      if (error instanceof UnreadableFile) refuse("EACCES");
      throw error;
    }
  }

  create(path: string, entry: Entry): void {
    if (this.kind(path, false)) refuse("EEXIST");
    if (this.kind(posix.dirname(path)) !== "directory") refuse("ENOENT");
    this.put(path, entry);
  }

  put(path: string, entry: Entry): void {
    const weight = (counted: Entry | undefined): number =>
      counted ? ENTRY_BYTES + (counted.kind === "file" ? counted.bytes.length : 0) : 0;
    const total = this.writtenBytes + weight(entry) - weight(this.written.get(path));
    if (total > limits.scratchBytes) refuse("ENOSPC");
    this.writtenBytes = total;
    this.written.set(path, entry);
  }

  private entry(path: string): Entry | undefined {
    return this.written.get(path) ?? this.parent?.entry(path);
  }

  private writtenPaths(): string[] {
    return [...(this.parent?.writtenPaths() ?? []), ...this.written.keys()];
  }

  /** Follows the links that Python made; those on the disk are followed by `files`. */
  private followed(path: string): string {
    let current = path;
    for (let count = 0; count < MOST_LINKS; count++) {
      const entry = this.entry(current);
      if (entry?.kind !== "link") return current;
      current = posix.resolve(posix.dirname(current), entry.target);
    }
    return refuse("ELOOP");
  }
}
