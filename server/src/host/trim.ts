/** Gives the system back what the heap no longer uses. V8 does not do so by itself while a timer polls the disk. */
import { Session } from "node:inspector";

/** The inspector's collection is the one that also shrinks the heap. The session stays inside the process. */
export function returnFreeMemory(): void {
  const session = new Session();
  session.connect();
  session.post("HeapProfiler.collectGarbage", () => setImmediate(() => session.disconnect()));
}
