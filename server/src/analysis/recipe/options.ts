/** The options that a recipe declares as flags of PACKAGECONFIG. */
import type { Datastore } from "../../datastore/datastore";
import { wordsOf, type Operation } from "../../datastore/model";
import { assignmentsToFlag } from "../assignments";

export interface Option {
  name: string;
  /** Undefined where PACKAGECONFIG is not known. */
  on: boolean | undefined;
  /** Undefined where the flag is not known, or cannot be expanded. */
  effects: Effects | undefined;
  declared: Operation | undefined;
}

/** The comma-separated fields of the flag, in their order. */
export interface Effects {
  argumentsOn: string;
  argumentsOff: string;
  depends: string;
  runtimeDepends: string;
  recommends: string;
  conflicts: string;
}

/** BitBake's own flags, which any variable may have. */
const NO_OPTION = /^(?:_.*|doc|export|unexport|vardeps|vardepsexclude|vardepvalue|vardepvalueexclude)$/;

export function optionNames(store: Datastore): string[] {
  return store.flagNames("PACKAGECONFIG").filter((name) => !NO_OPTION.test(name));
}

export function optionsOf(store: Datastore): Option[] {
  const { value, unknown, error } = store.read("PACKAGECONFIG");
  const chosen = unknown || error ? undefined : wordsOf(value);
  return optionNames(store).map((name) => ({
    name,
    on: chosen?.includes(name),
    effects: effectsOf(store, name),
    declared: assignmentsToFlag(store, "PACKAGECONFIG", name).at(-1),
  }));
}

function effectsOf(store: Datastore, name: string): Effects | undefined {
  const { value, unknown } = store.read("PACKAGECONFIG", name);
  if (unknown || typeof value !== "string") return undefined;
  const fields = value.split(",").map((field) => wordsOf(field).join(" "));
  const [argumentsOn = "", argumentsOff = "", depends = "", runtimeDepends = "", recommends = "", conflicts = ""] =
    fields;
  return { argumentsOn, argumentsOff, depends, runtimeDepends, recommends, conflicts };
}
