/** Expands a text in rounds, as BitBake does: all plain references, then all inline Python, until nothing changes. */
import { limits } from "../host/limits";
import type { Datastore } from "./datastore";
import { display, MetadataError, type Place } from "./model";
import { referencesIn, snippetsIn } from "./templates";

/** What one expansion met at its own level, not inside the variables that it referred to. */
export interface Trace {
  references: Set<string>;
  snippets: string[];
}

export interface TextOwner {
  /** The variable whose text this is, which must not refer to itself. */
  name?: string;
  flag?: string;
  trace?: Trace;
}

export function expandText(store: Datastore, text: string, owner: TextOwner): string {
  let current = text;
  for (let round = 0; current.includes("${"); round++) {
    if (round === limits.expansionRounds) {
      throw new MetadataError("limit", `The expansion has not come to an end after ${round} rounds.`);
    }
    const next = substitutePython(store, substituteReferences(store, current, owner), owner);
    if (next === current) break;
    current = next;
  }
  return current;
}

export function checkLength(text: string): string {
  if (text.length <= limits.valueCharacters) return text;
  throw new MetadataError("limit", `The value grows past the limit of ${limits.valueCharacters} characters.`);
}

function substituteReferences(store: Datastore, text: string, owner: TextOwner): string {
  let result = "";
  let copied = 0;
  for (const { start, end, inner: name } of referencesIn(text)) {
    if (name === owner.name && owner.flag === undefined) {
      throw new MetadataError("expansion", `${name} refers to itself.`);
    }
    owner.trace?.references.add(name);
    const value = store.get(name);
    if (value === null) continue;
    if (typeof value !== "string") throw new MetadataError("expansion", `${name} is no string: ${display(value)}`);
    result = checkLength(result + text.slice(copied, start) + value);
    copied = end;
  }
  return copied === 0 ? text : result + text.slice(copied);
}

function substitutePython(store: Datastore, text: string, owner: TextOwner): string {
  if (!text.includes("${@")) return text;
  const { dialect, python } = store.context;
  let result = "";
  let copied = 0;
  for (const { start, end, inner: code } of snippetsIn(text, dialect.nestedBraces)) {
    try {
      const value = python.evaluate(code, store, () => placeOfCode(store, owner, code));
      result = checkLength(result + text.slice(copied, start) + value);
    } catch (error) {
      // BitBake takes this for a brace that closed the snippet too early, and drops the whole round's Python.
      if (error instanceof MetadataError && error.kind === "unclosed-string") return text;
      throw error;
    }
    owner.trace?.snippets.push(code);
    copied = end;
  }
  return copied === 0 ? text : result + text.slice(copied);
}

/** The line that wrote a snippet. Its references are expanded by now, so the longest common start decides. */
function placeOfCode(store: Datastore, { name, flag }: TextOwner, code: string): Place | undefined {
  if (name === undefined) return store.context.origin.place;
  const operations =
    flag === undefined
      ? store.compose(name).pieces.map(({ operation }) => operation)
      : store.history(name).filter((operation) => operation.flag === flag);
  let best: Place | undefined;
  let longest = -1;
  for (const { text, origin } of operations) {
    if (typeof text !== "string" || !origin.place) continue;
    for (let at = text.indexOf("${@"); at >= 0; at = text.indexOf("${@", at + 3)) {
      let length = 0;
      while (length < code.length && text[at + 3 + length] === code[length]) length++;
      if (length <= longest) continue;
      longest = length;
      const below = origin.place.statement?.kind === "function" && !origin.run;
      best = below ? { ...origin.place, offset: text.slice(0, at).split("\n").length } : origin.place;
    }
  }
  return best ?? store.context.origin.place;
}
