/** What was made from code, on disk and by content. Each build has its own, so one workspace cannot spoil another's. */
import { createHash } from "node:crypto";
import type { CodeCache } from "../python/supervision";
import { CacheFile } from "./cache-files";

const MOST_BYTES = 24 * 1024 * 1024;
/** What an entry costs besides its content. */
const ENTRY_BYTES = 400;

export class DiskCodeCache implements CodeCache {
  private readonly file: CacheFile<Map<string, Uint8Array>>;
  /** The least recently used come first. */
  private entries: Map<string, Uint8Array> | undefined;
  private unsaved = false;

  constructor(
    kind: string,
    buildDir: string,
    /** Shorter sources are not worth keeping. */
    private readonly leastLength: number,
  ) {
    this.file = new CacheFile(kind, buildDir);
  }

  load(name: string, source: string | Uint8Array): Uint8Array | undefined {
    if (source.length < this.leastLength) return undefined;
    const [entries, key] = [this.loaded(), keyOf(name, source)];
    const code = entries.get(key);
    if (code && entries.delete(key)) entries.set(key, code);
    return code;
  }

  save(name: string, source: string | Uint8Array, code: Uint8Array): void {
    if (source.length < this.leastLength) return;
    // A copy, since a small buffer would keep a whole pool of Node's alive.
    this.loaded().set(keyOf(name, source), new Uint8Array(code));
    this.unsaved = true;
  }

  /** Other workers share the file, so what they have added since is kept too. */
  flush(): void {
    if (!this.unsaved) return;
    const own = this.loaded();
    const all = [...[...(this.file.read() ?? [])].filter(([key]) => !own.has(key)), ...own];
    let bytes = 0;
    const last = all.findLastIndex(([, code]) => (bytes += code.length + ENTRY_BYTES) > MOST_BYTES);
    this.file.write((this.entries = new Map(all.slice(last + 1))));
    this.unsaved = false;
  }

  private loaded(): Map<string, Uint8Array> {
    return (this.entries ??= this.file.read() ?? new Map<string, Uint8Array>());
  }
}

function keyOf(name: string, source: string | Uint8Array): string {
  return createHash("sha256").update(`${name}\0`).update(source).digest("base64");
}
