/**
 * With no JavaScript state on Python's side, the memory is the whole interpreter. A snapshot is that memory, followed by
 * its checksum. It is not compressed: unpacking took a sixth of a start, and the packages compress it anyway.
 */
import { createHash } from "node:crypto";
import fs from "node:fs";
import type { Machine } from "./machine";

const CHECKSUM_BYTES = 20;

export function snapshotOf({ bytes }: Machine): Buffer {
  return Buffer.concat([bytes, checksum(bytes)]);
}

/** Undefined where the file is missing or damaged. The machine is then of no further use. */
export function restore(machine: Machine, file: string): Machine | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(file, "r");
    const size = fs.fstatSync(descriptor).size - CHECKSUM_BYTES;
    if (!machine.resize(size)) return undefined;
    const expected = Buffer.alloc(CHECKSUM_BYTES);
    fs.readvSync(descriptor, [machine.bytes, expected]);
    return checksum(machine.bytes).equals(expected) ? machine : undefined;
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

/** The same from memory that is known to be whole. */
export function fill(machine: Machine, memory: Uint8Array): Machine | undefined {
  if (!machine.resize(memory.length)) return undefined;
  machine.bytes.set(memory);
  return machine;
}

function checksum(bytes: Uint8Array): Buffer {
  return createHash("sha1").update(bytes).digest();
}
