/** Collects garbage while nobody waits. V8 does not do so by itself while a timer polls the disk. */
import { Session } from "node:inspector";

/** An edit then starts with room for all that it makes. Otherwise it would stop halfway to move its new datastores. */
export function collectYoung(): void {
  globalThis.gc?.({ type: "minor" });
}

/** Gives the system back what the heap no longer uses. Only the inspector's collection does; it stays inside the process. */
export function returnFreeMemory(): void {
  const session = new Session();
  session.connect();
  session.post("HeapProfiler.collectGarbage", () => setImmediate(() => session.disconnect()));
}
