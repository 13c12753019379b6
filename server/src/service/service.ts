/** The main thread's handle on one worker. It replaces a worker that dies or hangs, and asks the new one again. */
import { EventEmitter } from "node:events";
import { Worker } from "node:worker_threads";
import { distPath } from "../host/assets";
import { limits } from "../host/limits";
import type { HandedIndex } from "../workspace/index/handed-index";
import { UsageError, type Choices, type Settings } from "../workspace/settings";
import { CELL, type FromWorker, type ToWorker, type WorkerStart, type WorkerState } from "./messages";
import type { ParametersOf, RequestName, ResultOf } from "./requests";

interface Pending {
  message: ToWorker;
  resolve: (result: unknown) => void;
  reject: (error: Error) => void;
  /** How many workers have died, for no snippet's fault, while it waited. */
  deaths: number;
}

export interface RequestOptions {
  /** It waits for all other requests, such as the hover that the user is waiting for. */
  background?: boolean;
  signal?: AbortSignal;
}

const WATCH_MS = 250;
const MOST_DEATHS = 3;
/** With a limit of 2 GB or more, V8 lets the heap grow to four times what is alive before it collects. */
const RESOURCE_LIMITS = {
  stackSizeMb: 16,
  maxOldGenerationSizeMb: 1536,
  maxYoungGenerationSizeMb: 48,
  codeRangeSizeMb: 128,
};

export class Service extends EventEmitter<{
  changed: [paths: string[]];
  busy: [busy: boolean];
  replaced: [reason: string];
  closed: [];
}> {
  private readonly state: WorkerState;
  private readonly pending = new Map<number, Pending>();
  private readonly watchdog = setInterval(() => this.watch(), WATCH_MS).unref();
  private worker!: Worker;
  private cells!: Int32Array;
  private lastId = 0;
  private stuck = { call: 0, rounds: 0 };
  private closing: (() => void) | undefined;

  constructor(root: string, settings: Settings, interactive: boolean) {
    super();
    this.state = {
      root,
      settings,
      interactive,
      choices: { recipes: {}, variants: {} },
      buffers: new Map(),
      banned: new Map(),
    };
    this.start();
  }

  get root(): string {
    return this.state.root;
  }

  get settings(): Settings {
    return this.state.settings;
  }

  get choices(): Choices {
    return this.state.choices;
  }

  get buffers(): ReadonlyMap<string, string> {
    return this.state.buffers;
  }

  /** Rejects with `UsageError` for a mistake of the user's. */
  request<Name extends RequestName>(
    name: Name,
    parameters: ParametersOf<Name>,
    options: RequestOptions = {},
  ): Promise<ResultOf<Name>> {
    const id = ++this.lastId;
    const message: ToWorker = { kind: "request", id, name, parameters, background: options.background ?? false };
    options.signal?.addEventListener("abort", () => {
      this.send({ kind: "cancel", id });
      this.settle(id)?.reject(options.signal?.reason as Error);
    });
    return new Promise((resolve, reject) => {
      this.pending.set(id, { message, resolve: resolve as Pending["resolve"], reject, deaths: 0 });
      this.send(message);
    });
  }

  /** Sets the text of an open file, or with `undefined` closes it. */
  edit(path: string, text: string | undefined): void {
    if (text === undefined) this.state.buffers.delete(path);
    else this.state.buffers.set(path, text);
    Atomics.add(this.cells, CELL.edits, 1);
    this.send({ kind: "edit", path, text });
  }

  /** Looks at these files on the disk, or at all, without waiting for the next poll. */
  refresh(paths?: string[]): void {
    this.send({ kind: "refresh", paths });
  }

  configure(settings: Settings): void {
    this.send({ kind: "settings", settings: (this.state.settings = settings) });
  }

  choose(choices: Choices): void {
    this.send({ kind: "choices", choices: (this.state.choices = choices) });
  }

  handIndex(index: HandedIndex | undefined): void {
    this.send({ kind: "index", index: (this.state.index = index) });
  }

  /** Gives the worker a moment to save its caches. */
  async close(): Promise<void> {
    clearInterval(this.watchdog);
    this.emit("closed");
    await new Promise<void>((resolve) => {
      this.closing = resolve;
      setTimeout(resolve, 1000).unref();
      this.send({ kind: "close" });
    });
    await this.worker.removeAllListeners().terminate();
    for (const id of [...this.pending.keys()]) this.settle(id)?.reject(new Error("The workspace has been closed."));
  }

  private send(message: ToWorker): void {
    this.worker.postMessage(message);
  }

  private settle(id: number): Pending | undefined {
    const pending = this.pending.get(id);
    this.pending.delete(id);
    return pending;
  }

  private start(): void {
    const shared = new SharedArrayBuffer(CELL.count * 4);
    const workerData: WorkerStart = { ...this.state, shared };
    this.cells = new Int32Array(shared);
    const argv = process.argv.slice(2, 3);
    this.worker = new Worker(distPath("worker.js"), { workerData, argv, resourceLimits: RESOURCE_LIMITS });
    this.worker.on("message", (message: FromWorker) => this.receive(message));
    this.worker.on("error", (error: NodeJS.ErrnoException) => {
      this.replace(
        error.code === "ERR_WORKER_OUT_OF_MEMORY"
          ? "it used up the server's memory"
          : `the worker failed: ${error.message}`,
      );
    });
    this.worker.on("exit", () => this.replace("the worker ended"));
  }

  private receive(message: FromWorker): void {
    switch (message.kind) {
      case "result":
        return this.settle(message.id)?.resolve(message.result);
      case "failure":
        return this.settle(message.id)?.reject(new (message.usage ? UsageError : Error)(message.message));
      case "changed":
        return void this.emit("changed", message.paths);
      case "busy":
        return void this.emit("busy", message.busy);
      case "closed":
        return this.closing?.();
    }
  }

  /** Rounds are counted, not time, so that a laptop's sleep does not look like a hang. */
  private watch(): void {
    const call = Atomics.load(this.cells, CELL.snippet) === 0 ? 0 : Atomics.load(this.cells, CELL.calls);
    this.stuck = { call, rounds: call !== 0 && call === this.stuck.call ? this.stuck.rounds + 1 : 0 };
    if (this.stuck.rounds * WATCH_MS < limits.hardStopMs) return;
    this.replace(`it did not stop within the limit of ${limits.hardStopMs / 1000} seconds`);
  }

  private replace(reason: string): void {
    const snippet = Atomics.load(this.cells, CELL.snippet);
    if (snippet !== 0) this.state.banned.set(snippet, `This code is not run any more, because ${reason}.`);
    void this.worker
      .removeAllListeners()
      .on("error", () => undefined)
      .terminate();
    for (const [id, pending] of this.pending) {
      if (snippet === 0 && ++pending.deaths >= MOST_DEATHS)
        this.settle(id)?.reject(new Error(`Evaluation stopped: ${reason}.`));
    }
    if (this.closing) return;
    this.stuck = { call: 0, rounds: 0 };
    this.start();
    for (const { message } of this.pending.values()) this.send(message);
    this.emit("busy", false);
    this.emit("replaced", reason);
  }
}
