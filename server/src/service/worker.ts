/** The worker thread: holds one workspace with its datastore and Python, and works through requests, edits first. */
import { parentPort, receiveMessageOnPort, workerData, type MessagePort } from "node:worker_threads";
import { collectYoung, returnFreeMemory } from "../host/trim";
import { Cancelled } from "../python/supervision";
import { loadCodeReader } from "../syntax/code";
import { UsageError } from "../workspace/settings";
import { Workspace } from "../workspace/workspace";
import { CELL, type FromWorker, type ToWorker, type WorkerStart } from "./messages";
import { REQUESTS, type RequestName } from "./requests";

type Job = Extract<ToWorker, { kind: "request" }> & {
  paused?: { steps: Iterator<unknown, unknown>; revision: number };
  retries?: number;
};

/** From `host/launch.ts`. A worker is ended from outside, and so has no exit at which to do this. */
declare const keepCompiledCode: () => void;

/** The disk is polled in slices, so that no keystroke waits behind a whole round. */
const POLL = { sliceMs: 100, slicePaths: 400, restMs: 1000 };
const SAVE_DELAY_MS = 3000;
const COLLECT_DELAY_MS = 20;
const TRIM_DELAY_MS = 10_000;
const MOST_RETRIES = 20;
const HANDLERS: Record<RequestName, (workspace: Workspace, parameters: never) => unknown> = REQUESTS;

const port = parentPort as MessagePort;
const start = workerData as WorkerStart;
const cells = new Int32Array(start.shared);
const jobs: Job[] = [];
let editsSeen = 0;
let scheduled = false;
let busy = false;

const workspace = new Workspace(start.root, start.settings, {
  banned: start.banned,
  superseded: () => Atomics.load(cells, CELL.edits) !== editsSeen,
  running(snippet, outermost) {
    cells[CELL.snippet] = snippet;
    if (outermost) cells[CELL.calls] = (cells[CELL.calls] ?? 0) + 1;
  },
});
const saver = setTimeout(() => workspace.saveCaches(), SAVE_DELAY_MS);
const collector = start.interactive ? setTimeout(collectYoung, COLLECT_DELAY_MS) : undefined;
const trimmer = start.interactive ? setTimeout(returnFreeMemory, TRIM_DELAY_MS) : undefined;

void loadCodeReader().then(() => {
  workspace.choose(start.choices);
  workspace.index = start.index;
  for (const [path, text] of start.buffers) workspace.edit(path, text);
  workspace.onEvaluate = (what) => {
    if (what === "configuration") setBusy(true);
  };
  port.on("message", receive);
  if (start.interactive) poll([]);
});

function send(message: FromWorker): void {
  port.postMessage(message);
}

function setBusy(now: boolean): void {
  if (now !== busy) send({ kind: "busy", busy: (busy = now) });
}

function receive(message: ToWorker): void {
  switch (message.kind) {
    case "edit":
      editsSeen++;
      workspace.edit(message.path, message.text);
      break;
    case "refresh":
      announce(workspace.refresh(message.paths));
      break;
    case "settings":
      workspace.configure(message.settings);
      break;
    case "choices":
      workspace.choose(message.choices);
      break;
    case "index":
      workspace.index = message.index;
      workspace.revision++;
      break;
    case "request":
      jobs.push(message);
      break;
    case "cancel":
      jobs.splice(0, jobs.length, ...jobs.filter(({ id }) => id !== message.id));
      break;
    case "close":
      workspace.saveCaches();
      keepCompiledCode();
      send({ kind: "closed" });
  }
  schedule();
}

function announce(paths: string[]): void {
  if (paths.length > 0) send({ kind: "changed", paths });
}

function schedule(): void {
  if (scheduled || jobs.length === 0) return;
  scheduled = true;
  setImmediate(() => {
    for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port))
      receive(next.message as ToWorker);
    const job = jobs.find(({ background }) => !background) ?? jobs[0];
    if (job && advance(job)) {
      jobs.splice(jobs.indexOf(job), 1);
      if (!jobs.some(({ paused }) => paused)) workspace.tidy(start.interactive ? undefined : 0);
    }
    setBusy(false);
    saver.refresh();
    collector?.refresh();
    trimmer?.refresh();
    scheduled = false;
    schedule();
  });
}

/** Takes a job one step further. True when it is done. */
function advance(job: Job): boolean {
  const { id } = job;
  try {
    if (job.paused?.revision !== workspace.revision) {
      const result = HANDLERS[job.name as RequestName](workspace, job.parameters as never);
      if (!isGenerator(result)) return (send({ kind: "result", id, result }), true);
      job.paused = { steps: result, revision: workspace.revision };
    }
    const { done, value } = job.paused.steps.next();
    if (done) send({ kind: "result", id, result: value });
    return done === true;
  } catch (error) {
    job.paused = undefined;
    if (error instanceof Cancelled) return false;
    if (workspace.recover(error) && (job.retries = (job.retries ?? 0) + 1) < MOST_RETRIES) return false;
    const usage = error instanceof UsageError;
    send({ kind: "failure", id, usage, message: usage ? error.message : String((error as Error).stack ?? error) });
    return true;
  }
}

function isGenerator(value: unknown): value is Generator<unknown, unknown> {
  return Object.prototype.toString.call(value) === "[object Generator]";
}

function poll(remaining: string[]): void {
  const paths = remaining.length > 0 ? remaining : workspace.tree.knownPaths();
  if (jobs.length === 0) {
    const changed = workspace.refreshKnown(paths.splice(0, POLL.slicePaths));
    // One change is often the first of many, as in a checkout; the rest are taken in before anything is evaluated.
    announce(changed.length > 0 ? [...changed, ...workspace.refresh()] : []);
  }
  setTimeout(poll, paths.length > 0 ? POLL.sliceMs : POLL.restMs, paths);
}
