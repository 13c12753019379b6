/** A scope in the real interpreter: its `def`s, its datastores, its layer of written files. */
import type { Datastore } from "../datastore/datastore";
import { MetadataError, type Place, type PythonRun, type Unknown, type Value } from "../datastore/model";
import { BoundedMap } from "../host/bounded-map";
import type { Files } from "../host/files";
import { interned } from "../host/interned";
import { holdsUnknownRevision, unsupported, type Call } from "./call";
import type { CodeFacts, Language } from "./code-reader";
import { FileView } from "./machine/file-view";
import { performCall, pureRead } from "./host-calls";
import { InlineMemo, type Question } from "./inline-memo";
import { itemsOf, textOf, type Plain } from "./machine/marshal";
import { isPathRead } from "./path-calls";
import type { Runtime } from "./runtime";
import type { Event, Parser, Scope } from "./scope";
import { functionSnippet, snippetOf, withPlace, type Snippet } from "./snippets";
import { OTHER_READS, PURE_READS, toPlain, toValue, WRITES } from "./store-calls";
import { Take, Transcripts } from "./transcripts";

const MOST_KEYS = 3000;

let lastNumber = 0;

export class PythonScope implements Scope {
  readonly number = ++lastNumber;
  parser: Parser | undefined;
  /** Why the stand-in revision is not known, once one was handed out. */
  revision: Unknown | undefined;
  private readonly definitions: Map<string, Snippet>;
  /** Where each `def` stands, by its snippet's name. */
  private readonly defined: Map<string, Place>;
  /** By an inline snippet's code, or by a function: its key in the memo under the present `def`s. */
  private memoKeys: Map<string | Snippet, string> | undefined;
  private keyOfDefinitions: string | undefined;
  /** Those maps by `definitionsKey`, since recipes with the same classes have the same `def`s. */
  private readonly sharedKeys: BoundedMap<string, Map<string | Snippet, string>>;
  private readonly stores = new Map<number, Datastore>();
  private readonly numbers = new WeakMap<Datastore, number>();
  /** A configuration changes Python's state as it goes, so it keeps its own results apart from its recipes'. */
  private readonly memoOfRecipes = new InlineMemo();
  private readonly filterResults: BoundedMap<string, Value>;
  private readonly transcripts: Transcripts;
  private memo: InlineMemo | undefined;
  private ranPython = false;
  private patched = false;
  /** The datastores for which Python has made a fetcher, and whether one of them was still being written. */
  private readonly fetching = new WeakSet<Datastore>();
  private fetchedEarly = false;

  constructor(
    private readonly runtime: Runtime,
    readonly view: FileView,
    readonly parent?: PythonScope,
    memoise = true,
  ) {
    this.definitions = new Map(parent?.definitions);
    this.defined = new Map(parent?.defined);
    this.memo = memoise ? (parent?.memoOfRecipes ?? new InlineMemo()) : undefined;
    this.sharedKeys = parent?.sharedKeys ?? new BoundedMap(32);
    this.transcripts = parent?.transcripts ?? new Transcripts();
    this.filterResults = (memoise ? parent?.filterResults : undefined) ?? new BoundedMap(4000);
  }

  fork(files: Files, options = { memoise: true }): Scope {
    return new PythonScope(this.runtime, new FileView(files, this.view.cwd, this.view), this, options.memoise);
  }

  define(name: string, text: string, place: Place): void {
    const snippet = snippetOf(withPlace(text, place));
    this.defined.set(snippet.name, place);
    this.call({ snippet }, "define", snippet.name, name);
    this.definitions.set(name, snippet);
    this.memoKeys = this.keyOfDefinitions = undefined;
  }

  addLibrary(directory: string, namespace: string, globalModules: string[]): void {
    // The snippet is never compiled. It is what the limits and the watchdog know this call by.
    const snippet = snippetOf(`# import ${namespace} from ${directory}`);
    this.call({ snippet }, "addLibrary", directory, namespace, globalModules);
    this.runtime.codeReader.noteLibrary();
  }

  evaluate(code: string, store: Datastore, place: () => Place | undefined): string {
    const key = this.memo ? this.memoKey(code) : "";
    let failed: Call["failed"];
    const ask = (question: Question): Plain => {
      try {
        return pureRead(this, store, question.name, question.parameters);
      } catch (error) {
        if (!(error instanceof MetadataError)) throw error;
        failed = { question, error };
        return [];
      }
    };
    let result = key ? this.memo?.recall(key, ask) : undefined;
    if (result === undefined) {
      const snippet = snippetOf(code.trim());
      const call: Call = { snippet, store, place, failed, inline: true, exchanges: key ? [] : undefined };
      const { functionsAsNames } = store.context.dialect;
      const reading = store.context.origin.step === "reading";
      // A feature may evaluate on a new copy for every request, and a configuration's scope lives for hours.
      const passing = reading && !this.stores.has(this.numbers.get(store) ?? 0);
      const number = this.adopt(store);
      const inPython = (): string => textOf(this.call(call, "evaluate", snippet.name, number, functionsAsNames));
      const reach = this.parent && key && (this.isSettled(store) ? `${key} settled` : key);
      const remembering = reach && this.transcripts.has(reach);
      const work = remembering ? (): string => this.runRemembering(call, number, reach, inPython) : inPython;
      try {
        // We read on where BitBake would have stopped, or would have got its answer. Python that was broken off must
        // not leave its work half done for those reads, such as the fetcher's mark against recursion.
        result = reading && this.runtime.calls.length === 0 ? store.allOrNothing(work) : work();
      } finally {
        if (passing) this.drop(number);
        if (!call.exchanges) store.context.watcher?.lookedElsewhere();
      }
      if (call.exchanges) this.memo?.remember(key, call.exchanges, result);
      else if (reach) this.transcripts.of(reach);
    }
    if (this.revision && holdsUnknownRevision(result)) store.context.unknown ??= this.revision;
    return result;
  }

  run(run: PythonRun, body: string, store: Datastore, event?: Event): void {
    const snippet = functionSnippet(withPlace(body, run.place), event !== undefined);
    const call: Call = { snippet, store, run, readNames: new Set(), place: (line) => lineInFunction(run.place, line) };
    const number = this.adopt(store);
    const parameters = event?.parameters.map((parameter) =>
      typeof parameter === "string"
        ? parameter
        : parameter.map((item: string | Datastore) => (typeof item === "string" ? item : this.adopt(item))),
    );
    const inPython = (): string => {
      if (event && parameters) this.call(call, "handler", snippet.name, number, event.name, parameters);
      else this.call(call, "function", snippet.name, number);
      return "";
    };
    const reach = this.memo && this.parent && this.memoKey(snippet);
    if (reach)
      this.runRemembering(call, number, event ? `${reach} ${event.name} ${String(parameters)}` : reach, inPython);
    else inPython();
  }

  compileHandler(body: string, place: Place | undefined): void {
    const snippet = functionSnippet(withPlace(body, place), true);
    this.call({ snippet, place: (line) => lineInFunction(place, line) }, "compile", snippet.name);
  }

  filter(expression: string, value: string): Value {
    const key = `${expression}\0${value}`;
    const known = this.filterResults.get(key);
    if (known !== undefined) return known;
    const result = toValue(itemsOf(this.call({ snippet: snippetOf(expression) }, "filter", expression, value))[0]);
    return typeof result === "object" && result !== null ? result : this.filterResults.set(key, result);
  }

  hasFilter(name: string): boolean {
    return this.call({}, "hasFilter", name) === true;
  }

  wrap(store: Datastore): Value {
    return toValue(itemsOf(this.call({}, "wrapStore", this.adopt(store)))[0]);
  }

  print(value: Value): string | undefined {
    const [text] = itemsOf(this.call({}, "print", toPlain(value)));
    return typeof text === "string" ? text : undefined;
  }

  readCode(language: Language, text: string, store: Datastore): CodeFacts | null {
    return this.runtime.codeReader.read(language, text, (asked) => {
      // The shell parser keeps its state in modules, and a recipe that changed those would lose its memo.
      const scope = language === "shell" ? this.runtime.parserScope : this;
      const call = { snippet: snippetOf(`# read ${language}\n${asked}`), store: scope === this ? store : undefined };
      return textOf(scope.call(call, `read ${language}`, asked));
    });
  }

  definitionsKey(): string {
    return (this.keyOfDefinitions ??= [...this.definitions.values()].map(({ name }) => name).join(""));
  }

  isPatched(): boolean {
    if (this.ranPython && this.parent && !this.patched && this.call({}, "isPatched") === true) this.distrustMemo();
    this.ranPython = false;
    return this.patched;
  }

  /** Called before another scope becomes active, which must not see results that this one has spoilt. */
  leave(): void {
    this.isPatched();
  }

  release(): void {
    this.runtime.release(this);
    this.stores.clear();
  }

  /** A fetcher may answer from its cache without reading `d`. So only the first of a datastore can be remembered. */
  noteFetcher({ store, take }: Call): void {
    this.fetchedEarly ||= !store || !this.isSettled(store);
    if (take && store && (this.fetchedEarly || this.fetching.has(store))) take.spoilt = true;
    if (store) this.fetching.add(store);
  }

  /** The number by which Python names a datastore. */
  adopt(store: Datastore): number {
    let number = this.numbers.get(store);
    if (number === undefined) this.numbers.set(store, (number = ++lastNumber));
    this.stores.set(number, store);
    return number;
  }

  drop(number: number): void {
    this.stores.delete(number);
  }

  store(number: Plain | undefined): Datastore {
    const store = this.stores.get(Number(number)) ?? this.parent?.store(number);
    if (!store) throw unsupported("a datastore of another recipe");
    return store;
  }

  /** Python's files and lines, in turn, as places in the metadata and its libraries. */
  places(parts: readonly Plain[], call: Call | undefined): Place[] {
    const places: Place[] = [];
    for (let index = 0; index + 1 < parts.length; index += 2) {
      const [name, line] = [textOf(parts[index]), Number(parts[index + 1])];
      const definition = this.defined.get(name);
      const place = definition
        ? { ...definition, offset: Math.max(line - 1, 0) }
        : name === call?.snippet?.name
          ? call.place?.(line)
          : name.startsWith("/") && {
              file: this.view.files.canonical(name) ?? name,
              statement: undefined,
              offset: line,
            };
      if (place) places.push(place);
    }
    return places;
  }

  printed(text: string, call: Call | undefined): void {
    if (text.trim() && call?.snippet)
      this.parser?.message("printed", text.trim(), this.places([call.snippet.name, 0], call));
  }

  private call(call: Call, ...parameters: Plain[]): Plain {
    this.ranPython = true;
    return this.runtime.call(this, call, ...parameters);
  }

  private runRemembering(call: Call, store: number, key: string, inPython: () => string): string {
    const { runtime, transcripts } = this;
    const take = new Take(store, isRead, isWrite);
    if (runtime.calls.length === 0) runtime.writes = runtime.written = 0;
    let result = take.replay(transcripts.of(key), (name, given) => performCall(runtime, this, call, name, given));
    if (result !== undefined) {
      for (const copy of take.stores.slice(1)) this.drop(copy);
      return result;
    }
    call.take = take;
    try {
      result = inPython();
    } finally {
      take.finish();
      if (take.diverged) this.distrustMemo();
    }
    if (!take.spoilt) transcripts.keep(key, { steps: take.steps, result });
    return result;
  }

  /** Whether a fetcher now makes the same of this datastore, whether or not its cache holds anything. */
  private isSettled(store: Datastore): boolean {
    return store.context.origin.step === "reading" && !this.fetchedEarly;
  }

  private distrustMemo(): void {
    this.patched = true;
    if (!this.memo) return;
    this.memo.clear();
    this.transcripts.clear();
    this.filterResults.clear();
    this.memo = undefined;
  }

  /** A result also depends on the `def`s that the code can reach. */
  private memoKey(code: string | Snippet): string {
    const keys = (this.memoKeys ??= this.keysForDefinitions());
    let key = keys.get(code);
    if (key !== undefined) return key;
    const reached = new Set([typeof code === "string" ? snippetOf(code.trim()) : code]);
    let reachesAll = false;
    key = "";
    for (const { name, identifiers } of reached) {
      key += name;
      for (const identifier of identifiers) {
        const definition = this.definitions.get(identifier);
        if (definition) reached.add(definition);
        else reachesAll ||= identifier === "globals" || identifier === "eval" || identifier === "exec";
      }
    }
    if (reachesAll) key += snippetOf(this.definitionsKey()).name;
    if (keys.size >= MOST_KEYS) keys.clear();
    keys.set(code, (key = interned(key)));
    return key;
  }

  private keysForDefinitions(): Map<string | Snippet, string> {
    const definitions = this.definitionsKey();
    return this.sharedKeys.get(definitions) ?? this.sharedKeys.set(definitions, new Map());
  }
}

function isRead(name: string): boolean {
  return Object.hasOwn(PURE_READS, name) || Object.hasOwn(OTHER_READS, name) || isPathRead(name);
}

function isWrite(name: string): boolean {
  return Object.hasOwn(WRITES, name);
}

/** Line 1 of a function's snippet is the head that we put before its body. */
function lineInFunction(place: Place | undefined, line: number): Place | undefined {
  const statement = place?.statement;
  if (!place || statement?.kind !== "function" || line < 2) return place;
  return { ...place, offset: Math.min(statement.bodyLine + line - 2, statement.endLine) - statement.line };
}
