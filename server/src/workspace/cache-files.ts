/** Disposable caches, kept outside the user's tree. One that is damaged, or from another version, reads as absent. */
import { createHash } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import v8 from "node:v8";
import writeFileAtomic from "write-file-atomic";
import { distPath } from "../host/assets";

const DIGEST_BYTES = 32;
const UNUSED_DAYS = 30;

/** `BBLENS_CACHE_DIR`, or the user's cache folder. A user with no home has none, and works without caches. */
export function cacheFolder(): string | undefined {
  const { BBLENS_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (BBLENS_CACHE_DIR) return BBLENS_CACHE_DIR;
  try {
    const folder = XDG_CACHE_HOME || LOCALAPPDATA || path.join(os.homedir(), ".cache");
    // An empty HOME would put it into the present folder.
    return path.isAbsolute(folder) ? path.join(folder, "bitbake-lens") : undefined;
  } catch {
    return undefined;
  }
}

export class CacheFile<Content> {
  private readonly file: string | undefined;

  /** `key` tells one cache of this kind from another, such as by its build directory. */
  constructor(kind: string, key: string) {
    const folder = cacheFolder();
    this.file = folder && path.join(folder, `${kind}-${createHash("sha256").update(key).digest("hex").slice(0, 24)}`);
  }

  read(): Content | undefined {
    if (this.file === undefined) return undefined;
    try {
      const bytes = fs.readFileSync(this.file);
      const body = bytes.subarray(DIGEST_BYTES);
      return digest(body).equals(bytes.subarray(0, DIGEST_BYTES)) ? (v8.deserialize(body) as Content) : undefined;
    } catch {
      return undefined;
    }
  }

  /** A cache that cannot be written only makes the next start slower. */
  write(content: Content): void {
    if (this.file === undefined) return;
    try {
      fs.mkdirSync(path.dirname(this.file), { recursive: true });
      const body = v8.serialize(content);
      writeFileAtomic.sync(this.file, Buffer.concat([digest(body), body]), { fsync: false });
      removeOld(path.dirname(this.file));
    } catch {
      // See above.
    }
  }
}

let version: string | undefined;

/** It covers the version too, so one comparison finds both damage and age. */
function digest(body: Uint8Array): Buffer {
  version ??= [distPath("version.txt"), distPath("python", "version")].map((file) => fs.readFileSync(file)).join();
  return createHash("sha256").update(version).update(body).digest();
}

function removeOld(folder: string): void {
  for (const name of fs.readdirSync(folder).filter((entry) => /^[a-z]+-[0-9a-f]{24}$/.test(entry))) {
    const file = path.join(folder, name);
    const { atimeMs, mtimeMs } = fs.statSync(file);
    if (Date.now() - Math.max(atimeMs, mtimeMs) > UNUSED_DAYS * 86_400_000) fs.rmSync(file);
  }
}
