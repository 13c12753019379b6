/** Compiled Python on disk, keyed by content. Each build has its own, so one workspace cannot spoil another's. */
import { createHash } from "node:crypto";
import type { CodeCache } from "../python/supervision";
import { CacheFile } from "./cache-files";

const MOST_BYTES = 24 * 1024 * 1024;

export class DiskCodeCache implements CodeCache {
  private readonly file: CacheFile<Map<string, Uint8Array>>;
  /** The least recently used come first. */
  private readonly entries: Map<string, Uint8Array>;
  private bytes = 0;
  private unsaved = false;

  constructor(buildDir: string) {
    this.file = new CacheFile("python", buildDir);
    this.entries = this.file.read() ?? new Map<string, Uint8Array>();
    for (const code of this.entries.values()) this.bytes += code.length;
  }

  load(name: string, source: string | Uint8Array): Uint8Array | undefined {
    const key = keyOf(name, source);
    const code = this.entries.get(key);
    if (code && this.entries.delete(key)) this.entries.set(key, code);
    return code;
  }

  save(name: string, source: string | Uint8Array, code: Uint8Array): void {
    // Every keystroke in a short expression makes a new one, and compiling it takes less than keeping it.
    if (source.length < 400) return;
    this.entries.set(keyOf(name, source), code);
    this.bytes += code.length;
    this.unsaved = true;
    for (const [key, oldest] of this.entries) {
      if (this.bytes <= MOST_BYTES) break;
      this.entries.delete(key);
      this.bytes -= oldest.length;
    }
  }

  flush(): void {
    if (this.unsaved) this.file.write(this.entries);
    this.unsaved = false;
  }
}

function keyOf(name: string, source: string | Uint8Array): string {
  return createHash("sha256").update(`${name}\0`).update(source).digest("base64");
}
