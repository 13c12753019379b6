/** The summaries of all of a build's recipes, as a batch worker makes, gathers and saves them. */
import { summarise, type Summary, type Task } from "../../graph/summary";
import { RecipeFiles, selectionOf } from "../recipe-files";
import { UsageError } from "../settings";
import type { Workspace } from "../workspace";
import { Facts, readIndex, writeIndex, type Fact, type IndexEntry, type StoredIndex } from "./index-cache";

const indexes = new WeakMap<Workspace, RecipeIndex>();

/** Only for a workspace whose files do not change, as in a batch worker. */
export function recipeIndex(workspace: Workspace): RecipeIndex {
  const index = indexes.get(workspace) ?? new RecipeIndex(workspace);
  indexes.set(workspace, index);
  return index;
}

export class RecipeIndex {
  private readonly facts: Facts;
  private readonly entries = new Map<string, IndexEntry>();
  private readonly shared = new Set<Fact>();
  /** Most tasks are the same in most recipes, and are then kept once. */
  private readonly tasks = new Map<string, Task>();
  private readonly taskKeys = new WeakMap<Task, string>();
  /** By multiconfig, since each may mask other files. */
  private readonly listings = new Map<string, RecipeFiles>();
  private loaded = false;
  private unsaved = false;

  constructor(private readonly workspace: Workspace) {
    this.facts = new Facts(workspace);
    const { pythonOff } = workspace;
    if (pythonOff !== undefined) throw new UsageError(`The recipes' names and tasks are not known: ${pythonOff}.`);
    for (const configuration of workspace.build().configurations())
      this.listings.set(configuration.multiconfig, new RecipeFiles(workspace.tree.files, selectionOf(configuration)));
  }

  /** The recipes that neither the cache nor this worker has a valid entry for. */
  missing(): string[] {
    if (!this.loaded) {
      const stored = readIndex(this.workspace);
      if (stored) this.adopt(stored);
      this.loaded = true;
    }
    return this.recipes().filter((path) => !this.entries.has(path));
  }

  add(path: string): void {
    const build = this.workspace.build();
    const summaries: Summary[] = [];
    const facts = new Set<Fact>();
    for (const [multiconfig, listing] of this.listings) {
      if (!listing.recipes.includes(path)) continue;
      const recipe = build.recipe(path, multiconfig);
      summaries.push(...recipe.variants().map(summarise));
      const reads = build.readsOf(recipe);
      for (const fact of reads ? this.facts.of(reads) : []) facts.add(fact);
      build.forget(recipe);
    }
    // Taken each time, since a recipe may import a library, and the interpreter may be replaced before the next.
    for (const fact of this.facts.of(this.workspace.libraryReads)) this.shared.add(fact);
    this.keep(path, { appends: this.appends(path), facts: [...facts], summaries });
    this.unsaved = true;
  }

  /** Takes over what another worker has made. */
  merge(stored: StoredIndex): void {
    this.adopt(stored);
    this.unsaved = true;
  }

  stored(): StoredIndex {
    const facts = new Set([...this.shared, ...this.facts.of(this.workspace.build().configurationReads())]);
    return { facts: [...facts], entries: this.entries };
  }

  save(): void {
    this.missing();
    if (this.unsaved) writeIndex(this.workspace, this.stored());
    this.unsaved = false;
  }

  /** Every variant. What a worker that was replaced has lost is made again here. */
  summaries(): Summary[] {
    for (const path of this.missing()) this.add(path);
    this.save();
    return this.recipes().flatMap((path) => this.entries.get(path)?.summaries ?? []);
  }

  recipes(): string[] {
    return [...new Set([...this.listings.values()].flatMap(({ recipes }) => recipes))];
  }

  private adopt({ facts, entries }: StoredIndex): void {
    const shared = this.facts.confirm(facts);
    if (!shared) return;
    for (const fact of shared) this.shared.add(fact);
    for (const path of this.recipes()) {
      const entry = entries.get(path);
      const confirmed = entry?.appends === this.appends(path) && this.facts.confirm(entry.facts);
      if (confirmed) this.keep(path, { ...entry, facts: confirmed });
    }
  }

  private keep(path: string, entry: IndexEntry): void {
    for (const summary of entry.summaries) {
      summary.tasks = summary.tasks.map((task) => {
        const key = this.taskKeys.get(task) ?? JSON.stringify(task);
        this.taskKeys.set(task, key);
        if (!this.tasks.has(key)) this.tasks.set(key, task);
        return this.tasks.get(key) ?? task;
      });
    }
    this.entries.set(path, entry);
  }

  private appends(path: string): string {
    return JSON.stringify([...this.listings.values()].map((one) => one.recipes.includes(path) && one.appendsOf(path)));
  }
}
