/** Runs `calculate_extra_depends`, by which a recipe adds dependencies once all recipes are known. */
import { wordsOf } from "../datastore/model";
import type { Configuration } from "../evaluate/configuration";
import { append } from "./catalogue";
import { GraphError, type ExtraDepends } from "./selection";
import { virtualPath } from "./summary";

export function extraDependsIn({ scope, store }: Configuration): ExtraDepends {
  return ({ name, depends, extraDepends }, selection) => {
    const files = new Map<string, string[]>();
    for (const entry of selection.providers.catalogue.entries)
      if (entry.skipped === undefined) append(files, entry.name, virtualPath(entry));
    const program = [
      `def extend(deps, world_target, pkg_pn, self_pn):\n${extraDepends}\n`,
      `deps, world, files, name = json.loads(given)`,
      `extend(deps, set(world), files, name)`,
    ].join("\n");
    const given = JSON.stringify([depends, selection.world(), Object.fromEntries(files), name]);
    // A JSON string is a Python string too.
    const names = `dict(bb=bb, os=os, json=__import__("json"), given=${JSON.stringify(given)})`;
    const code = `(lambda names: exec(${JSON.stringify(program)}, names) or " ".join(names["deps"]))(${names})`;
    const { value, error, unknown } = store.attempt(() => scope.evaluate(code, store, () => undefined));
    const failure = unknown?.reason ?? error?.message;
    if (failure !== undefined) throw new GraphError(`calculate_extra_depends of ${name} failed: ${failure}`);
    return [...new Set(wordsOf(value))].sort();
  };
}
