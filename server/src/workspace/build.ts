/** One configuration and the recipes evaluated under it. A result is kept until something that it read changes. */
import { evaluateConfigurations, type Configuration, type ConfigurationInput } from "../evaluate/configuration";
import { absentCollections } from "../evaluate/layers";
import { Recipe } from "../evaluate/recipe";
import { allInclusions } from "../evaluate/results";
import { Reads, type Change, type FileTree } from "./file-tree";
import type { PythonHome } from "./python-home";
import { RecipeFiles, selectionOf } from "./recipe-files";
import type { Settings } from "./settings";
import { readProject } from "./setup/kas/project";
import { environmentPlaces, withWrittenFiles } from "./setup/kas/written";
import type { Layout } from "./setup/layout";

/** How a build differs from the user's own. */
export type Trial = Pick<ConfigurationInput, "forced" | "extraConfiguration">;

export interface BuildInputs {
  tree: FileTree;
  layout: Layout;
  settings: Settings;
  python: PythonHome;
  /** Told of each evaluation, so that tests can see the work avoided. */
  evaluated: (what: string) => void;
}

interface Kept<Result> {
  result: Result;
  reads: Reads;
}

/** Recipes that are kept besides the open ones. */
const MOST_RECIPES = 30;

export class Build {
  private evaluated: Kept<Configuration[]> | undefined;
  private listing: (Kept<RecipeFiles> & { key: string }) | undefined;
  private files: ReadonlySet<string> | undefined;
  private listedFor: Configuration | undefined;
  /** The most recently used come last. */
  private readonly recipes = new Map<string, Kept<Recipe>>();
  private readonly patchingPython = new Set<string>();

  constructor(
    private readonly inputs: BuildInputs,
    readonly trial: Trial,
  ) {}

  /** The default configuration, then one for each multiconfig. */
  configurations(): Configuration[] {
    return (this.evaluated ??= this.configure()).result;
  }

  configuration(multiconfig = ""): Configuration {
    const all = this.configurations();
    return all.find((candidate) => candidate.multiconfig === multiconfig) ?? (all[0] as Configuration);
  }

  /** Those that have been evaluated already; asking costs nothing. */
  readyConfigurations(): Configuration[] {
    return this.evaluated?.result ?? [];
  }

  /** What the configuration read, for caches that outlive this process. */
  configurationReads(): Reads {
    return (this.evaluated ??= this.configure()).reads;
  }

  /** The canonical paths of the metadata files that make up the configuration. */
  configurationFiles(): ReadonlySet<string> {
    return (this.files ??= new Set(
      this.configurations().flatMap(({ log }) => allInclusions(log.inclusions).map(({ file }) => file)),
    ));
  }

  /** Whether layers are missing, so that what is absent here may well exist in the user's real build. */
  isPartial(): boolean {
    return this.lacksListedLayers() || absentCollections(this.configuration().store).length > 0;
  }

  /** The graver kind of that: the core layer or one of BBLAYERS is missing, and with it perhaps the distro. */
  lacksListedLayers(): boolean {
    const { layout, python } = this.inputs;
    const { log, store } = this.configuration();
    return (
      layout.builtinBase !== undefined ||
      (python.off !== undefined && store.read("BBLAYERS").unknown !== undefined) ||
      log.problems.some(({ code }) => code === "missing-layer")
    );
  }

  recipeFiles(): RecipeFiles {
    const configuration = this.configuration();
    if (this.listing && this.listedFor === configuration) return this.listing.result;
    // Most edits to the configuration leave BBFILES alone, and then the search need not be repeated.
    const selection = selectionOf(configuration);
    const key = JSON.stringify(selection);
    if (this.listing?.key !== key) {
      const reads = new Reads();
      this.listing = { key, reads, result: new RecipeFiles(this.inputs.tree.view(reads), selection) };
    }
    this.listedFor = configuration;
    return this.listing.result;
  }

  /** The recipe at `path`, which need not be one that BBFILES selects. */
  recipe(path: string, multiconfig = ""): Recipe {
    const { tree, evaluated } = this.inputs;
    const listed = this.recipeFiles();
    const file = tree.identify(path);
    const spelled = listed.spelling(file) ?? path;
    const appends = spelled.endsWith(".bb") ? listed.appendsOf(spelled) : [];
    const key = `${multiconfig}:${file}`;
    let kept = this.recipes.get(key);
    if (kept && (kept.result.path !== spelled || kept.result.appends.join() !== appends.join())) kept = this.drop(key);
    if (!kept) {
      const reads = new Reads();
      evaluated(file);
      const memoise = !this.patchingPython.has(spelled);
      kept = {
        reads,
        result: new Recipe(this.configuration(multiconfig), spelled, appends, tree.view(reads), memoise),
      };
    }
    this.recipes.delete(key);
    this.recipes.set(key, kept);
    return kept.result;
  }

  /** What a recipe has read so far, the configuration's reads aside. */
  readsOf(recipe: Recipe): Reads | undefined {
    return [...this.recipes.values()].find(({ result }) => result === recipe)?.reads;
  }

  /** The recipes that are evaluated already, the most recently used first. */
  readyRecipes(): Recipe[] {
    return [...this.recipes.values()].map(({ result }) => result).reverse();
  }

  /** `absorbed` are the files whose edits the configuration has taken in already. */
  invalidate(changes: readonly Change[], absorbed: readonly Change[]): void {
    if (this.listing?.reads.touchedBy(changes)) this.listing = undefined;
    const configured = this.evaluated?.reads.touchedBy(changes) ?? false;
    for (const [key, { reads }] of this.recipes) if (configured || reads.touchedBy(changes)) this.drop(key);
    if (!this.evaluated?.reads.touchedBy(changes.filter((change) => !absorbed.includes(change)))) return;
    this.release();
  }

  /** Makes the next evaluation of a recipe do without remembered inline results. */
  distrust(path: string): void {
    this.patchingPython.add(path);
    for (const [key, { result }] of this.recipes) if (result.path === path) this.drop(key);
  }

  /** Lets go of a recipe that a pass over many will not need again. */
  forget(recipe: Recipe): void {
    for (const [key, { result }] of this.recipes) if (result === recipe) this.drop(key);
  }

  /** Only between requests: a request may hold any recipe that it has asked for. */
  trim(open: ReadonlySet<string>, most = MOST_RECIPES): void {
    const closed = [...this.recipes].filter(([, { result }]) => !open.has(result.file));
    for (const [key] of closed.slice(0, Math.max(closed.length - most, 0))) this.drop(key);
  }

  release(): void {
    for (const key of this.recipes.keys()) this.drop(key);
    for (const { scope } of this.readyConfigurations()) scope.release();
    this.evaluated = this.files = this.listedFor = undefined;
  }

  private drop(key: string): undefined {
    this.recipes.get(key)?.result.release();
    this.recipes.delete(key);
  }

  private configure(): Kept<Configuration[]> {
    const { tree, layout, settings, python, evaluated } = this.inputs;
    const reads = new Reads();
    const onDisk = tree.view(reads);
    const project = layout.kas && readProject(onDisk, layout.kas);
    const sources = project ? withWrittenFiles(onDisk, project, settings.environment) : onDisk;
    const input: ConfigurationInput = {
      ...layout,
      ...this.trial,
      hasLayersFile: layout.kind === "build",
      proposals: settings.proposals === "auto" ? layout.bitbake === undefined : settings.proposals === "on",
      environment: layout.environment ?? settings.environment,
      environmentPlaces: project && environmentPlaces(project, settings.environment),
    };
    evaluated("configuration");
    return { reads, result: evaluateConfigurations(input, sources, () => python.newScope(sources)) };
  }
}
