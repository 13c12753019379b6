/** The variables of one datastore, as a layer over those of the datastore that it was copied from. */
import type { Flag, Variable } from "./model";

const NONE: readonly never[] = [];

/** Is told what some work rests on; see `Dependencies`. */
export interface Watcher {
  read(key: string): void;
  wrote(key: string): void;
  /** The running expansion has done more than read keys. */
  lookedElsewhere(): void;
}

export class Table {
  watcher: Watcher | undefined;
  /** Grows with each write to this layer. */
  revision = 0;
  private readonly own = new Map<string, Variable>();
  /** The keys with `${`, kept apart so that key expansion need not visit thousands of others. */
  private readonly unexpanded: string[] = [];
  private readonly ownFlags = new Map<string, Map<string, Flag>>();
  private readonly flagged = new Set<string>();
  /** A configuration has thousands of flagged keys, and is asked again for each variant over it. */
  private readonly byFlag = new Map<string, { revision: number; keys: string[] }>();
  private frozen: Table | undefined;
  /** During `allOrNothing`, what this layer held for each key that has been written since. */
  private journal: Map<string, Variable | undefined> | undefined;

  /** As in BitBake, a later write to the parent shows through unless this layer has written the same key. */
  constructor(private readonly parent?: Table) {}

  get(key: string): Variable | undefined {
    this.watcher?.read(key);
    return this.own.get(key) ?? this.parent?.get(key);
  }

  /** This layer's own record for `key`, to be changed in place. */
  edit(key: string): Variable {
    this.frozen?.edit(key);
    this.watcher?.wrote(key);
    this.revision++;
    let variable = this.own.get(key);
    if (this.journal?.has(key) === false)
      this.journal.set(key, variable && { ...variable, flags: variable.flags && new Map(variable.flags) });
    if (variable) return variable;
    const inherited = this.parent?.get(key);
    variable = {
      value: inherited?.value,
      pieces: inherited?.pieces ?? NONE,
      weak: inherited?.weak,
      edits: inherited?.edits ?? NONE,
      overrides: inherited?.overrides ?? NONE,
      flags: inherited?.flags,
      listed: inherited?.listed ?? false,
      history: inherited?.history,
    };
    this.own.set(key, variable);
    if (key.includes("${")) this.unexpanded.push(key);
    return variable;
  }

  editFlags(key: string): Map<string, Flag> {
    const variable = this.edit(key);
    let flags = this.ownFlags.get(key);
    if (!flags || flags !== variable.flags) {
      variable.flags = flags = new Map(variable.flags);
      this.ownFlags.set(key, flags);
      this.flagged.add(key);
    }
    return flags;
  }

  /** Empties a key, but keeps its history. */
  clear(key: string): void {
    const variable = this.edit(key);
    variable.value = variable.weak = variable.flags = undefined;
    variable.pieces = variable.edits = variable.overrides = NONE;
    variable.listed = false;
  }

  /** If `work` throws, this layer is put back as it was. Calls do not nest. */
  allOrNothing<Result>(work: () => Result): Result {
    const journal = (this.journal = new Map<string, Variable | undefined>());
    const unexpanded = this.unexpanded.length;
    try {
      return work();
    } catch (error) {
      for (const [key, variable] of journal) {
        if (variable) this.own.set(key, variable);
        else this.own.delete(key);
        this.revision++;
      }
      this.unexpanded.length = unexpanded;
      throw error;
    } finally {
      this.journal = undefined;
    }
  }

  /** Makes `layer`, which lies directly over this one, keep every variable as it is now. */
  freezeInto(layer: Table): void {
    this.frozen = layer;
    // Flags are changed in place by the layer that owns them, so this one must copy them once more.
    this.ownFlags.clear();
  }

  /** The keys that have this flag in some layer. */
  keysWithFlag(flag: string, into = new Set<string>()): Set<string> {
    this.parent?.keysWithFlag(flag, into);
    let known = this.byFlag.get(flag);
    if (known?.revision !== this.revision) {
      const keys = [...this.flagged].filter((key) => this.own.get(key)?.flags?.has(flag));
      this.byFlag.set(flag, (known = { revision: this.revision, keys }));
    }
    for (const key of known.keys) into.add(key);
    return into;
  }

  ownKeys(): string[] {
    return [...this.own.keys()];
  }

  /** Those of the layers that lie over `base`. */
  keysAbove(base: Table, into = new Set<string>()): Set<string> {
    if (this === base) return into;
    for (const key of this.own.keys()) into.add(key);
    return this.parent?.keysAbove(base, into) ?? into;
  }

  allKeys(into = new Set<string>()): Set<string> {
    this.parent?.allKeys(into);
    for (const key of this.own.keys()) into.add(key);
    return into;
  }

  unexpandedKeys(into = new Set<string>()): Set<string> {
    this.parent?.unexpandedKeys(into);
    for (const key of this.unexpanded) into.add(key);
    return into;
  }
}
