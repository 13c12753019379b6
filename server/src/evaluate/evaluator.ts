/** Reads files into a datastore: finds them, follows their includes and inherits, and turns failures into problems. */
import { posix } from "node:path";
import type { Datastore } from "../datastore/datastore";
import { isTruthy, MetadataError, wordsOf, type Place, type Step } from "../datastore/model";
import { keep, setVar } from "../datastore/writes";
import { UnreadableFile } from "../host/files";
import { limits } from "../host/limits";
import type { Parser, Scope } from "../python/scope";
import type { SourceFile } from "../syntax/reader";
import { execute } from "./execute";
import { splitPaths } from "./path-lists";
import { checkRenamed } from "./renamed";
import { problemCodeOf, type Inclusion, type Log, type Problem, type ProblemCode, type Sources } from "./results";
import { addTasks, deleteTasks, parseAddtask } from "./tasks";

/** A file that is being read. */
export interface OpenFile {
  /** As BitBake spells it, with any symbolic links. */
  path: string;
  source: SourceFile;
  inclusion: Inclusion;
}

export interface DeferredInherit {
  classes: string;
  place: Place | undefined;
}

const MOST_PROBLEMS = 500;

export class Evaluator implements Parser {
  /** Variables whose assignments are passed over. */
  forced: ReadonlySet<string> | undefined;
  /** Files to be read where local.conf ends, or would have been read. */
  afterLocalConf: readonly string[] = [];
  onSkip: (() => void) | undefined;
  private readonly open: OpenFile[] = [];
  private filesRead = 0;

  constructor(
    readonly store: Datastore,
    readonly scope: Scope,
    readonly sources: Sources,
    readonly log: Log,
    /** The classes that wait for finalisation. */
    readonly deferred: DeferredInherit[],
    private readonly classScope: "global" | "recipe",
  ) {
    scope.parser = this;
  }

  /** Runs `work` as the given step and line. A failure of the metadata is logged, and false is given. */
  attempt(step: Step, place: Place | undefined, work: () => void): boolean {
    const { context } = this.store;
    const { origin, unknown } = context;
    context.origin = { step, place };
    context.unknown = undefined;
    try {
      work();
      return true;
    } catch (error) {
      if (!(error instanceof MetadataError)) throw error;
      this.fail(error);
      return false;
    } finally {
      context.origin = origin;
      context.unknown = unknown;
    }
  }

  fail(error: MetadataError): void {
    const { kind, message, places, variables } = error;
    // What follows from a value that we do not know says nothing about the real build.
    const unknown = kind === "limit" ? undefined : (error.unknown ?? this.store.context.unknown);
    if (unknown) {
      if (unknown.kind === "python-off") return;
      const text = `This code cannot be run to its end here, because ${unknown.reason}. What rests on it is not checked.`;
      if (unknown.kind !== "failed") this.report("not-evaluated", text, places);
    } else if (kind === "skip") {
      this.log.skip ??= { reason: message, places: this.trail(places), step: this.store.context.origin.step };
      this.onSkip?.();
    } else {
      const subject = variables[0] !== undefined && kind !== "fatal" ? ` (while expanding ${variables[0]})` : "";
      // A function is compiled when it is read, whether or not a skip keeps it from running.
      const whenRead = (kind === "syntax" || kind === "unclosed-string") && variables.length === 0;
      this.report(problemCodeOf(error), message + subject, places, whenRead ? { pastSkip: false } : {});
    }
  }

  /** Logs a problem at the present line. A word for `details` narrows it to that word of a directive. */
  report(code: ProblemCode, message: string, places: Place[] = [], details: string | Partial<Problem> = {}): void {
    if (this.log.problems.length >= MOST_PROBLEMS) return;
    const span = ({ statement }: Place) =>
      statement?.kind === "directive"
        ? (statement.words.find(({ text }) => text === details) ?? statement.argument)
        : undefined;
    const { step } = this.store.context.origin;
    const pastSkip = this.log.skip !== undefined;
    const more = typeof details === "string" ? { span } : details;
    this.log.problems.push({ code, message, places: this.trail(places), step, pastSkip, ...more });
  }

  message(kind: "warning" | "error" | "printed", text: string, places: Place[]): void {
    this.report(kind === "printed" ? "python-output" : `metadata-${kind}`, text.slice(0, 2000), places);
  }

  /** `include`, `require` and the like: beside the including file first, then along BBPATH. */
  includeFile(name: string, required: boolean, kind: Inclusion["kind"] = "include"): void {
    const from = this.open.at(-1)?.path;
    if (name === from) return;
    // BitBake picks a reader by the ending before it looks for the file, so even `include` stops at this.
    if (!/[^/]\.(?:bb|bbclass|inc)$|\.conf$/.test(name)) {
      if (!this.store.context.unknown) this.report("missing-include", notMetadata(name), [], name);
      return;
    }
    const folders = [...(from === undefined ? [] : [posix.dirname(from)]), ...this.searchPath()];
    const { path, tried } = this.search(folders, name);
    this.noteDependencies(this.store, tried);
    if (path !== undefined) this.read(path, kind, name);
    else if (required && !this.store.context.unknown) {
      const where = name.startsWith("/") ? "" : " beside this file or in any layer";
      this.report("missing-include", `Cannot find ${name}${where}.`, [], name);
    }
    if (name === "conf/local.conf") for (const extra of this.afterLocalConf) this.includeFile(extra, false);
  }

  include(store: Datastore, path: string): void {
    this.on(store).includeFile(path, true);
  }

  inherit(store: Datastore, classes: string, deferred: boolean, raises = false): void {
    const evaluator = this.on(store);
    const { dialect, origin } = store.context;
    try {
      for (const name of this.namesIn(store, classes)) {
        const waits = !deferred && dialect.deferredClasses && store.words("BB_DEFER_BBCLASSES").includes(name);
        if (waits) evaluator.deferred.push({ classes: name, place: origin.place });
        else evaluator.inheritClass(name, raises);
      }
    } finally {
      this.scope.parser = this;
    }
  }

  /** The words of an expanded argument. Those that Python would have given are left out when it is off. */
  namesIn(store: Datastore, argument: string): string[] {
    const expanded = store.expand(argument);
    const names = splitPaths(expanded, expanded.includes("/") ? this.open.map(({ path }) => path) : []);
    return store.context.unknown?.kind === "python-off" ? names.filter((name) => !name.includes("${@")) : names;
  }

  changeTasks(store: Datastore, keyword: "addtask" | "deltask", argument: string): void {
    if (keyword === "addtask") addTasks(store, parseAddtask(wordsOf(argument)));
    else deleteTasks(store, wordsOf(argument));
  }

  checkKey(key: string): void {
    checkRenamed(this, key);
  }

  markDependency(store: Datastore, path: string): void {
    this.noteDependencies(store, [path.startsWith("./") ? `${store.text("TOPDIR")}${path.slice(1)}` : path]);
  }

  /** The class that is being read, if the present file is one. */
  currentClass(): string | undefined {
    const path = this.open.at(-1)?.path;
    return path?.endsWith(".bbclass") ? path : undefined;
  }

  searchPath(): string[] {
    return this.store.text("BBPATH").split(":");
  }

  /** Evaluates the file at an absolute path. */
  read(path: string, kind: Inclusion["kind"], name = path): void {
    const { store } = this;
    this.noteDependencies(store, [path]);
    const source = this.load(path, name);
    if (!source) return;
    const outerFile = kind === "recipe" ? null : store.getRaw("FILE");
    const setsFile = !path.endsWith(".bbclass") && path !== outerFile;
    if (path.endsWith(".bbclass")) this.noteInherited(path);
    if (setsFile) this.setFile(path);

    const { step } = store.context.origin;
    for (const part of source.parts ?? [source]) {
      const file = { path, source: part, inclusion: this.record(part.path, kind, name, false) };
      this.open.push(file);
      for (const statement of part.statements) {
        this.attempt(step, { file: part.path, statement, offset: 0 }, () => execute(this, file, statement));
      }
      this.open.pop();
    }
    if (setsFile && isTruthy(outerFile)) this.setFile(outerFile as string);
  }

  private setFile(path: string): void {
    const { context } = this.store;
    // FILE changes with every include; a history of that would only bury the last entry.
    this.store.table.edit("FILE").history = undefined;
    this.attempt(context.origin.step, undefined, () => setVar(this.store, "FILE", path));
  }

  private load(path: string, name: string): SourceFile | undefined {
    const refuse = (code: ProblemCode, message: string): undefined => {
      this.report(code, message, [], name);
    };
    if (!/\.(?:bb|bbappend|bbclass|inc|conf)$/.test(path)) return refuse("missing-include", notMetadata(name));
    if (this.open.length >= limits.includeDepth) {
      return refuse("limit-exceeded", `Includes nest deeper than the limit of ${limits.includeDepth}.`);
    }
    if (++this.filesRead > limits.includedFiles) {
      return refuse("limit-exceeded", `More files are included than the limit of ${limits.includedFiles}.`);
    }
    try {
      const source = this.sources.source(path);
      if (!source) return refuse("missing-include", `Cannot find ${path}.`);
      const start = this.open.findIndex((file) => file.source === source || source.parts?.includes(file.source));
      if (start < 0) return source;
      const cycle = [...this.open.slice(start).map((file) => file.path), path].map((step) => posix.basename(step));
      return refuse("include-cycle", `The includes go round in a circle: ${cycle.join(" -> ")}.`);
    } catch (error) {
      if (!(error instanceof UnreadableFile)) throw error;
      return refuse("missing-include", error.message);
    }
  }

  private inheritClass(name: string, raises: boolean): void {
    const { classScopes } = this.store.context.dialect;
    const folders = classScopes ? [`classes-${this.classScope}`, "classes"] : ["classes"];
    // The releases with one folder of classes look beside the inheriting file when BBPATH has none.
    const from = this.open.at(-1)?.path;
    const beside = classScopes || from === undefined ? [] : [posix.dirname(from)];
    const asPath = name.startsWith("/") || name.endsWith(".bbclass");
    for (const candidate of asPath ? [name] : folders.map((folder) => `${folder}/${name}.bbclass`)) {
      const { path, tried } = this.search([...this.searchPath(), ...beside], candidate);
      this.noteDependencies(this.store, path === undefined ? tried : tried.slice(0, -1));
      if (path === undefined) continue;
      if (!this.store.list("__inherit_cache").includes(path)) this.read(path, "inherit", name);
      else this.record(this.sources.canonical(path) ?? path, "inherit", name, true);
      return;
    }
    if (this.store.context.unknown) return;
    const otherScope = `classes-${this.classScope === "global" ? "recipe" : "global"}`;
    const elsewhere = classScopes && this.search(this.searchPath(), `${otherScope}/${name}.bbclass`).path;
    const use = this.classScope === "global" ? "inherit it in a recipe" : "add it to INHERIT in the configuration";
    const message = elsewhere
      ? `The class ${name} is in ${otherScope}/: ${use}.`
      : `No layer has a class named ${name}.`;
    if (raises) throw new MetadataError("missing-class", message);
    this.report("missing-class", message, [], name);
  }

  private noteInherited(path: string): void {
    const inherited = this.store.list("__inherit_cache");
    if (!inherited.includes(path)) keep(this.store, "__inherit_cache", [...inherited, path]);
  }

  private search(folders: string[], name: string): { path: string | undefined; tried: string[] } {
    const tried = [];
    for (const folder of name.startsWith("/") ? [""] : folders) {
      const joined = folder === "" || folder.endsWith("/") ? folder + name : `${folder}/${name}`;
      // A relative entry of BBPATH is relative to where BitBake runs.
      const path = joined.startsWith("/") ? joined : posix.join(this.store.text("TOPDIR"), joined);
      tried.push(path);
      if (this.sources.kind(path) === "file") return { path, tried };
    }
    return { path: undefined, tried };
  }

  /** The files that BBINCLUDED will list, missing ones too. */
  private noteDependencies(store: Datastore, paths: string[]): void {
    const known = store.list("__depends");
    const added = paths.filter((path, index) => paths.indexOf(path) === index && !known.includes(path));
    if (added.length > 0) keep(store, "__depends", known.concat(added));
  }

  private record(file: string, kind: Inclusion["kind"], name: string, repeated: boolean): Inclusion {
    const { place: from, step } = this.store.context.origin;
    const inclusion = { file, kind, name, from, step, repeated, children: [] };
    (this.open.at(-1)?.inclusion.children ?? this.log.inclusions).push(inclusion);
    return inclusion;
  }

  private trail(places: Place[]): Place[] {
    const includers = this.open.map(({ inclusion }) => inclusion.from).reverse();
    return [...places, this.store.context.origin.place, ...includers].filter((place) => place !== undefined);
  }

  /** Python may ask for a file to be read into a copy of the datastore. */
  private on(store: Datastore): Evaluator {
    return store === this.store ? this : new Evaluator(store, this.scope, this.sources, this.log, [], this.classScope);
  }
}

function notMetadata(name: string): string {
  return `${name} is no BitBake file: its name must end in .inc, .conf, .bb or .bbclass.`;
}
