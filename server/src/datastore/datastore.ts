/** A datastore: reads compose and expand values lazily. The writes are in `writes.ts`. */
import { limits } from "../host/limits";
import { expandText, type TextOwner, type Trace } from "./expand";
import { applyFilters } from "./filters";
import {
  display,
  isTruthy,
  MetadataError,
  wordsOf,
  type Composition,
  type Edit,
  type Operation,
  type Reading,
  type Unknown,
  type Value,
} from "./model";
import { ActiveOverrides, NoOverrides } from "./overrides";
import type { StoreContext } from "./store-context";
import { Table } from "./table";

const UNSET: Composition = { value: null, pieces: [], removals: [], override: undefined };
/** Python may read the variable that it is computing after changing something, so one repeat is not yet a cycle. */
const MOST_REPEATS = 4;
const MOST_OVERRIDE_ROUNDS = 5;

export interface Attempt extends Reading {
  error?: MetadataError;
  /** The first error that Python logged on the way. */
  logged?: MetadataError | undefined;
}

export class Datastore {
  readonly table: Table;
  /** The `setVarFilter` operations in force, by variable name. */
  filters: ReadonlyMap<string, Operation>;
  /** Only a write to one of these makes BitBake compute OVERRIDES again, even if others have changed it. */
  overrideInputs: ReadonlySet<string>;
  private active: ActiveOverrides | undefined;
  private unsettled = false;
  private values = new Map<string, Reading>();

  constructor(
    readonly context: StoreContext,
    parent?: Datastore,
  ) {
    this.table = new Table(parent?.table);
    this.filters = parent?.filters ?? new Map();
    this.overrideInputs = parent?.overrideInputs ?? new Set(["OVERRIDES", "FILE"]);
  }

  /** Costs the same whatever the size. */
  copy(context = this.context): Datastore {
    return new Datastore(context, this);
  }

  /** The expanded value. Throws `MetadataError`. For use during evaluation; others call `read`. */
  get(key: string): Value {
    const { context } = this;
    const name = this.normalise(key);
    context.readNames?.add(name);
    context.watcher?.read(name);
    const reading = this.values.get(name) ?? this.compute(name);
    if (reading.unknown) context.unknown ??= reading.unknown;
    return reading.value;
  }

  /** The expanded value with what is not known about it. It never throws for bad metadata. */
  read(key: string, flag?: string): Attempt {
    return this.attempt(() => (flag === undefined ? this.get(key) : this.getFlag(key, flag)));
  }

  /** Runs any reads, such as `expand`, in the way of `read`. */
  attempt(reads: () => Value): Attempt {
    const { context } = this;
    const outer = context.unknown;
    const earlier = context.logged.length;
    context.unknown = undefined;
    try {
      return { value: reads(), unknown: context.unknown, logged: context.logged.at(earlier) };
    } catch (error) {
      if (!(error instanceof MetadataError)) throw error;
      return { value: null, unknown: error.unknown ?? context.unknown, error };
    } finally {
      context.unknown = outer;
      if (context.logged.length > earlier) context.logged.length = earlier;
    }
  }

  /** If `work` throws, what it has written to this datastore is taken back. */
  allOrNothing<Result>(work: () => Result): Result {
    const { table, filters, overrideInputs, active } = this;
    const { revision } = table;
    try {
      return table.allOrNothing(work);
    } catch (error) {
      if (table.revision === revision) throw error;
      [this.filters, this.overrideInputs, this.active] = [filters, overrideInputs, active];
      this.forgetValues();
      throw error;
    }
  }

  /** The expanded value if it is a string; "" if it is unset or fails. */
  text(key: string, flag?: string): string {
    const { value } = this.read(key, flag);
    return typeof value === "string" ? value : "";
  }

  words(key: string, flag?: string): string[] {
    return wordsOf(this.read(key, flag).value);
  }

  /** The unexpanded value, with overrides and appends applied. */
  getRaw(key: string, weak = true): Value {
    const name = this.normalise(key);
    this.context.readNames?.add(name);
    const composition = this.compose(name, weak);
    this.noteUnknown(composition);
    return composition.value;
  }

  /** The value as assignments left it, without overrides and appends. */
  getAssigned(key: string, weak = true): Value {
    const variable = this.table.get(this.normalise(key));
    return variable?.value === undefined ? ((weak ? variable?.weak?.text : null) ?? null) : variable.value;
  }

  /** A variable in which BitBake keeps a list, such as `__BBTASKS`. */
  list(key: string, flag?: string): readonly string[] {
    const value = flag === undefined ? this.getAssigned(key) : this.getFlag(key, flag, false);
    return Array.isArray(value) ? (value as readonly string[]) : [];
  }

  getFlag(key: string, flag: string, expand = true, weak = true): Value {
    const name = this.normalise(key);
    const found = this.table.get(name)?.flags?.get(flag);
    if (!found || (found.weak && !weak)) return null;
    this.context.unknown ??= found.unknown;
    const { value } = found;
    if (!expand || typeof value !== "string" || !value.includes("${")) return value;
    return this.within(`${name}[${flag}]`, () => expandText(this, value, { name, flag }));
  }

  flagNames(key: string): string[] {
    return [...(this.table.get(this.normalise(key))?.flags?.keys() ?? [])];
  }

  /** Whether a class of this name has been read. */
  inherits(name: string): boolean {
    const ending = `${this.context.dialect.classScopes ? "" : "classes"}/${name}.bbclass`;
    return this.list("__inherit_cache").some((path) => path.endsWith(ending));
  }

  isFunction(key: string): boolean {
    return isTruthy(this.getFlag(key, "func", false));
  }

  expand(text: string, owner: TextOwner = {}): string {
    return expandText(this, text, owner);
  }

  /** The keys that BitBake would list; with `among`, only those. */
  keys(among: Iterable<string> = this.table.allKeys()): string[] {
    const active = this.overrides();
    return [...among].filter((key) => {
      const variable = this.table.get(key);
      return variable?.listed === true || variable?.overrides.some(({ suffix }) => active.admits(suffix));
    });
  }

  /** The operations on exactly this key, oldest first. `explainVariable` adds those on its overriding keys. */
  history(key: string): Operation[] {
    const operations = [];
    for (let link = this.table.get(this.normalise(key))?.history; link; link = link.earlier) {
      operations.push(link.operation);
    }
    return operations.reverse();
  }

  /** How the unexpanded value is put together. Every read goes through here, so explanations cannot disagree. */
  compose(name: string, weak = true): Composition {
    const variable = this.table.get(name);
    if (!variable) return UNSET;
    const winner = variable.overrides.length > 0 ? this.overrides().winner(variable.overrides) : undefined;
    const overriding = winner ? this.compose(winner.key) : UNSET;
    let { value, pieces } = overriding;
    let removals = winner ? this.matchedRemovals(winner.key, overriding) : UNSET.removals;
    const override = value === null ? undefined : (overriding.override ?? winner?.key);
    if (value === null) {
      if (variable.value !== undefined) ({ value, pieces } = variable as typeof variable & { value: Value });
      else if (weak && variable.weak) [value, pieces] = [variable.weak.text, [variable.weak]];
    }
    if (variable.edits.length === 0) return { value, pieces, removals, override };

    const active = this.overrides();
    const all = [...pieces];
    for (const edit of variable.edits) {
      const applies = active.hasAll(edit.conditions);
      if (edit.kind === "remove") {
        if (applies) removals = [...removals, edit];
        continue;
      }
      if (applies || this.context.dialect.inactiveAppendSets) value ??= "";
      if (!applies) continue;
      if (typeof value !== "string") {
        throw new MetadataError("expansion", `Cannot ${edit.kind} to ${name}, which is no string: ${display(value)}`);
      }
      value = edit.kind === "append" ? value + edit.text : edit.text + value;
      if (edit.kind === "append") all.push(edit);
      else all.unshift(edit);
    }
    return { value, pieces: all, removals, override };
  }

  /** The value after expansion and `:remove`, before any filter. */
  unfiltered(name: string, composition = this.compose(name), trace?: Trace): Value {
    this.noteUnknown(composition);
    const { value, removals } = composition;
    if (typeof value !== "string") return value;
    const expanded = expandText(this, value, { name, trace });
    if (removals.length === 0 || expanded === "") return expanded;
    const unwanted = new Set(removals.flatMap(({ text }) => wordsOf(this.expand(text))));
    return expanded.replace(/\S+/g, (word) => (unwanted.has(word) ? "" : word));
  }

  /** The removals that take a word out of this key's own value. Only those pass on to the key that it overrides. */
  matchedRemovals(name: string, { value, removals }: Composition): readonly Edit[] {
    if (removals.length === 0) return removals;
    const words = new Set(wordsOf(typeof value === "string" ? this.within(name, () => this.expand(value)) : null));
    return removals.filter(({ text }) => wordsOf(this.expand(text)).some((word) => words.has(word)));
  }

  overrides(): ActiveOverrides {
    return this.active ?? this.settleOverrides();
  }

  /** False where OVERRIDES keeps changing under its own overrides. */
  overridesSettle(): boolean {
    this.overrides();
    return !this.unsettled;
  }

  /** To be called on every write. BitBake keeps no expansion across a write, and Python may rely on that. */
  forgetValues(): void {
    // Clearing a long-lived map would put its new table among the objects that are costly to collect.
    if (this.values.size > 0) this.values = new Map();
  }

  forgetOverrides(): void {
    this.active = undefined;
    this.forgetValues();
  }

  /** Releases before the `:` syntax accept it all the same, and read it as `_`. */
  normalise(key: string): string {
    return this.context.dialect.separator === ":" || !key.includes(":") ? key : key.replaceAll(":", "_");
  }

  private compute(name: string): Reading {
    const { context } = this;
    const outer = context.unknown;
    const earlier = context.logged.length;
    context.unknown = undefined;
    try {
      const value = this.within(name, () => applyFilters(this, name, this.unfiltered(name)));
      const reading = { value, unknown: context.unknown };
      // Each reader is to hear of an error that was logged.
      if (context.logged.length === earlier) this.values.set(name, reading);
      return reading;
    } catch (error) {
      if (error instanceof MetadataError) error.unknown ??= context.unknown;
      throw error;
    } finally {
      context.unknown = outer ?? context.unknown;
    }
  }

  private within<Result>(name: string, expansion: () => Result): Result {
    const { context } = this;
    const { expanding } = context;
    context.expansions = expanding.length === 0 ? 0 : context.expansions + 1;
    if (context.expansions > limits.expansionsPerRead) {
      throw new MetadataError(
        "limit",
        `One value needs more than the limit of ${limits.expansionsPerRead} expansions.`,
      );
    }
    if (expanding.length > 2 * MOST_REPEATS && expanding.filter((other) => other === name).length >= MOST_REPEATS) {
      const cycle = [...expanding.slice(expanding.lastIndexOf(name)), name];
      throw new MetadataError("expansion", `${name} refers to itself: ${cycle.join(" -> ")}`);
    }
    if (expanding.length >= limits.referenceDepth) {
      throw new MetadataError("limit", `References nest deeper than the limit of ${limits.referenceDepth}.`);
    }
    context.watcher?.read(name);
    expanding.push(name);
    try {
      return expansion();
    } catch (error) {
      if (error instanceof MetadataError) error.variables.push(name);
      throw error;
    } finally {
      expanding.pop();
    }
  }

  private noteUnknown({ pieces, removals }: Composition): void {
    const { context } = this;
    let unknown: Unknown | undefined = context.unknown;
    for (const piece of pieces) unknown ??= piece.operation.unknown;
    for (const removal of removals) unknown ??= removal.operation.unknown;
    context.unknown = unknown;
  }

  /** OVERRIDES may depend on overrides. It is read under none, and then under that result, which must hold. */
  private settleOverrides(): ActiveOverrides {
    const { context } = this;
    const { separator } = context.dialect;
    const readUnder = (active: ActiveOverrides): string[] => {
      this.active = active;
      this.forgetValues();
      return this.text("OVERRIDES").split(":");
    };
    const { readNames, expansions } = context;
    const suspended = context.expanding.splice(0);
    context.readNames = undefined;
    try {
      const { revision } = this.table;
      const none = new NoOverrides(separator);
      let names = readUnder(none);
      this.unsettled = !none.actsAs(names) || this.table.revision !== revision;
      for (let round = 0; round < MOST_OVERRIDE_ROUNDS && this.unsettled; round++) {
        const again = readUnder(new ActiveOverrides(names, separator));
        this.unsettled = again.join(":") !== names.join(":");
        names = again;
      }
      return (this.active = new ActiveOverrides(names, separator));
    } catch (error) {
      this.forgetOverrides();
      throw error;
    } finally {
      context.expanding.push(...suspended);
      context.readNames = readNames;
      context.expansions = expansions;
    }
  }
}
