/** Puts a question to `lens/checks.py`, on a copy of a variant's datastore, so that nothing it writes is kept. */
import { createHash } from "node:crypto";
import { define } from "../../datastore/writes";
import type { Variant } from "../../evaluate/recipe";

const CODE = "__import__('lens.checks').checks.answer(d)";
/** On a busy machine, a longer question may run out of time although nothing in it is endless. */
const LONG = 10_000;

/** Undefined if Python is off or fails, or if the answer rests on a command or the network. */
export function askPython(
  { store }: Pick<Variant, "store">,
  question: [kind: string, ...parameters: unknown[]],
  settings: Record<string, string> = {},
): unknown {
  const text = JSON.stringify(question);
  const copy = store.copy();
  const { value, unknown } = copy.attempt(() => {
    for (const [name, setting] of Object.entries({ ...settings, __LENS_QUESTION: text })) define(copy, name, setting);
    return store.context.python.evaluate(codeFor(question[0], text), copy, () => undefined);
  });
  return typeof value === "string" && (unknown?.kind ?? "revision") === "revision" ? JSON.parse(value) : undefined;
}

/**
 * Code that has run out of time is refused from then on. So each kind of question has its own text, and so has each long
 * question. The rest share theirs, which is compiled once, and whose answers are remembered by what they read.
 */
function codeFor(kind: string, question: string): string {
  return `${CODE} # ${question.length > LONG ? createHash("sha256").update(question).digest("hex") : kind}`;
}
