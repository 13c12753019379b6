/** The Python of one build: an interpreter with that build's `bb` loaded, its limits, and the scope that is active. */
import { MetadataError, type Unknown } from "../datastore/model";
import type { Files } from "../host/files";
import { limits } from "../host/limits";
import { unsupportedReason, type Call } from "./call";
import { CodeReader } from "./code-reader";
import { FileView } from "./machine/file-view";
import { answerHostCall } from "./host-calls";
import { hostFacts } from "./host-facts";
import { Interpreter, InterpreterLost, type InterpreterHost } from "./machine/interpreter";
import { itemsOf, textOf, Tuple, type Plain } from "./machine/marshal";
import { PythonScope } from "./python-scope";
import type { Scope } from "./scope";
import { snippetOf } from "./snippets";
import { Cancelled, type CodeCache, type StartCache, type Supervision } from "./supervision";

export interface RuntimeOptions {
  /** The folder that holds `bb/`. */
  library: string;
  hasFilters: boolean;
  environment: Readonly<Record<string, string>>;
  /** Takes the reads of every import. When one of those changes, the runtime must be replaced. */
  importFiles: Files;
  codeCache: CodeCache;
  /** For what BitBake's parsers have said of code. */
  factsCache: CodeCache;
  /** Absent where `bb` is so small that importing it is as quick. */
  startCache: StartCache | undefined;
  supervision: Supervision;
}

/** Python that is quicker than this is never cancelled: finishing it is cheaper than starting again. */
const CANCELLABLE_MS = 250;
/** The interpreter asks thousands of times a second whether to stop; the clock is read on one ask in so many. */
const ASKS_PER_CHECK = 64;

export class Runtime {
  readonly calls: Call[] = [];
  scope: PythonScope | undefined;
  /** How many writes and copies the outermost call has made. */
  writes = 0;
  /** How many characters those writes hold. */
  written = 0;
  /** Snippets that ran out of time since the last edit. One wait for each is enough. */
  readonly tooSlow = new Set<number>();
  readonly codeReader: CodeReader;
  /** Belongs to no recipe. */
  readonly parserScope: PythonScope;
  private readonly interpreter: Interpreter;
  private readonly importView: FileView;
  private readonly raisedErrors: unknown[] = [];
  private readonly blamed = new WeakSet<InterpreterLost>();
  private startedAt = Infinity;
  /** When the import that is running began. */
  private importingSince: number | undefined;
  /** The processor time that had been used when the running code turned out to be slow. */
  private usageWhenSlow: NodeJS.CpuUsage | undefined;
  private asks = 0;
  /** What must be thrown once Python has unwound. */
  private stop: Error | undefined;

  /** Throws `MetadataError` when `bb` cannot be imported. */
  constructor(readonly options: RuntimeOptions) {
    this.importView = new FileView(options.importFiles, "/");
    this.parserScope = new PythonScope(this, this.importView);
    this.codeReader = new CodeReader(options.importFiles, options.library, options.factsCache, () =>
      itemsOf(this.interpreter.call("libraries")).map(textOf),
    );
    const { library, hasFilters, environment, startCache } = options;
    // `bb` is imported on a host without a name or an environment, so that the result holds for every later start.
    const start = [library, hasFilters, hostFacts()];
    const memory = startCache?.load(JSON.stringify(start));
    this.interpreter = new Interpreter(this.interpreterHost(), memory);
    this.setImporting(true);
    if (!memory) {
      this.call(
        undefined,
        { snippet: snippetOf(`# import bb from ${library}`) },
        "start",
        ...start,
        Boolean(startCache),
      );
      startCache?.save(JSON.stringify(start), this.interpreter.memory());
    }
    this.call(undefined, {}, "settle", hostFacts(environment), Object.entries(environment).flat());
    this.setImporting(false);
  }

  get memoryBytes(): number {
    return this.interpreter.memoryBytes;
  }

  get isImporting(): boolean {
    return this.importingSince !== undefined;
  }

  /** A scope with nothing defined, for a configuration. */
  newScope(files: Files, cwd: string): Scope {
    return new PythonScope(this, new FileView(files, cwd));
  }

  /** Calls a function of the bridge. Throws `MetadataError`, `Cancelled` or `InterpreterLost`. */
  call(scope: PythonScope | undefined, call: Call, ...parameters: Plain[]): Plain {
    const { supervision } = this.options;
    const number = call.snippet?.number ?? 0;
    const refusal = supervision.banned.get(number) ?? (this.tooSlow.has(number) ? TOO_SLOW : undefined);
    if (refusal) throw new MetadataError("limit", refusal, scope?.places([call.snippet?.name ?? "", 0], call));

    const outer = this.calls.at(-1);
    if (!outer) this.begin(scope, number);
    supervision.running(number, !outer);
    this.calls.push(call);
    try {
      const result = this.interpreter.call(...parameters);
      if (this.stop && !(this.stop instanceof MetadataError)) throw this.stop;
      if (result instanceof Tuple) throw this.failure(result, call);
      return result;
    } catch (error) {
      if (error instanceof InterpreterLost && number !== 0 && !this.blamed.has(error)) {
        this.blamed.add(error);
        supervision.banned.set(number, `This code is not run any more, because ${error.message}.`);
      }
      throw error;
    } finally {
      this.calls.pop();
      supervision.running(outer?.snippet?.number ?? 0, false);
      if (!outer) this.startedAt = Infinity;
    }
  }

  /** An import has its own limit, and its time does not count against the code that asked for it. */
  setImporting(importing: boolean): void {
    const now = performance.now();
    this.startedAt += now - (this.importingSince ?? now);
    this.importingSince = importing ? now : undefined;
  }

  /** The running code has done something other than read `d`, so its result must not be remembered. */
  noteImpurity(): void {
    const call = this.calls.at(-1);
    if (call) call.exchanges = undefined;
  }

  refuse(kind: Unknown["kind"], what: string, places: readonly Plain[]): Unknown {
    const call = this.calls.findLast(({ store }) => store);
    const shown = what.length > 100 ? `${what.slice(0, 100)}…` : what;
    const reason = {
      process: `it needs the output of a command (${shown})`,
      revision: `it needs the newest revision of ${shown}`,
      unsupported: unsupportedReason(shown),
      failed: shown,
    }[kind as string];
    const place = this.scope?.places(places, call).at(-1) ?? call?.place?.(0);
    const unknown = { kind, reason: reason ?? `it needs the network (${shown})`, place };
    this.noteImpurity();
    if (call?.take) call.take.spoilt = true;
    if (call?.store) call.store.context.unknown = unknown;
    return unknown;
  }

  release(scope: PythonScope): void {
    try {
      if (scope === this.scope) scope.leave();
      this.interpreter.call("release", scope.number);
    } catch (error) {
      if (!(error instanceof InterpreterLost)) throw error;
    }
  }

  private interpreterHost(): InterpreterHost {
    const spoilTake = (): void => {
      const take = this.calls.at(-1)?.take;
      if (take) take.spoilt = true;
    };
    return {
      view: () => (this.importingSince !== undefined || !this.scope ? this.importView : this.scope.view),
      observedWorld: () => (this.noteImpurity(), spoilTake()),
      // What a `${@...}` changes is either a cache, or makes its recipe go without any memo.
      changedState: () => (this.calls.at(-1)?.inline ? undefined : spoilTake()),
      refused: (kind, what) => this.refuse(kind, what, []),
      printed: (text) => this.scope?.printed(text, this.calls.at(-1)),
      answer: (parameters) => answerHostCall(this, parameters),
      raised: (error) => this.describeForPython(error),
      interrupted: () => ++this.asks % ASKS_PER_CHECK === 0 && this.mustStop(),
    };
  }

  private begin(scope: PythonScope | undefined, number: number): void {
    this.stop = this.usageWhenSlow = undefined;
    this.writes = this.written = this.raisedErrors.length = 0;
    if (scope && scope !== this.scope) {
      this.scope?.leave();
      this.interpreter.call("enter", scope.number, scope.parent?.number ?? 0);
      this.scope = scope;
    }
    if (number !== 0) this.startedAt = performance.now();
  }

  private mustStop(): boolean {
    if (this.stop) return true;
    const importing = this.importingSince !== undefined;
    const elapsed = performance.now() - (this.importingSince ?? this.startedAt);
    if (elapsed <= CANCELLABLE_MS) return false;
    // Tells the watchdog that Python still listens, and so can be stopped from here.
    this.options.supervision.running(this.calls.at(-1)?.snippet?.number ?? 0, true);
    if (this.isOverdue(elapsed, importing ? limits.importMs : limits.pythonCallMs))
      this.stop = new MetadataError("limit", importing ? SLOW_IMPORT : TOO_SLOW);
    else if (!importing && this.options.supervision.superseded()) this.stop = new Cancelled();
    return this.stop !== undefined;
  }

  /** On a busy machine sound code takes long too, so the time must also have been spent on the processor. */
  private isOverdue(elapsed: number, limit: number): boolean {
    this.usageWhenSlow ??= process.cpuUsage();
    if (elapsed <= limit) return false;
    const { user, system } = process.cpuUsage(this.usageWhenSlow);
    return (user + system) / 1000 > limit / 2;
  }

  private describeForPython(error: unknown): Plain[] {
    if (!(error instanceof MetadataError)) {
      this.stop = error instanceof Error ? error : new Error(String(error));
      return ["stop", ""];
    }
    const kind = error.kind === "limit" ? "stop" : error.kind;
    return [kind, error.message, error.variables[0] ?? null, this.raisedErrors.push(error)];
  }

  private failure({ items: [kind, message, where, token] }: Tuple, call: Call): MetadataError {
    const places = this.scope?.places(itemsOf(where), call) ?? [];
    const raised = this.raisedErrors[Number(token) - 1];
    if (raised instanceof MetadataError) {
      raised.places.push(...places);
      return raised;
    }
    if (this.stop && call.snippet) this.tooSlow.add(call.snippet.number);
    const text = this.stop?.message ?? (textOf(message) === "MemoryError" ? OUT_OF_MEMORY : textOf(message));
    const error = new MetadataError(textOf(kind) as MetadataError["kind"], text, places);
    error.unknown = call.store?.context.unknown;
    return error;
  }
}

const TOO_SLOW = `This code was stopped after the limit of ${limits.pythonCallMs / 1000} seconds. Is a loop endless?`;
const SLOW_IMPORT = `An import was stopped after the limit of ${limits.importMs / 1000} seconds. Is a loop endless?`;
const OUT_OF_MEMORY = `MemoryError: Python may use ${limits.pythonMemoryBytes / 2 ** 20} MB.`;
