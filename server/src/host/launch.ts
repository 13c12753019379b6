/**
 * Runs a bundle with the code that V8 compiled for it last time. That is kept beside the bundle and not among the other
 * caches, since it runs uncontained: whoever can write there could change the bundle too.
 */
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { setFlagsFromString } from "node:v8";
import vm from "node:vm";
import { threadId } from "node:worker_threads";

/** The build sets these: the bundle's file, and a digest of its text. */
declare const BUNDLE: string;
declare const BUNDLE_DIGEST: string;

const DIGEST_BYTES = 20;
/** By then a start is over, and V8 has not yet dropped the code that only a start needs. */
const KEEP_AFTER_MS = 5000;
/** By default V8 spends a third of a short run's processor time on optimising code that runs only during the start. */
const PATIENCE = "--wasm-tiering-budget=30000000";
/** Later versions lack this flag, and would complain of it. A server lives long enough to gain by optimising early. */
const PATIENCE_OF_V8_11 = "--interrupt-budget=500000";
/** For `host/trim.ts`. */
const COLLECTOR = "--expose-gc";

const bundle = path.join(__dirname, BUNDLE);
// Each command runs other functions, and V8 keeps only those that have run.
const purpose = /^[a-z]{1,12}$/.exec(process.argv[2] ?? "")?.[0] ?? "";
const kept = `${bundle}.${purpose}-${process.versions.v8}-${process.arch}.compiled`;

// Flags hold for the whole process, and compiled code only for the flags that it was made under.
const more = process.versions.v8.startsWith("11.") && purpose !== "lsp" ? PATIENCE_OF_V8_11 : "";
if (threadId === 0) setFlagsFromString(`${COLLECTOR} ${PATIENCE} ${more}`);

const cachedData = readKept();
const head = "(function (require, module, exports, __filename, __dirname, keepCompiledCode) {";
const script = new vm.Script(`${head}${fs.readFileSync(bundle, "utf8")}\n})`, { filename: bundle, cachedData });
let isKept = cachedData !== undefined && !script.cachedDataRejected;

setTimeout(keep, KEEP_AFTER_MS).unref();
process.on("exit", keep);
(script.runInThisContext() as (...given: unknown[]) => void)(require, {}, {}, bundle, __dirname, keep);

function readKept(): Buffer | undefined {
  try {
    const bytes = fs.readFileSync(kept);
    const data = bytes.subarray(DIGEST_BYTES);
    return digest(data).equals(bytes.subarray(0, DIGEST_BYTES)) ? data : undefined;
  } catch {
    return undefined;
  }
}

function keep(): void {
  if (isKept) return;
  isKept = true;
  const draft = `${kept}.${process.pid}-${threadId}`;
  try {
    fs.accessSync(__dirname, fs.constants.W_OK);
    const data = script.createCachedData();
    fs.writeFileSync(draft, Buffer.concat([digest(data), data]));
    fs.renameSync(draft, kept);
  } catch {
    // A folder that is read-only or full only makes each start slower.
    fs.rm(draft, () => undefined);
  }
}

/** V8 itself checks neither for damage, nor that the source is the same but for its length. */
function digest(data: Uint8Array): Buffer {
  return createHash("sha1").update(BUNDLE_DIGEST).update(data).digest();
}
