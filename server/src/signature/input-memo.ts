/** Most of what tasks reach comes from the global classes, and is the same for every recipe. It is worked out once. */
import type { Variable } from "../datastore/model";
import type { Configuration } from "../evaluate/configuration";
import { BoundedMap } from "../host/bounded-map";
import { inputOf, type Asked, type Input } from "./input";
import type { SignatureRules } from "./rules";

interface Entry {
  /** The key without its flag. */
  name: string;
  /** A copy, since the record itself is changed in place. Any write to it gives it another history. */
  seen: Pick<Variable, "value" | "history" | "flags"> | undefined;
  answers: Asked["answers"];
  input: Input;
}

const memos = new WeakMap<Configuration, InputMemo>();

export class InputMemo {
  private readonly entries = new BoundedMap<string, Entry>(8000);

  private constructor(private readonly excludedFlags: string) {}

  static for({ configuration, excludedFlags }: SignatureRules): InputMemo {
    let memo = memos.get(configuration);
    if (memo?.excludedFlags !== excludedFlags) memos.set(configuration, (memo = new InputMemo(excludedFlags)));
    return memo;
  }

  inputOf(rules: SignatureRules, key: string): Input {
    const entry = this.entries.get(key);
    if (entry && holds(entry, rules)) return entry.input;

    const asked: Asked = { answers: [], expands: false };
    const input = inputOf(rules, key, asked);
    if (asked.expands || input.kind === "shell" || input.unknown || input.error || input.logged) return input;
    const name = rules.store.normalise(input.kind === "flag" ? key.slice(0, key.indexOf("[")) : key);
    const variable = rules.store.table.get(name);
    const seen = variable && { value: variable.value, history: variable.history, flags: variable.flags };
    if (isSimple(variable)) this.entries.set(key, { name, seen, answers: asked.answers, input });
    return input;
  }
}

function holds({ name, seen, answers }: Entry, rules: SignatureRules): boolean {
  const variable = rules.store.table.get(name);
  if (variable?.history !== seen?.history || variable?.flags !== seen?.flags || variable?.value !== seen?.value)
    return false;
  if (!isSimple(variable)) return false;
  if (answers.length === 0) return true;
  const { value, unknown } = rules.store.attempt(() => answers.every(([ask, answer]) => ask(rules) === answer));
  return value === true && !unknown;
}

/** Its value does not depend on OVERRIDES. */
function isSimple(variable: Variable | undefined): boolean {
  return !variable || (variable.edits.length === 0 && variable.overrides.length === 0);
}
