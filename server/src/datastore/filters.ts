/** Filter chains: pure steps that rewrite a value on every expanded read, after `:remove`. */
import { BoundedMap } from "../host/bounded-map";
import {
  FilterSyntaxError,
  formatFilterCall,
  parseFilterExpression,
  parseFilterFlag,
  parseFilterWords,
  type FilterCall,
  type Literal,
} from "../syntax/filter-chain";
import { BUILTIN_FILTERS, literalText } from "./builtin-filters";
import type { Datastore } from "./datastore";
import { checkLength } from "./expand";
import { display, MetadataError, type Operation, type Value } from "./model";

/** A filter as it was attached: one `setVarFilter` call, or one `[filter]` flag. */
export interface AttachedFilter {
  source: "setVarFilter" | "flag";
  /** The flag's name, for a flag. */
  flag?: string;
  operation: Operation | undefined;
  steps: FilterStep[];
  /** Set when the text is no valid chain. */
  problem?: string;
}

export interface FilterStep {
  /** The call, as Python would spell it. */
  label: string;
  /** Throws `MetadataError`. */
  apply: (value: string) => Value;
}

const builtinResults = new BoundedMap<string, string>(2000);

/** The value after the filters in force. A `[filter]` flag that is broken leaves it as it is. */
export function applyFilters(store: Datastore, name: string, value: Value): Value {
  const { proposals, python } = store.context;
  if (typeof value !== "string" || value === "" || (!proposals && store.filters.size === 0)) return value;
  let result: Value = value;
  if (proposals) {
    const flagged = flagFilters(store, name);
    if (flagged.length > 0 && flagged.every(({ problem }) => !problem)) {
      const steps = flagged.flatMap((filter) => filter.steps);
      const outcome = store.attempt(() => runSteps(steps, value));
      if (!outcome.error) result = outcome.value;
    }
  }
  const attached = store.filters.get(baseName(name));
  if (!attached || typeof result !== "string" || result === "") return result;
  store.context.unknown ??= attached.unknown;
  return python.filter(display(attached.text), result);
}

/** Every filter on `name`, in the order of application. Flags are listed whether or not proposals are on. */
export function attachedFilters(store: Datastore, name: string): AttachedFilter[] {
  const operation = store.filters.get(baseName(name));
  if (!operation) return flagFilters(store, name);
  const expression = display(operation.text);
  const labels = parseFilterExpression(expression)?.map(formatFilterCall) ?? [expression];
  const steps = labels.map((label) => pythonStep(store, label));
  return [...flagFilters(store, name), { source: "setVarFilter", operation, steps }];
}

export function isFilterFlag(flag: string): boolean {
  return flag === "filter" || flag.startsWith("filter:");
}

/** A filter on `A` also holds for `A:x`. */
function baseName(name: string): string {
  const colon = name.indexOf(":");
  return colon < 0 ? name : name.slice(0, colon);
}

function runSteps(steps: FilterStep[], input: string): Value {
  let value: Value = input;
  for (const step of steps) if (typeof value === "string") value = step.apply(value);
  return value;
}

function flagFilters(store: Datastore, name: string): AttachedFilter[] {
  const base = baseName(name);
  return store
    .flagNames(base)
    .filter(isFilterFlag)
    .map((flag) => {
      const operation = store.history(base).findLast((entry) => entry.flag === flag);
      try {
        const text = display(store.getFlag(base, flag, false));
        const calls =
          flag === "filter"
            ? parseFilterFlag(text)
            : [{ name: flag.slice("filter:".length), parameters: parseFilterWords(text) }];
        return { source: "flag", flag, operation, steps: calls.map((call) => flagStep(store, call)) };
      } catch (error) {
        if (!(error instanceof FilterSyntaxError || error instanceof MetadataError)) throw error;
        return { source: "flag", flag, operation, steps: [], problem: error.message };
      }
    });
}

/** Arguments are expanded after parsing, so a value that holds `;` or a quote stays one argument. */
function flagStep(store: Datastore, { name, parameters: written }: FilterCall): FilterStep {
  const expand = (value: Literal): Literal =>
    Array.isArray(value) ? value.map(expand) : typeof value === "string" ? store.expand(value) : value;
  const parameters = written.map((parameter) => ({ ...parameter, value: expand(parameter.value) }));
  const label = formatFilterCall({ name, parameters });
  const builtin = BUILTIN_FILTERS.get(name);
  const [least, most] = builtin?.arity ?? [0, 0];
  if (builtin && parameters.length >= least && parameters.length <= most) {
    const texts = parameters.map(({ value }) => literalText(value));
    const apply = (value: string): string => {
      const key = `${label}\0${value}`;
      return builtinResults.get(key) ?? builtinResults.set(key, checkLength(builtin.apply(value, texts)));
    };
    return { label, apply };
  }
  if (builtin && (!name.endsWith("_filter") || !store.context.python.hasFilter(name))) {
    throw new FilterSyntaxError(
      `\`${name}\` takes ${most > least ? "at least " : ""}${least} argument${least === 1 ? "" : "s"}.`,
    );
  }
  if (store.context.python.hasFilter(name)) return pythonStep(store, label);
  throw new FilterSyntaxError(`There is no filter named \`${name}\`.`);
}

function pythonStep(store: Datastore, label: string): FilterStep {
  return { label, apply: (value) => store.context.python.filter(label, value) };
}
