/** A value's way through its filters, step by step, with what went in and what came out. */
import type { Datastore } from "../datastore/datastore";
import { attachedFilters } from "../datastore/filters";
import { display, type Composition, type Operation, type Value } from "../datastore/model";
import { compositionOf, finalRewrite, wrappedKey } from "./rewrites";

export interface FilterTrace {
  /** `rewrite` is BitBake's last pass, which stores what the steps before it gave. */
  kind: "filter" | "wrapper" | "rewrite";
  label: string;
  /** Where it was attached. */
  operation: Operation | undefined;
  /** False for a `[filter]` flag that is only previewed, or is broken. */
  applied: boolean;
  /** Absent where the step did not run, or the value is not known. */
  input?: string;
  output?: string;
  problem?: string;
}

export function filterSteps(store: Datastore, key: string): FilterTrace[] {
  const present = compositionOf(store, key);
  const rewrite = finalRewrite(present);
  const composition = rewrite?.replaced ?? present;
  const steps = [...wrapperSteps(store, composition), ...chain(store, key, composition)];
  if (!rewrite?.replaced || !steps.some(({ applied }) => applied)) return steps;

  const input = steps.findLast(({ applied }) => applied)?.output;
  const output = rewrite.unknown ? undefined : display(rewrite.text);
  const stored: FilterTrace = { kind: "rewrite", label: "BitBake", operation: rewrite, applied: true, input, output };
  const again = chain(store, key, present).filter(({ applied }) => applied);
  const repeated = again[0]?.input !== again.at(-1)?.output;
  const changed = input?.trim().replace(/\s+/g, " ") !== output;
  return [...steps, ...(changed || repeated ? [stored] : []), ...(repeated ? again : [])];
}

function wrapperSteps(store: Datastore, { pieces }: Composition): FilterTrace[] {
  return pieces.flatMap(({ operation, text }): FilterTrace[] => {
    const wrapped = wrappedKey(store, operation);
    if (wrapped === undefined) return [];
    const input = known(store, () => store.get(wrapped));
    const output = input === undefined ? undefined : known(store, () => store.expand(text));
    return [{ kind: "wrapper", label: text.slice(3, -1), operation, applied: true, input, output }];
  });
}

function chain(store: Datastore, key: string, composition: Composition): FilterTrace[] {
  const filters = attachedFilters(store, key);
  if (filters.length === 0) return [];
  const unfiltered = known(store, () => store.unfiltered(key, composition));
  const run = (source: "flag" | "setVarFilter", start: string | undefined): FilterTrace[] => {
    let value = start;
    return filters
      .filter((filter) => filter.source === source)
      .flatMap(({ operation, steps, problem, flag = "" }): FilterTrace[] => {
        const base = { kind: "filter", operation, applied: true } as const;
        if (problem !== undefined) return [{ ...base, label: `[${flag}]`, problem }];
        return steps.map(({ label, apply }) => {
          const input = value;
          // BitBake filters no empty value.
          if (!input) return { ...base, label };
          const result = store.attempt(() => apply(input));
          value = result.error || result.unknown || operation?.unknown ? undefined : display(result.value);
          return { ...base, label, input, output: value, problem: result.error?.message };
        });
      });
  };
  const flagged = run("flag", unfiltered);
  const applied = store.context.proposals && flagged.every(({ problem }) => problem === undefined);
  const next = applied && flagged.length > 0 ? flagged.at(-1)?.output : unfiltered;
  return [...flagged.map((step) => ({ ...step, applied })), ...run("setVarFilter", next)];
}

function known(store: Datastore, read: () => Value): string | undefined {
  const { value, unknown } = store.attempt(read);
  return typeof value === "string" && !unknown ? value : undefined;
}
