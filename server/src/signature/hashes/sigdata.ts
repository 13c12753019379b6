/** Reads what BitBake has recorded of a task's hash: JSON under zstd or, in older releases, a pickle. */
import { decompress } from "fzstd";
import { display } from "../../datastore/model";
import { unpickle } from "./pickle";
import type { SignedInput } from "./signed-variant";

export interface Sigdata {
  baseHash: string;
  /** The task's own entry has no `needs`: BitBake does not record them. */
  inputs: Map<string, SignedInput>;
  files: { name: string; checksum: string }[];
  taint: string | undefined;
  /** By BitBake's name for each task that it waited for: the hash that this had then. */
  awaited: Map<string, string>;
}

interface Written {
  basehash: unknown;
  varvals: Record<string, unknown>;
  gendeps: Record<string, string[] | { _set_object: string[] } | undefined>;
  file_checksum_values: [string, string][];
  runtaskhashes: Record<string, string>;
  taint?: string;
}

const ZSTD = 0xfd2fb528;
const PICKLE = 0x80;

/** Undefined for a damaged file. */
export function readSigdata(bytes: Uint8Array): Sigdata | undefined {
  try {
    const written = (
      bytes[0] === PICKLE ? unpickle(bytes) : JSON.parse(Buffer.from(decompress(bytes)).toString())
    ) as Written;
    if (typeof written.basehash !== "string") return undefined;
    const inputs = Object.entries(written.varvals).map(([name, value]): [string, SignedInput] => {
      const needs = written.gendeps[name] ?? [];
      const text = textOf(value);
      const input = { name, value: text ?? null, needs: Array.isArray(needs) ? needs : needs._set_object };
      return [name, text === undefined ? { ...input, guessed: true } : input];
    });
    return {
      baseHash: written.basehash,
      inputs: new Map(inputs),
      files: written.file_checksum_values.map(([name, checksum]) => ({ name, checksum })),
      taint: written.taint,
      awaited: new Map(Object.entries(written.runtaskhashes)),
    };
  } catch {
    return undefined;
  }
}

/** Whether a file starts and ends as sigdata does, which is much quicker to tell than what it holds. */
export function isWhole(bytes: Uint8Array): boolean {
  if (bytes[0] === PICKLE) return bytes.at(-1) === ".".charCodeAt(0);
  const data = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (data.length < 9 || data.readUInt32LE(0) !== ZSTD) return false;
  // The frame's header and blocks are laid out in RFC 8878, section 3.1.1.
  const flags = data.readUInt8(4);
  const single = (flags >> 5) & 1;
  let at = 6 - single + ((1 << (flags & 3)) >> 1) + (flags >> 6 === 0 ? single : 1 << (flags >> 6));
  while (at + 3 <= data.length) {
    const block = data.readUIntLE(at, 3);
    at += 3 + (((block >> 1) & 3) === 1 ? 1 : block >> 3);
    if (block & 1) return at + (flags & 4) === data.length;
  }
  return false;
}

/** As Python printed it into the hash. Undefined where the record does not tell: it has lost a dictionary's order. */
function textOf(value: unknown): string | null | undefined {
  if (typeof value === "string" || typeof value === "number" || typeof value === "boolean") return display(value);
  const isPlain = (item: unknown): item is string => typeof item === "string" && /^[ -&(-[\]-~]*$/.test(item);
  return value === null ? null : Array.isArray(value) && value.every(isPlain) ? display(value) : undefined;
}
