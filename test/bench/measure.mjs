// Clocks and statistics for the benchmarks.
import fs from "node:fs";

export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export function percentile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];
}

export const median = (values) => percentile(values, 0.5);

export async function medianOfThree(work) {
  return median([await work(0), await work(1), await work(2)]);
}

/** The resident memory of a whole process, its workers included. Linux only. */
export const megabytes = (pid) => statusOf(pid, "VmRSS");

/** The most that it has been so far. */
export const peakMegabytes = (pid) => statusOf(pid, "VmHWM");

function statusOf(pid, field) {
  const status = fs.readFileSync(`/proc/${pid}/status`, "utf8");
  // A process that has just ended has no memory.
  return Number(new RegExp(`${field}:\\s*(\\d+)`).exec(status)?.[1] ?? 0) / 1024;
}
