/** The summaries of all of a build's recipes, as a batch worker makes, gathers and saves them. */
import type { Recipe } from "../../evaluate/recipe";
import { summarise, type Summary, type Task } from "../../graph/summary";
import { RecipeFiles, selectionOf } from "../recipe-files";
import { UsageError } from "../settings";
import type { Workspace } from "../workspace";
import { cacheKeys, Facts, type Fact, type IndexEntry, type StoredIndex } from "./index-cache";
import { readIndex, unpacked, writeIndex, type PackedEntry, type PackedIndex } from "./index-file";

const FEW = 20;

const indexes = new WeakMap<Workspace, RecipeIndex>();

/** For a batch worker. After a change to the files, it holds what is still true of the one before. */
export function recipeIndex(workspace: Workspace): RecipeIndex {
  const before = indexes.get(workspace);
  const index = before?.revision === workspace.revision ? before : new RecipeIndex(workspace, before);
  indexes.set(workspace, index);
  return index;
}

export class RecipeIndex {
  readonly revision: number;
  private readonly key: string;
  private readonly facts: Facts;
  private readonly entries = new Map<string, IndexEntry>();
  /** From the cache or another worker. Confirming one reads its files, so that waits until it is asked for. */
  private readonly unconfirmed = new Map<string, PackedEntry>();
  private readonly shared = new Set<Fact>();
  /** Most tasks are the same in most recipes, and are then kept once. */
  private readonly tasks = new Interned<Task>();
  private readonly taskNames = new Interned<string[]>();
  /** By multiconfig, since each may mask other files. */
  private readonly listings = new Map<string, RecipeFiles>();
  /** In the order of `listings`. */
  private readonly selected: ReadonlySet<string>[];
  private fed = 0;
  private loaded = false;
  private borrowed = false;
  private unsaved = false;

  constructor(
    private readonly workspace: Workspace,
    before?: RecipeIndex,
  ) {
    this.revision = workspace.revision;
    [this.key] = cacheKeys(workspace);
    this.facts = new Facts(workspace);
    const { pythonOff } = workspace;
    if (pythonOff !== undefined) throw new UsageError(`The recipes' names and tasks are not known: ${pythonOff}.`);
    const build = workspace.build();
    for (const configuration of build.configurations()) {
      const { multiconfig } = configuration;
      const own = multiconfig && new RecipeFiles(workspace.tree.files, selectionOf(configuration));
      this.listings.set(multiconfig, own || build.recipeFiles());
    }
    this.selected = [...this.listings.values()].map(({ recipes }) => new Set(recipes));
    // The configuration's facts must be taken before its files change.
    for (const fact of this.facts.of(build.configurationReads())) this.shared.add(fact);
    if (before?.key !== this.key) return;
    const entries = new Map([...before.unconfirmed, ...before.entries]);
    this.loaded = this.adopt({ facts: [...before.shared], entries }) && before.loaded;
    this.unsaved = before.unsaved;
  }

  /** Those of `paths` that neither the cache nor this worker has a valid entry for. */
  missing(paths: readonly string[] = this.recipes()): string[] {
    this.load();
    const missing = paths.filter((path) => !this.entries.has(path) && !this.confirm(path));
    if (missing.length <= FEW || this.borrowed) return missing;
    this.borrowed = true;
    const other = readIndex(cacheKeys(this.workspace)[1]);
    if (other && this.adopt(other)) this.unsaved = true;
    return this.missing(missing);
  }

  add(path: string): void {
    const build = this.workspace.build();
    const selecting = [...this.listings].filter((_, at) => this.selected[at]?.has(path));
    const recipes = selecting.map(([multiconfig]) => build.recipe(path, multiconfig));
    this.enter(path, recipes);
    for (const recipe of recipes) build.forget(recipe);
    this.unsaved = true;
  }

  /** Takes a recipe that was evaluated for another purpose. A few such are not worth writing the cache for. */
  feed(recipe: Recipe): void {
    if (this.listings.size > 1 || !this.selects(recipe.path)) return;
    this.enter(recipe.path, [recipe]);
    this.unsaved ||= ++this.fed > FEW;
  }

  /** For the worker that gathers. This one keeps none of it. */
  handOver(): StoredIndex {
    const { facts } = this.stored();
    const entries = new Map(this.entries);
    this.entries.clear();
    return { facts, entries };
  }

  /** Takes over what another worker has made. */
  merge(stored: StoredIndex): void {
    this.load();
    this.adopt(stored);
    this.unsaved ||= stored.entries.size > 0;
  }

  /** What this worker has made or confirmed. */
  stored(): StoredIndex {
    for (const fact of this.facts.of(this.workspace.build().configurationReads())) this.shared.add(fact);
    return { facts: [...this.shared], entries: this.entries };
  }

  /** What rests on an unsaved text is of no use to the next start. */
  save(): void {
    if (!this.unsaved || this.workspace.tree.openFiles().length > 0) return;
    this.load();
    const known = [...this.unconfirmed, ...this.entries].filter(([path]) => this.selects(path));
    const entries = new Map(known.map(([path, entry]) => [path, unpacked(entry)]));
    writeIndex(this.key, { facts: this.stored().facts, entries });
    this.unsaved = false;
  }

  /** Every variant. What a worker that was replaced has lost is made again here. */
  summaries(): Summary[] {
    const all = this.summariesOf(this.recipes());
    this.save();
    return all;
  }

  summariesOf(paths: readonly string[]): Summary[] {
    for (const path of this.missing(paths)) this.add(path);
    return paths.flatMap((path) => this.entries.get(path)?.summaries ?? []);
  }

  recipes(): string[] {
    return [...new Set([...this.listings.values()].flatMap(({ recipes }) => recipes))];
  }

  selects(path: string): boolean {
    return this.selected.some((paths) => paths.has(path));
  }

  listing(multiconfig: string): RecipeFiles {
    return this.listings.get(multiconfig) ?? this.workspace.build().recipeFiles();
  }

  private enter(path: string, recipes: readonly Recipe[]): void {
    const build = this.workspace.build();
    const summaries = recipes.flatMap((recipe) => recipe.variants().map(summarise));
    const reads = recipes.flatMap((recipe) => build.readsOf(recipe) ?? []);
    const facts = new Set(reads.flatMap((read) => this.facts.of(read)));
    // Taken each time, since a recipe may import a library, and the interpreter may be replaced before the next.
    for (const fact of this.facts.of(this.workspace.libraryReads)) this.shared.add(fact);
    this.keep(path, { appends: this.appends(path), facts: [...facts], summaries });
  }

  private load(): void {
    const stored = this.loaded ? undefined : readIndex(this.key);
    this.loaded = true;
    if (stored) this.adopt(stored);
  }

  private adopt({ facts, entries }: PackedIndex): boolean {
    const shared = this.facts.confirm(facts);
    if (!shared) return false;
    for (const fact of shared) this.shared.add(fact);
    for (const [path, entry] of entries) this.unconfirmed.set(path, entry);
    return true;
  }

  private confirm(path: string): boolean {
    const packed = this.unconfirmed.get(path);
    const entry = packed && unpacked(packed);
    this.unconfirmed.delete(path);
    const facts = entry?.appends === this.appends(path) && this.facts.confirm(entry.facts);
    if (facts) this.keep(path, { ...entry, facts });
    return Boolean(facts);
  }

  private keep(path: string, entry: IndexEntry): void {
    for (const summary of entry.summaries) {
      summary.tasks = summary.tasks.map((task) => this.tasks.one(task));
      summary.taskNames = this.taskNames.one(summary.taskNames);
    }
    this.entries.set(path, entry);
  }

  private appends(path: string): string {
    const listings = [...this.listings.values()];
    return JSON.stringify(listings.map((one, at) => this.selected[at]?.has(path) && one.appendsOf(path)));
  }
}

/** Gives one object for all that are equal. */
class Interned<Data extends object> {
  private readonly byKey = new Map<string, Data>();
  private readonly keys = new WeakMap<Data, string>();

  one(data: Data): Data {
    const key = this.keys.get(data) ?? JSON.stringify(data);
    this.keys.set(data, key);
    if (!this.byKey.has(key)) this.byKey.set(key, data);
    return this.byKey.get(key) ?? data;
  }
}
