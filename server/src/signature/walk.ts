/** Follows what tasks need, from key to key. After an edit, only the keys that rest on what changed are read again. */
import { changedKeys, Dependencies, differs } from "../datastore/dependencies";
import type { Table } from "../datastore/table";
import type { Configuration } from "../evaluate/configuration";
import { BoundedMap } from "../host/bounded-map";
import type { Input } from "./input";
import { InputMemo } from "./input-memo";
import type { SignatureRules } from "./rules";

type Inputs = ReadonlyMap<string, Input>;

interface Walked {
  /** What counts for every key. */
  setting: string;
  tasks: readonly string[];
  table: Table;
  inputs: Inputs;
  dependencies: Dependencies;
}

/** Enough for the variants of all the recipes that one file is checked through. */
const MOST_KEPT = 32;
/** Noting dependencies pays only for a variant that comes again, so the first walk leaves just a mark. */
const SEEN = "seen";

const walks = new WeakMap<Configuration, BoundedMap<string, Walked | typeof SEEN>>();

/** `name` is the same for a variant from one evaluation to the next. */
export function reachedInputs(rules: SignatureRules, tasks: readonly string[], name: string): Inputs {
  const { configuration, store } = rules;
  const kept = walks.get(configuration) ?? new BoundedMap(MOST_KEPT);
  walks.set(configuration, kept);
  const memo = InputMemo.for(rules);
  const last = kept.get(name);
  // A walk that is cancelled leaves its dependencies half made.
  kept.set(name, SEEN);
  if (!last) return walk(tasks, (key) => memo.inputOf(rules, key));

  const watched = (dependencies: Dependencies, work: (read: (key: string) => Input) => Inputs): Walked => {
    const read = (key: string): Input => {
      dependencies.current = key;
      const input = memo.inputOf(rules, key);
      // These name a line, which may move.
      if (input.unknown ?? input.error ?? input.logged) dependencies.lookedElsewhere();
      return input;
    };
    rules.codeStore.forgetValues();
    const inputs = dependencies.watch(store, () => work(read));
    return { setting, tasks, table: store.table, inputs, dependencies };
  };

  const setting = settingOf(rules);
  let walked: Walked | undefined;
  if (last !== SEEN && last.setting === setting) {
    const touched = last.dependencies.touchedBy(changedKeys(last.table, store.table, configuration.store.table));
    walked = watched(last.dependencies, (read) => walkAgain(last, tasks, touched, read));
    // Inline Python may write, and so change what was taken as it stood.
    const written = [...walked.dependencies.written];
    if (written.some((key) => !touched.has(key) && differs(last.table, store.table, key))) walked = undefined;
  }
  walked ??= watched(new Dependencies(), (read) => walk(tasks, read));
  kept.set(name, walked);
  return walked.inputs;
}

function walk(tasks: readonly string[], inputOf: (key: string) => Input): Inputs {
  const inputs = new Map<string, Input | undefined>(tasks.map((task) => [task, undefined]));
  for (const key of inputs.keys()) {
    const input = inputOf(key);
    inputs.set(key, input);
    for (const needed of input.needs) if (!inputs.has(needed)) inputs.set(needed, undefined);
  }
  return inputs as Inputs;
}

/** Most edits change no key's needs, so that the same keys are reached in the same order. */
function walkAgain(last: Walked, tasks: readonly string[], touched: Set<string>, read: (key: string) => Input): Inputs {
  const fresh = new Map<string, Input>();
  const inputOf = (key: string): Input =>
    fresh.get(key) ?? (touched.has(key) ? undefined : last.inputs.get(key)) ?? read(key);
  if (!sameWords(tasks, last.tasks)) return walk(tasks, inputOf);
  let changed = false;
  // In the order of the walk, so that no key is read which a changed one no longer leads to.
  for (const key of last.inputs.keys()) {
    if (!touched.has(key)) continue;
    const input = read(key);
    fresh.set(key, input);
    changed ||= !sameInput(input, last.inputs.get(key));
    if (!sameWords(input.needs, last.inputs.get(key)?.needs ?? [])) return walk(tasks, inputOf);
  }
  if (!changed) return last.inputs;
  const inputs = new Map(last.inputs);
  for (const [key, input] of fresh) inputs.set(key, input);
  return inputs;
}

function sameInput(one: Input, other: Input | undefined): boolean {
  if (one === other) return true;
  const isSound = (input: Input): boolean => !(input.unknown ?? input.error ?? input.logged ?? input.fault);
  if (one.kind !== other?.kind || one.value !== other.value || !isSound(one) || !isSound(other)) return false;
  return sameWords(one.reads, other.reads) && sameWords(one.calls, other.calls);
}

function sameWords(one: readonly string[], other: readonly string[]): boolean {
  return one.length === other.length && one.every((word, at) => word === other[at]);
}

function settingOf({ configuration, store, codeStore, scope, exported, excludedFlags }: SignatureRules): string {
  return JSON.stringify([
    configuration.store.table.revision,
    [store, codeStore].map((each) => each.overrides().names),
    [...store.filters].map(([key, { text }]) => [key, text]),
    store.words("BB_HASH_CODEPARSER_VALS"),
    scope.definitionsKey(),
    exported,
    excludedFlags,
  ]);
}
