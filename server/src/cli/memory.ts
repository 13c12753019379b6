/** Fits the command into the memory that a container or `ulimit -v` allows, and says so where that is too little. */
import { spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import { limits } from "../host/limits";
import { complain } from "./terminal";

/** In megabytes; `Infinity` where there is no limit. */
export interface Allowance {
  /** `ulimit -v`, which counts what is only reserved too. */
  addresses: number;
  memory: number;
}

const MEGABYTE = 2 ** 20;
/** What the command takes with one worker, and what each further one adds. */
const LEAST: Allowance = { addresses: 1500, memory: 200 };
const PER_WORKER: Allowance = { addresses: 1800, memory: 500 };
/** With more than this, a container is not expected to kill us. */
const AMPLE_MEMORY = 1000;
const WATCHED = "BBLENS_WATCHED";
/** Left alone, V8 reserves 10 GB of addresses for each WebAssembly memory. Node has had this flag since 20.15. */
const GUARDLESS = "--disable-wasm-trap-handler";
const PAGE_BYTES = 65_536;
const FATAL_SIGNALS = ["SIGABRT", "SIGTRAP", "SIGILL", "SIGSEGV", "SIGKILL"];
const OUT_OF_MEMORY =
  /out of memory|(?:cannot|could not) allocate|allocation failed|used up the server's memory|^E(?:AGAIN|NOMEM)$/im;

/** Runs `command`. Under a tight limit a second process does, since V8's flags are fixed at its start and its end is abrupt. */
export function withinMemory(command: () => void): void {
  const allowed = allowance();
  const limited = allowed.addresses < Infinity || allowed.memory < AMPLE_MEMORY;
  // An editor's channel cannot be handed on.
  if (!limited || process.env[WATCHED] || process.send) return command();
  if (allowed.addresses < LEAST.addresses || allowed.memory < LEAST.memory) return giveUp(allowed);

  // Even so it reserves as much as each may grow to.
  const pages = limits.pythonMemoryBytes / PAGE_BYTES / (allowed.addresses < 2 * PER_WORKER.addresses ? 2 : 1);
  const flags = process.allowedNodeEnvironmentFlags.has(GUARDLESS) ? [GUARDLESS, `--wasm-max-mem-pages=${pages}`] : [];
  // glibc reserves 64 MB for each thread that allocates.
  const env = { MALLOC_ARENA_MAX: "1", ...process.env, [WATCHED]: "1" };
  const child = spawn(process.execPath, [...flags, ...process.execArgv, ...process.argv.slice(1)], {
    env,
    stdio: "inherit",
  });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) process.on(signal, () => child.kill(signal));
  child.on("error", () => giveUp(allowed));
  child.on("exit", (code, signal) => {
    if (signal !== null && FATAL_SIGNALS.includes(signal)) giveUp(allowed);
    else process.exitCode = signal === null ? (code ?? 2) : 128 + os.constants.signals[signal];
  });
}

/** As many workers as were asked for, or one for each core, but no more than there is room for. */
export function affordableJobs(asked: number | undefined, allowed = allowance()): number {
  const more = (kind: keyof Allowance): number => Math.floor(allowed[kind] / PER_WORKER[kind]);
  return Math.max(1, Math.min(asked ?? Math.min(os.availableParallelism(), more("memory")), more("addresses")));
}

export function isOutOfMemory(error: unknown): boolean {
  return error instanceof Error && OUT_OF_MEMORY.test(error.message);
}

export function tooLittleMemory({ addresses, memory }: Allowance = allowance()): string {
  const known = [
    addresses < Infinity &&
      `\`ulimit -v\` allows ${addresses} MB, and a real build needs about ${PER_WORKER.addresses + 200}.`,
    memory < Infinity && `This container allows ${memory} MB, and each worker needs about ${PER_WORKER.memory}.`,
  ];
  return ["There is too little memory.", ...known, "Allow more, or use fewer workers with -j."]
    .filter(Boolean)
    .join(" ");
}

function giveUp(allowed: Allowance): void {
  complain(`bblens: ${tooLittleMemory(allowed)}`);
  process.exitCode = 2;
}

function allowance(): Allowance {
  const megabytes = (bytes: number | undefined): number => (bytes ? Math.floor(bytes / MEGABYTE) : Infinity);
  const memory = process.constrainedMemory();
  return { addresses: megabytes(addressLimit()), memory: megabytes(memory < os.totalmem() ? memory : undefined) };
}

function addressLimit(): number | undefined {
  try {
    return Number(/^Max address space +(\d+)/m.exec(fs.readFileSync("/proc/self/limits", "latin1"))?.[1]);
  } catch {
    // Only Linux has the file, and enforces the limit.
    return undefined;
  }
}
