/** Recognises the writes that make a value from its earlier self, so that what came before them still counts. */
import type { Datastore } from "../datastore/datastore";
import { display, type Composition, type Operation } from "../datastore/model";

/** As `store.compose`, which fails for an append to a Python object. */
export function compositionOf(store: Datastore, key: string): Composition {
  let composition: Composition = { value: null, pieces: [], removals: [], override: undefined };
  store.attempt(() => (composition = store.compose(key)).value);
  return composition;
}

/** What a write was made from: the value that it read and then replaced, or the one that it wraps. */
export function sourceOf(store: Datastore, operation: Operation): Composition | undefined {
  const wrapped = wrappedKey(store, operation);
  if (wrapped !== undefined) return compositionOf(store, wrapped);
  return operation.derived && !writesConstant(operation) ? operation.replaced : undefined;
}

/** Before BitBake had filters, OpenEmbedded moved a value to `<NAME>_NONML` and left inline Python that maps it. */
export function wrappedKey(store: Datastore, { kind, key, text, sequence }: Operation): string | undefined {
  if (kind !== "setVar" || !display(text).startsWith("${@")) return undefined;
  const moved = `${key}_NONML`;
  const before = store.history(key).findLast((earlier) => earlier.sequence < sequence && earlier.flag === undefined);
  return before?.kind === "renameVar" && before.text === moved ? moved : undefined;
}

/** BitBake's own last pass over a value, as over DEPENDS. It stores the value expanded and filtered. */
export function finalRewrite({ pieces }: Composition): Operation | undefined {
  const operation = pieces.length === 1 ? pieces[0]?.operation : undefined;
  return operation && isFinalRewrite(operation) ? operation : undefined;
}

export function isFinalRewrite({ derived, origin }: Operation): boolean {
  return derived === true && origin.step === "tasks" && !origin.place;
}

/** The unexpanded value as the metadata wrote it, before BitBake's last pass and behind any wrapper. */
export function writtenComposition(store: Datastore, key: string): Composition {
  const present = compositionOf(store, key);
  const composition = finalRewrite(present)?.replaced ?? present;
  const [only, ...others] = composition.pieces;
  const wrapped = only && others.length === 0 ? wrappedKey(store, only.operation) : undefined;
  return wrapped === undefined ? composition : compositionOf(store, wrapped);
}

/** `if d.getVar("A"): d.setVar("A", "z")` has read the value, but keeps nothing of it. */
function writesConstant({ origin: { place } }: Operation): boolean {
  const statement = place?.statement;
  if (!place || (statement?.kind !== "function" && statement?.kind !== "def")) return false;
  const first = statement.kind === "function" ? statement.bodyLine - statement.line : 0;
  const line = statement.body.text.split("\n")[place.offset - first] ?? "";
  return /setVar\([^,]*,\s*(?:"[^"]*"|'[^']*')\s*\)/.test(line);
}
