/** What a rule looks at: one recipe with its variants, and those of its files that are being checked. */
import type { Datastore } from "../datastore/datastore";
import type { Place } from "../datastore/model";
import type { Recipe, Variant } from "../evaluate/recipe";
import { allInclusions } from "../evaluate/results";
import type { SourceFile } from "../syntax/reader";
import type { Assignment, Directive, FunctionDefinition } from "../syntax/statements";
import type { Build } from "../workspace/build";
import type { Workspace } from "../workspace/workspace";
import { packageVariables, splitKey, type KeyParts } from "./evidence/keys";
import { exclusionOf } from "./evidence/selection";
import { isMultilib, trialVariant } from "./evidence/trial";

/** A statement that gives a key a value. */
export interface Definition<Kind = Assignment | FunctionDefinition> extends KeyParts {
  source: SourceFile;
  statement: Kind;
}

/** How Python fails when a variable, function or library is not there. */
export const ABSENCE = /NoneType|NameError|ModuleNotFoundError/;

export class CheckedRecipe {
  readonly base: Variant;
  /** The base variant's. */
  readonly store: Datastore;
  /** The keyed statements of `own`. */
  readonly definitions: Definition[];
  /** Those that assign a variable, not a flag. */
  readonly assignments: Definition<Assignment>[];
  private readonly remembered = new Map<unknown, unknown>();

  constructor(
    readonly workspace: Workspace,
    readonly build: Build,
    readonly recipe: Recipe,
    /** Those that the user's build has, the one on show first. */
    readonly variants: Variant[],
    /** The files being checked. Reports about any other are dropped. */
    readonly sources: SourceFile[],
    /** Those whose lines are judged as the recipe's. */
    readonly own = sources,
  ) {
    this.base = recipe.base();
    this.store = this.base.store;
    this.definitions = this.own.flatMap((source) => definitionsOf(source, this.store));
    this.assignments = this.definitions.filter(assignsVariable);
  }

  /** The same, with no class among `own`. */
  withoutClasses(): CheckedRecipe {
    return this.once(withoutClasses);
  }

  /** The recipe's files and classes, whether or not they are being checked. */
  allSources(): SourceFile[] {
    return [...this.recipe.files()].map((path) => this.workspace.source(path));
  }

  /** Whether the recipe may need layers that this build lacks. */
  get partial(): boolean {
    return this.once(lacksLayers);
  }

  /** Whether the recipe may have more in the real build than it has here, so that an absence in it proves nothing. */
  get incomplete(): boolean {
    return this.once(isIncomplete);
  }

  /** The same for an absence in all the layers. */
  get lacksLayer(): boolean {
    return this.incomplete || this.build.isPartial();
  }

  /** Whether a class or an include is missing, which may have set anything. */
  get lacksFile(): boolean {
    return this.variants.some(({ problems }) => problems.some(({ code }) => /^missing-(?:class|include)$/.test(code)));
  }

  /** The multilib variants, or else a trial one. That costs an evaluation, so ask only with a suspect at hand. */
  multilibs(): Variant[] {
    return this.once(multilibsOf);
  }

  variantsWithTrial(): Variant[] {
    return [...new Set([...this.variants, ...this.multilibs()])];
  }

  isTrial(variant: Variant): boolean {
    return variant.recipe !== this.recipe;
  }

  /** The file of a place, if it is one of `own`. */
  ownSource(place: Place | undefined): SourceFile | undefined {
    return this.own.find(({ path }) => path === place?.file);
  }

  /** For work that several rules share. */
  once<Result>(work: (checked: CheckedRecipe) => Result): Result {
    if (!this.remembered.has(work)) this.remembered.set(work, work(this));
    return this.remembered.get(work) as Result;
  }
}

/** Dozens of rules ask. Only the old syntax takes a key apart differently from one datastore to the next. */
const split = new WeakMap<SourceFile, { under: Set<string> | undefined; definitions: readonly Definition[] }>();

export function definitionsOf(source: SourceFile, store: Datastore): readonly Definition[] {
  const under = store.context.dialect.separator === ":" ? undefined : packageVariables(store);
  const known = split.get(source);
  if (known && known.under === under) return known.definitions;
  const definitions = source.statements.flatMap((statement) =>
    (statement.kind === "assignment" || statement.kind === "function") && statement.key
      ? { source, statement, ...splitKey(statement.key, store) }
      : [],
  );
  split.set(source, { under, definitions });
  return definitions;
}

export function isAssignment(definition: Definition): definition is Definition<Assignment> {
  return definition.statement.kind === "assignment";
}

export function assignsVariable(definition: Definition): definition is Definition<Assignment> {
  return definition.statement.kind === "assignment" && !definition.statement.flag;
}

function withoutClasses(checked: CheckedRecipe): CheckedRecipe {
  const { workspace, build, recipe, variants, sources } = checked;
  const own = sources.filter((source) => !isClass(source));
  return own.length === sources.length ? checked : new CheckedRecipe(workspace, build, recipe, variants, sources, own);
}

export function isClass({ path }: SourceFile): boolean {
  return path.endsWith(".bbclass");
}

/** A layer that LAYERDEPENDS misses counts only for a recipe that shows signs of needing it. */
function lacksLayers({ workspace, build, recipe, variants }: CheckedRecipe): boolean {
  if (build.lacksListedLayers() || (exclusionOf(workspace, build, recipe.file) ?? "pattern") !== "pattern") return true;
  if (!build.isPartial()) return false;
  return [recipe.configuration.log, ...variants].some(({ problems }) =>
    problems.some(({ code, message }) => code.startsWith("missing-") || ABSENCE.test(message)),
  );
}

function isIncomplete(checked: CheckedRecipe): boolean {
  const { workspace, partial, variants, lacksFile, recipe } = checked;
  // A part of a recipe, evaluated alone.
  if (/\.(?:inc|bbappend)$/.test(recipe.file)) return true;
  return (
    workspace.pythonOff !== undefined || partial || variants.some(isCutShort) || lacksFile || mayBeAddedTo(checked)
  );
}

/**
 * A layer that is missing lies below the one that needs it, and cannot know that one's recipes. But it may append to a
 * recipe that this one appends to as well, or have the file that an `include` did not find.
 */
export function mayBeAddedTo({ build, recipe, base, own }: CheckedRecipe): boolean {
  if (!build.isPartial()) return false;
  return recipe.appends.length > 0 || own.some((source) => idleIncludes(source, base).length > 0);
}

/** The `include` lines of a file that found nothing. */
export function idleIncludes({ statements }: SourceFile, { inclusions }: Variant): Directive[] {
  const includes = statements.filter((one): one is Directive => one.kind === "directive" && one.keyword === "include");
  if (includes.length === 0) return [];
  const read = new Set(allInclusions(inclusions).map(({ from }) => from?.statement));
  return includes.filter((one) => !read.has(one));
}

/** Whether a function failed or could not be run to its end, as against skipping the recipe. */
export function isCutShort({ runs }: Variant): boolean {
  return runs.some(({ stoppedBy, skips }) => stoppedBy !== undefined && !skips);
}

function multilibsOf({ workspace, recipe, variants }: CheckedRecipe): Variant[] {
  if (workspace.pythonOff !== undefined) return [];
  const real = variants.filter(isMultilib);
  return real.length > 0 ? real : [trialVariant(workspace, recipe) ?? []].flat();
}
