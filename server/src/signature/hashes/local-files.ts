/** The checksums of the files that a task's flag `file-checksums` names. */
import { createHash } from "node:crypto";
import { posix } from "node:path";
import picomatch from "picomatch";
import type { Files } from "../../host/files";

export interface LocalFile {
  path: string;
  /** As in BitBake's sigdata: the last part of the path or, within a listed folder, `./` and the path from there. */
  name: string;
  checksum: string;
}

export interface FileScheme {
  filesBy: "name" | "path" | "checksum";
  /** The names of the files within a listed folder count too. */
  namesInFolders: boolean;
  /** BB_SIGNATURE_LOCAL_DIRS_EXCLUDE. */
  skippedFolders: readonly string[];
}

/** The disk's cache gives the same bytes until a file changes. */
const checksums = new WeakMap<Uint8Array, string>();

/** `entries` has one `path:True` a line. The result is in the order of the hash. Throws `UnreadableFile`. */
export function localFiles(files: Files, entries: string, scheme: FileScheme): LocalFile[] {
  if (entries === "") return [];
  const found: LocalFile[] = [];
  const add = (path: string): void => {
    const bytes = files.bytes(path);
    if (!bytes) return;
    const checksum = checksums.get(bytes) ?? createHash("md5").update(bytes).digest("hex");
    checksums.set(bytes, checksum);
    const within = scheme.namesInFolders ? path.split("/./")[1] : undefined;
    found.push({ path, name: within === undefined ? posix.basename(path) : `./${within}`, checksum });
  };
  const walk = (folder: string): void => {
    for (const name of files.list(folder) ?? []) {
      const path = `${folder}/${name}`;
      if (files.kind(path) !== "directory") add(path);
      else if (files.link(path) === undefined && !scheme.skippedFolders.includes(name)) walk(path);
    }
  };
  for (const path of entries.split("\n").flatMap((entry) => matches(files, entry.split(":")[0] ?? ""))) {
    const folder = path.replace(/\/+$/, "");
    if (files.kind(path) !== "directory") add(path);
    else if (folder !== "" && (folder !== path || files.link(path) === undefined)) walk(`${folder}/.`);
  }
  const key = ({ path, name }: LocalFile): string =>
    scheme.filesBy === "checksum" ? "" : scheme.filesBy === "path" && !name.startsWith("./") ? path : name;
  return found.sort((a, b) => byCode(key(a), key(b)) || byCode(a.checksum, b.checksum));
}

/** Python's order of strings, which knows no language. */
export function byCode(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

function matches(files: Files, pattern: string): string[] {
  if (!pattern.includes("*")) return [pattern];
  let paths = [""];
  for (const part of pattern.slice(1).split("/")) {
    const fits = /[*?[]/.test(part) && picomatch(part, { nobrace: true, noextglob: true, nonegate: true, posix: true });
    paths = paths.flatMap((path) =>
      (fits ? (files.list(path) ?? []).filter((name) => fits(name)) : [part]).map((name) => `${path}/${name}`),
    );
  }
  return paths;
}
