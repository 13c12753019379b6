/** Puts a question to `lens/checks.py`, on a copy of a variant's datastore, so that nothing it writes is kept. */
import { define } from "../../datastore/writes";
import type { Variant } from "../../evaluate/recipe";

/** Always the same text, so it is compiled once, and an answer that only read `d` is remembered by what it read. */
const CODE = "__import__('lens.checks').checks.answer(d)";

/** Undefined if Python is off or fails, or if the answer rests on a command or the network. */
export function askPython(
  { store }: Pick<Variant, "store">,
  question: unknown[],
  settings: Record<string, string> = {},
): unknown {
  const copy = store.copy();
  const { value, unknown } = copy.attempt(() => {
    for (const [name, text] of Object.entries({ ...settings, __LENS_QUESTION: JSON.stringify(question) }))
      define(copy, name, text);
    return store.context.python.evaluate(CODE, copy, () => undefined);
  });
  return typeof value === "string" && (unknown?.kind ?? "revision") === "revision" ? JSON.parse(value) : undefined;
}
