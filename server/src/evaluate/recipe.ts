/** A recipe with its bbappends, and its variants. Each variant is finalised only when it is asked for. */
import type { Datastore } from "../datastore/datastore";
import type { PythonRun } from "../datastore/model";
import { StoreContext } from "../datastore/store-context";
import { define, keep, setVar } from "../datastore/writes";
import type { Scope } from "../python/scope";
import { placeOfWord, type Configuration } from "./configuration";
import { Evaluator, type DeferredInherit } from "./evaluator";
import { finalise } from "./finalise";
import { layerOf } from "./layers";
import { splitPaths } from "./path-lists";
import { allInclusions, Log, type Inclusion, type Problem, type Skip, type Sources } from "./results";

export interface Variant {
  /** "" for the recipe itself, else its word of BBCLASSEXTEND, such as `native` or `multilib:lib32`. */
  name: string;
  recipe: Recipe;
  store: Datastore;
  /** The same before the handlers of RecipeParsed, which is when BitBake makes the signatures. */
  signedStore: Datastore;
  /** Why BitBake would leave it out. Evaluation goes on past that point. */
  skip: Skip | undefined;
  /** Its class refused to make it at all, as with a multilib kernel. It has no values worth showing. */
  impossible: boolean;
  /** These three cover the recipe and this variant; the configuration has its own log. */
  problems: Problem[];
  inclusions: Inclusion[];
  runs: PythonRun[];
}

/** Thrown when a recipe turns out to change Python's own state. It must be evaluated again with `memoise` off. */
export class PatchesPython extends Error {
  constructor(readonly path: string) {
    super(`${path} changes the state of Python.`);
  }
}

export class Recipe {
  /** The datastore when all the text has been read, before any variant is finalised. */
  readonly parsed: Datastore;
  readonly scope: Scope;
  private readonly log = new Log();
  private readonly deferred: DeferredInherit[];
  private readonly finalised = new Map<string, Variant>();
  private filesRead: { variants: number; paths: ReadonlySet<string> } | undefined;
  /** BBCLASSEXTEND and PN of the finalised recipe, from which the other variants start. */
  private extension = { words: "", name: "" };

  constructor(
    readonly configuration: Configuration,
    /** As BBFILES spells it. */
    readonly path: string,
    readonly appends: readonly string[],
    readonly sources: Sources,
    private readonly memoise = true,
  ) {
    const { dialect, proposals } = configuration.store.context;
    this.scope = configuration.scope.fork(sources, { memoise });
    this.deferred = [...configuration.deferred];
    const store = (this.parsed = configuration.store.copy(new StoreContext(dialect, proposals, this.scope)));
    const evaluator = new Evaluator(store, this.scope, sources, this.log, this.deferred, "recipe");
    evaluator.attempt("recipe", undefined, () => {
      keep(store, "__BBMULTICONFIG", configuration.multiconfig);
      keep(store, "__BB_RECIPE_FILE", path);
      if (appends.length > 0) keep(store, "__BBAPPEND", appends.join(" "));
      if (dialect.layerName) define(store, "FILE_LAYERNAME", layerOf(configuration.collections, path)?.name ?? null);
      if (dialect.frozenTmpdir) setVar(store, "TMPDIR", store.text("TMPDIR"), true);
      evaluator.read(path, "recipe");
      for (const append of appends) evaluator.read(append, "append");
    });
    store.context.origin = { step: "reading", place: undefined };
  }

  /** Canonical. */
  get file(): string {
    return this.log.inclusions[0]?.file ?? this.path;
  }

  /** "" first, then the words of BBCLASSEXTEND, impossible variants included. */
  variantNames(): string[] {
    this.base();
    const { builtin, layers } = this.configuration;
    const hasClass = (word: string): boolean =>
      layers.some((layer) =>
        ["classes", "classes-recipe"].some((folder) =>
          this.sources.kind(`${layer}/${folder}/${word.replace(/:.*/, "")}.bbclass`),
        ),
      );
    // Where Python did not run, or the core layer's class is absent, even a variant's name would be a guess.
    const words = splitPaths(this.extension.words, []).filter((word) => !word.includes("${@"));
    return ["", ...new Set(words.filter((word) => !builtin || hasClass(word)))];
  }

  base(): Variant {
    return this.finalised.get("") ?? this.finalise("");
  }

  variant(name: string): Variant | undefined {
    return (
      this.finalised.get(name) ??
      (this.variantNames().includes(name) ? (this.finalised.get(name) ?? this.finalise(name)) : undefined)
    );
  }

  /** Every variant that can exist. */
  variants(): Variant[] {
    return this.variantNames()
      .flatMap((name) => this.variant(name) ?? [])
      .filter(({ impossible }) => !impossible);
  }

  /** The variants that have been finalised so far; asking costs nothing. */
  readyVariants(): Variant[] {
    return [...this.finalised.values()].filter(({ impossible }) => !impossible);
  }

  /** The canonical paths of the files read for the variants so far, the configuration's aside. */
  files(): ReadonlySet<string> {
    if (this.filesRead?.variants !== this.finalised.size) {
      const trees = [this.log.inclusions, ...[...this.finalised.values()].map(({ inclusions }) => inclusions)];
      const read = allInclusions(trees.flat()).filter(({ repeated }) => !repeated);
      this.filesRead = { variants: this.finalised.size, paths: new Set(read.map(({ file }) => file)) };
    }
    return this.filesRead.paths;
  }

  release(): void {
    this.scope.release();
  }

  private finalise(name: string): Variant {
    const store = this.parsed.copy();
    const log = new Log();
    const evaluator = new Evaluator(store, this.scope, this.sources, log, [...this.deferred], "recipe");
    if (name) this.extend(evaluator, name);
    // BitBake stops at a skip, so the other variants start from what these two were then.
    let noted = name !== "";
    const note = (): void => {
      if (!noted) this.extension = { words: store.text("BBCLASSEXTEND"), name: store.text("PN") };
      noted = true;
    };
    evaluator.onSkip = note;
    const signedStore = finalise(evaluator, this.configuration.handlers, this.path, name !== "");
    note();
    this.scope.parser = undefined;
    if (this.memoise && this.scope.isPatched()) throw new PatchesPython(this.path);

    const variant: Variant = {
      name,
      recipe: this,
      store,
      signedStore: signedStore ?? store,
      skip: this.log.skip ?? log.skip,
      impossible: !signedStore,
      problems: [...this.log.problems, ...log.problems],
      inclusions: [...this.log.inclusions, ...log.inclusions],
      runs: log.runs,
    };
    this.finalised.set(name, variant);
    return variant;
  }

  private extend(evaluator: Evaluator, word: string): void {
    const { store } = evaluator;
    const [className = "", argument] = word.split(":");
    const place = placeOfWord(this.base().store, "BBCLASSEXTEND", word);
    evaluator.attempt("variant", undefined, () => setVar(store, "BBCLASSEXTEND", this.extension.words, true));
    evaluator.attempt("variant", place, () => {
      if (argument === undefined) setVar(store, "PN", `${this.extension.name}-${word}`, true);
      else {
        setVar(store, "BBEXTENDCURR", className);
        setVar(store, "BBEXTENDVARIANT", argument);
      }
      if (store.context.dialect.deferredVariantClass) evaluator.deferred.push({ classes: className, place });
      else evaluator.inherit(store, className, false);
    });
  }
}
