/** Which keys a piece of work rests on, so that it can be kept when the datastore is made again after an edit. */
import type { Datastore } from "./datastore";
import type { Flag, Piece, Value, Variable } from "./model";
import type { Table, Watcher } from "./table";

/** A key stands for its record, its expansion and the work that is named after it alike, which errs on the safe side. */
export class Dependencies implements Watcher {
  /** The name of the work that is being done. */
  current = "";
  /** The keys that the work has written. */
  readonly written = new Set<string>();
  private readonly readers = new Map<string, Set<string>>();
  /** These rest on more than keys, such as on files. */
  private readonly volatile = new Set<string>();
  private expanding: readonly string[] = [];

  /** Notes what `work` reads of `store`. */
  watch<Result>(store: Datastore, work: () => Result): Result {
    const { context, table } = store;
    // A value that is at hand would hide what it was made from.
    store.forgetValues();
    this.volatile.clear();
    this.written.clear();
    this.expanding = context.expanding;
    context.watcher = table.watcher = this;
    try {
      return work();
    } finally {
      context.watcher = table.watcher = undefined;
    }
  }

  /** All that may come out otherwise now that these keys have changed. */
  touchedBy(changed: Iterable<string>): Set<string> {
    const touched = new Set([...changed, ...this.volatile]);
    for (const key of touched) for (const reader of this.readers.get(key) ?? []) touched.add(reader);
    return touched;
  }

  read(key: string): void {
    const readers = this.readers.get(key);
    if (readers) readers.add(this.reader());
    else this.readers.set(key, new Set([this.reader()]));
  }

  wrote(key: string): void {
    this.written.add(key);
  }

  lookedElsewhere(): void {
    this.volatile.add(this.reader());
  }

  private reader(): string {
    return this.expanding.at(-1) ?? this.current;
  }
}

/** The keys that two tables over `base` hold differently. Where they were written does not count. */
export function changedKeys(before: Table, after: Table, base: Table): string[] {
  return [...after.keysAbove(base, before.keysAbove(base))].filter((key) => differs(before, after, key));
}

export function differs(before: Table, after: Table, key: string): boolean {
  return !isSame(before.get(key), after.get(key));
}

/** What is not known is never the same, since the reason names a line. */
function isSame(one: Variable | undefined, other: Variable | undefined): boolean {
  if (!one || !other) return false;
  return (
    sameValue(one.value, other.value) &&
    one.listed === other.listed &&
    sameList(one.pieces, other.pieces, samePiece) &&
    (one.weak && other.weak ? samePiece(one.weak, other.weak) : one.weak === other.weak) &&
    sameList(one.overrides, other.overrides, (a, b) => a.key === b.key && a.suffix === b.suffix) &&
    sameList(
      one.edits,
      other.edits,
      (a, b) => a.kind === b.kind && samePiece(a, b) && sameList(a.conditions, b.conditions, Object.is),
    ) &&
    sameFlags(one.flags, other.flags)
  );
}

function samePiece(one: Piece, other: Piece): boolean {
  return one.text === other.text && !one.operation.unknown && !other.operation.unknown;
}

/** Their order counts, since Python can list them. */
function sameFlags(one: Variable["flags"], other: Variable["flags"]): boolean {
  if (one === other) return true;
  if (!one || !other || one.size !== other.size) return (one?.size ?? 0) === (other?.size ?? 0);
  const names = other.keys();
  for (const name of one.keys()) {
    if (name !== names.next().value || !sameFlag(one.get(name) as Flag, other.get(name) as Flag)) return false;
  }
  return true;
}

function sameFlag(one: Flag, other: Flag): boolean {
  if (one.weak !== other.weak || one.unknown || other.unknown) return false;
  return sameValue(one.value, other.value) && sameValue(one.hiddenDefault, other.hiddenDefault);
}

function sameValue(one: Value | undefined, other: Value | undefined): boolean {
  return one === other || (Array.isArray(one) && Array.isArray(other) && sameList(one, other, Object.is));
}

function sameList<Item>(one: readonly Item[], other: readonly Item[], same: (a: Item, b: Item) => boolean): boolean {
  return one === other || (one.length === other.length && one.every((item, at) => same(item, other[at] as Item)));
}
