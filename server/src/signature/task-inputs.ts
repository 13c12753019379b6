/** All that a variant's tasks read and call, as BitBake finds it in order to hash them. */
import { createHash } from "node:crypto";
import type { Variant } from "../evaluate/recipe";
import type { Input } from "./input";
import { signatureRules, type SignatureRules } from "./rules";
import { reachedInputs } from "./walk";

export type { Input };

const made = new WeakMap<Variant, TaskInputs>();

export function taskInputs(variant: Variant): TaskInputs {
  let found = made.get(variant);
  if (!found) made.set(variant, (found = new TaskInputs(variant)));
  return found;
}

/** Only if they have been worked out already; asking costs nothing. */
export function readyTaskInputs(variant: Variant): TaskInputs | undefined {
  return made.get(variant);
}

export class TaskInputs {
  readonly rules: SignatureRules;
  readonly tasks: readonly string[];
  /** Every key that some task reaches: `NAME`, `NAME[flag]` or `oe.module.function`. */
  readonly inputs: ReadonlyMap<string, Input>;

  constructor(variant: Variant) {
    this.rules = signatureRules(variant);
    this.tasks = this.rules.store.list("__BBTASKS");
    this.inputs = reachedInputs(this.rules, this.tasks, `${variant.recipe.file} ${variant.name}`);
  }

  /** The keys in a task's signature, besides the task's own: `taskdeps` in BitBake's sigdata. */
  reachedBy(task: string): Set<string> {
    const reached = new Set(this.inputs.get(task)?.needs);
    for (const key of reached) for (const needed of this.inputs.get(key)?.needs ?? []) reached.add(needed);
    return reached;
  }

  /** It is BitBake's only where no input of the task is unknown or fails. */
  baseHash(task: string): string {
    const value = (key: string): string => this.inputs.get(key)?.value ?? "";
    const parts = [...this.reachedBy(task)].sort().map((key) => key + value(key));
    return createHash("sha256").update(value(task)).update(parts.join("")).digest("hex");
  }
}
