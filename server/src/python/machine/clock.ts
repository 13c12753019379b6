/** The C library's clock and calendar. Python's local time is UTC, as BitBake's is. */
import type { Imports, Memory } from "./imports";

const DAY_MS = 86_400_000;

export function clockImports(memory: Memory, observedWorld: () => void): Imports {
  const now = (wall: boolean): number => {
    observedWorld();
    // A snapshot holds earlier readings, so the steady clock must go on across processes too.
    return wall ? Date.now() : performance.timeOrigin + performance.now();
  };
  const split = (seconds: bigint, address: number): undefined => {
    const date = new Date(Number(seconds) * 1000);
    const year = date.getUTCFullYear();
    const fields = [date.getUTCSeconds(), date.getUTCMinutes(), date.getUTCHours(), date.getUTCDate()];
    fields.push(date.getUTCMonth(), year - 1900, date.getUTCDay());
    fields.push(Math.floor((date.getTime() - Date.UTC(year, 0)) / DAY_MS), 0, 0);
    fields.forEach((field, index) => memory.data.setInt32(address + 4 * index, field, true));
    return undefined;
  };
  const join = (address: number): bigint => {
    const field = (index: number): number => memory.data.getInt32(address + 4 * index, true);
    const milliseconds = Date.UTC(field(5) + 1900, field(4), field(3), field(2), field(1), field(0));
    const seconds = BigInt(Number.isNaN(milliseconds) ? -1 : milliseconds / 1000);
    split(seconds, address);
    return seconds;
  };
  return {
    emscripten_date_now: () => now(true),
    emscripten_get_now: () => now(false),
    clock_time_get: (clock: number, _precision: bigint, address: number) => {
      memory.data.setBigInt64(address, BigInt(Math.round(now(clock === 0) * 1e6)), true);
      return 0;
    },
    clock_res_get: (_clock: number, address: number) => {
      memory.data.setBigInt64(address, 1_000_000n, true);
      return 0;
    },
    _gmtime_js: split,
    _localtime_js: split,
    _timegm_js: join,
    _mktime_js: join,
    _tzset_js: (zone: number, daylight: number, standardName: number, summerName: number) => {
      for (const address of [zone, daylight]) memory.data.setInt32(address, 0, true);
      for (const address of [standardName, summerName]) memory.bytes.write("UTC\0", address);
      return undefined;
    },
    _setitimer_js: () => 0,
  };
}
