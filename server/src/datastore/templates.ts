/** Where a text has its references and its inline Python. The same texts are expanded after every write. */
import { BoundedMap } from "../host/bounded-map";
import { interned } from "../host/interned";
import { hasReference, nextInlinePython, referenceEnd } from "../syntax/expansions";
import type { Span } from "../syntax/statements";

/** `inner` is a variable's name, or code. */
export type Slot = Span & { inner: string };

/** A longer text is most often a task that is half expanded, and does not come again. */
const LONGEST_KEPT = 1000;
const MOST_KEPT = 10_000;

export const referencesIn = remembering((text) => {
  const slots: Slot[] = [];
  for (let start = text.indexOf("${"); start >= 0; start = text.indexOf("${", start + 2)) {
    const end = referenceEnd(text, start);
    if (end >= 0) slots.push({ start, end, inner: interned(text.slice(start + 2, end - 1)) });
  }
  return slots;
});

const flatSnippets = remembering((text) => findSnippets(text, false));
const nestedSnippets = remembering((text) => findSnippets(text, true));

/** Those that can run in this round: with `nesting`, one that still holds a reference has to wait. */
export function snippetsIn(text: string, nesting: boolean): readonly Slot[] {
  return nesting ? nestedSnippets(text) : flatSnippets(text);
}

function findSnippets(text: string, nesting: boolean): Slot[] {
  const slots: Slot[] = [];
  for (let span = nextInlinePython(text, 0, nesting); span; span = nextInlinePython(text, span.end, nesting)) {
    const code = text.slice(span.start + 3, span.end - 1);
    if (!nesting || !hasReference(code)) slots.push({ start: span.start, end: span.end, inner: interned(code) });
  }
  return slots;
}

function remembering(find: (text: string) => readonly Slot[]): (text: string) => readonly Slot[] {
  const known = new BoundedMap<string, readonly Slot[]>(MOST_KEPT);
  // A slice as the key would also keep the whole of its file alive.
  return (text) =>
    text.length > LONGEST_KEPT ? find(text) : (known.get(text) ?? known.set(interned(text), find(text)));
}
