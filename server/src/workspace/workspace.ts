/** One workspace folder: its files, its layout, its Python, and the builds evaluated from them. */
import { posix } from "node:path";
import { PatchesPython } from "../evaluate/recipe";
import { UnreadableFile } from "../host/files";
import { InterpreterLost } from "../python/machine/interpreter";
import { unsupervised, type Supervision } from "../python/supervision";
import type { SourceFile } from "../syntax/reader";
import { Build, type BuildInputs, type Trial } from "./build";
import { Reads, FileTree, type Change } from "./file-tree";
import type { HandedIndex } from "./index/handed-index";
import { PythonHome } from "./python-home";
import { absorbEdit } from "./quiet-edit";
import { UsageError, type Choices, type Settings } from "./settings";
import { findLayout, type Layout } from "./setup/layout";
import { EarlierDisk } from "./signatures/earlier-disk";

/** Each retry follows a piece of code being banned or a recipe being distrusted, so few are ever needed. */
const MOST_RETRIES = 20;
const MOST_TRIAL_BUILDS = 3;

export class Workspace {
  readonly tree: FileTree;
  choices: Choices = { recipes: {}, variants: {} };
  /** By an include or class: the recipe that it was last evaluated through. */
  readonly lastUsers = new Map<string, string>();
  /** By an include or class: the recipe that the user was looking at before they last went to it. */
  readonly cameFrom = new Map<string, string>();
  /** Made by another worker; see `providersOf`. */
  index: HandedIndex | undefined;
  /** Grows whenever an answer may have changed. */
  revision = 0;
  /** Told "configuration", or a recipe's path, each time one is evaluated. */
  onEvaluate: ((what: string) => void) | undefined;
  private inputs: (BuildInputs & { reads: Reads }) | undefined;
  private kasSoFar: string[] | undefined;
  /** The most recently used come last. */
  private readonly builds = new Map<string, Build>();

  constructor(
    readonly root: string,
    private currentSettings: Settings,
    private readonly supervision: Supervision = unsupervised(),
  ) {
    const { earlier } = currentSettings;
    this.tree = new FileTree(earlier && new EarlierDisk(earlier));
  }

  get settings(): Settings {
    return this.currentSettings;
  }

  /** Throws `UsageError` when the settings name a folder that is no build, or kas files that are wrong. */
  get layout(): Layout {
    return this.buildInputs().layout;
  }

  /** Why there is no layout, if there is none. */
  setupProblem(): UsageError | undefined {
    try {
      this.buildInputs();
      return undefined;
    } catch (error) {
      if (error instanceof UsageError) return error;
      throw error;
    }
  }

  /** Why no Python runs, if none does. Known once a configuration has been evaluated. */
  get pythonOff(): string | undefined {
    return this.buildInputs().python.off;
  }

  /** What importing the Python libraries has read so far. */
  get libraryReads(): Reads {
    return this.buildInputs().python.imports;
  }

  /**
   * Everything that evaluates must happen inside this. `work` is started again when a fault in the metadata's Python
   * has forced us to throw results away, so it must have no effects of its own, and its result must be plain data.
   */
  run<Result>(work: () => Result): Result {
    for (let retries = 0; ; retries++) {
      try {
        return work();
      } catch (error) {
        if (!this.recover(error) || retries === MOST_RETRIES) throw error;
      }
    }
  }

  /** Whether the work that threw `error` can be started again. */
  recover(error: unknown): boolean {
    if (error instanceof InterpreterLost) this.reset();
    else if (error instanceof PatchesPython) for (const build of this.builds.values()) build.distrust(error.path);
    else return false;
    this.revision++;
    return true;
  }

  /** The user's build, or one that differs from it by `trial`. */
  build(trial: Trial = {}): Build {
    const { machine, distro } = this.settings;
    const forced = { ...(machine && { MACHINE: machine }), ...(distro && { DISTRO: distro }), ...trial.forced };
    const key = JSON.stringify({ ...trial, forced });
    const build = this.builds.get(key) ?? new Build(this.buildInputs(), { ...trial, forced });
    this.builds.delete(key);
    this.builds.set(key, build);
    return build;
  }

  /** The present text of a file. Throws `UsageError` where there is none. */
  source(path: string): SourceFile {
    const source = this.sourceIfReadable(path, (message) => new UsageError(message));
    if (!source) throw new UsageError(`${path} does not exist.`);
    return source;
  }

  /** Sets the text of an open file, or with `undefined` closes it. */
  edit(path: string, text: string | undefined): void {
    this.apply(this.tree.setBuffer(this.tree.identify(path), text));
  }

  /** Looks at the disk again: at these paths and their folders, or at all that was ever read. Gives what changed. */
  refresh(paths?: readonly string[]): string[] {
    const named = paths?.map((path) => this.tree.identify(path)).flatMap((path) => [path, posix.dirname(path)]);
    return this.refreshKnown(named ?? this.tree.knownPaths());
  }

  /** The same for paths from `tree.knownPaths`. */
  refreshKnown(paths: readonly string[]): string[] {
    const changes = this.tree.refresh(paths);
    this.apply(changes);
    return changes.map(({ path }) => path);
  }

  configure(settings: Settings): void {
    const structure = (given: Settings): string => JSON.stringify({ ...given, section: 0, machine: 0, distro: 0 });
    if (structure(settings) !== structure(this.settings)) this.reset();
    if (this.settings.kasFiles) this.kasSoFar = undefined;
    this.currentSettings = settings;
    this.revision++;
  }

  choose(choices: Choices): void {
    this.choices = choices;
    this.revision++;
  }

  /** Lets go of what has not been used for a while. Not to be called while a result of evaluation is held. */
  tidy(mostRecipes?: number): void {
    if (this.inputs?.python.isBloated()) this.reset();
    const open = new Set(this.tree.openFiles());
    for (const [key, build] of [...this.builds].slice(0, -1 - MOST_TRIAL_BUILDS)) {
      build.release();
      this.builds.delete(key);
    }
    for (const build of this.builds.values()) build.trim(open, mostRecipes);
  }

  saveCaches(): void {
    this.inputs?.python.saveCaches();
  }

  private apply(changes: Change[]): void {
    if (changes.length === 0) return;
    this.revision++;
    const before = changes.map(({ path, aspect }) => (aspect === "content" ? this.tree.parsedSource(path) : undefined));
    this.tree.forget(changes);
    const { inputs } = this;
    if (!inputs) return;
    inputs.python.forgive();
    if (inputs.python.isOutdatedBy(changes) || this.layoutChanged(inputs, changes)) return this.reset();

    const builds = [...this.builds.values()];
    const absorbed = changes.filter((change, index) => {
      const old = before[index];
      const readers = builds.filter(
        (build) => build.readyConfigurations().length > 0 && build.configurationReads().touchedBy([change]),
      );
      const fresh = old && readers.length > 0 ? this.sourceIfReadable(change.path) : undefined;
      return (
        old &&
        fresh &&
        absorbEdit(
          old,
          fresh,
          readers.flatMap((build) => build.readyConfigurations()),
        )
      );
    });
    for (const build of builds) build.invalidate(changes, absorbed);
  }

  /** Python keeps the layers' libraries imported, so even another list of layers needs a fresh start. */
  private layoutChanged(inputs: BuildInputs & { reads: Reads }, changes: Change[]): boolean {
    if (!inputs.reads.touchedBy(changes)) return false;
    try {
      inputs.reads = new Reads();
      const layout = this.findLayout(inputs.reads);
      return JSON.stringify(layout) !== JSON.stringify(inputs.layout);
    } catch (error) {
      if (error instanceof UsageError) return true;
      throw error;
    }
  }

  private findLayout(reads: Reads): Layout {
    const layout = findLayout(this.tree, this.tree.view(reads), this.root, this.settings, this.kasSoFar);
    this.kasSoFar = layout.kas?.files;
    return layout;
  }

  private sourceIfReadable(path: string, failure?: (message: string) => Error): SourceFile | undefined {
    try {
      return this.tree.files.source(path);
    } catch (error) {
      if (!(error instanceof UnreadableFile)) throw error;
      if (failure) throw failure(error.message);
      return undefined;
    }
  }

  private reset(): void {
    this.saveCaches();
    this.inputs = undefined;
    this.builds.clear();
  }

  private buildInputs(): BuildInputs {
    if (this.inputs) return this.inputs;
    const { tree, settings } = this;
    const reads = new Reads();
    const layout = this.findLayout(reads);
    const environment = layout.environment ?? settings.environment;
    const python = new PythonHome(tree, layout, { ...settings, environment }, this.supervision);
    this.inputs = { tree, layout, settings, python, reads, evaluated: (what) => this.onEvaluate?.(what) };
    return this.inputs;
  }
}
