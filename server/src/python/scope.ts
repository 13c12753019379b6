/** What evaluation asks of Python. A configuration and each recipe get a scope of their own, with their own globals. */
import type { Datastore } from "../datastore/datastore";
import { MetadataError, type Place, type PythonRun, type Value } from "../datastore/model";
import type { Python } from "../datastore/store-context";
import type { Files } from "../host/files";
import type { CodeFacts, Language } from "./code-reader";

export interface Scope extends Python {
  /** A scope that starts with all that this one has defined. */
  fork(files: Files, options?: { memoise: boolean }): Scope;
  /** Runs a `def`, whose statement is at `place`. */
  define(name: string, text: string, place: Place): void;
  addLibrary(directory: string, namespace: string, globalModules: string[]): void;
  /** Runs the body of an anonymous function or, with an event, of a handler. Throws `MetadataError`. */
  run(run: PythonRun, body: string, store: Datastore, event?: Event): void;
  /** Only finds out whether the body compiles. Throws `MetadataError`. */
  compileHandler(body: string, place: Place | undefined): void;
  /** The datastore as a value that another one can hold. */
  wrap(store: Datastore): Value;
  /** Python's `str` of a value. Undefined where two runs of BitBake may not give the same, as for a set. */
  print(value: Value): string | undefined;
  /** What BitBake's parser finds in code. Null for a name that is no library's function. Throws `MetadataError`. */
  readCode(language: Language, text: string, store: Datastore): CodeFacts | null;
  /** The same for two scopes with the same `def`s. */
  definitionsKey(): string;
  /** Whether its code has changed Python's own state, so that remembered inline results may not hold for it. */
  isPatched(): boolean;
  release(): void;
  /** Who is reading metadata in this scope just now. */
  parser: Parser | undefined;
}

export interface Event {
  /** A class in `bb.event`. */
  name: string;
  parameters: (string | readonly string[] | [multiconfig: string, store: Datastore])[];
}

/** What Python may ask of the code that reads metadata. */
export interface Parser {
  /** With `raises`, a missing class is thrown instead of logged, since the code may catch that and go on. */
  inherit(store: Datastore, classes: string, deferred: boolean, raises?: boolean): void;
  include(store: Datastore, path: string): void;
  changeTasks(store: Datastore, keyword: "addtask" | "deltask", argument: string): void;
  /** Told of each key that Python writes, which may be one that has been renamed. */
  checkKey(key: string): void;
  markDependency(store: Datastore, path: string): void;
  /** From `bb.warn`, `bb.error` and `print`. */
  message(kind: "warning" | "error" | "printed", text: string, places: Place[]): void;
}

/** The scope of a workspace whose Python must not run. What Python would have computed is not known. */
export function scopeWithoutPython(reason: string): Scope {
  const nothing = (): undefined => undefined;
  return {
    fork: () => scopeWithoutPython(reason),
    evaluate(code, store, place) {
      store.context.unknown ??= { kind: "python-off", reason, place: place() };
      return `\${@${code}}`;
    },
    filter() {
      throw new MetadataError("python", reason);
    },
    hasFilter: () => false,
    define: nothing,
    addLibrary: nothing,
    compileHandler: nothing,
    run: (run) => void (run.stoppedBy = reason),
    wrap: () => null,
    print: () => undefined,
    readCode(language, _text, store) {
      if (language !== "library") store.context.unknown ??= { kind: "python-off", reason, place: undefined };
      return null;
    },
    definitionsKey: () => "",
    isPatched: () => false,
    release: nothing,
    parser: undefined,
  };
}
