/**
 * The one copy of a text that V8 keeps for the names of properties. A `Map` finds such a key by its address, where a
 * slice of a longer text is compared by a call out of compiled code, on every look-up.
 */
export function interned(text: string): string {
  return Object.keys({ __proto__: null, [text]: true })[0] ?? text;
}
