/** The one interface through which evaluation reads anything from outside. Paths are absolute and POSIX. */

export interface Files {
  /** What is at `path`, after following symbolic links. */
  kind(path: string): "file" | "directory" | undefined;
  /** The path without symbolic links, `.` or `..`; undefined when nothing is there. */
  canonical(path: string): string | undefined;
  /** The target of the symbolic link at `path`; undefined for anything else. */
  link(path: string): string | undefined;
  details(path: string): FileDetails | undefined;
  /** The names in a directory, sorted. */
  list(path: string): readonly string[] | undefined;
  /** Throws `UnreadableFile` for a file that is there but cannot be read. */
  bytes(path: string): Uint8Array | undefined;
}

export interface FileDetails {
  size: number;
  /** The permission bits. */
  mode: number;
  modifiedMs: number;
}

export class UnreadableFile extends Error {}
