/** `addfragments`: reads the configuration fragments that a variable names. */
import { define, replaceText, setFlag, setVar } from "../datastore/writes";
import type { Evaluator } from "./evaluator";
import { layerOf, readCollections } from "./layers";

export function addFragments(evaluator: Evaluator, [folder = "", list = "", described = "", builtin]: string[]): void {
  const { store, sources } = evaluator;
  const builtins = new Map(store.words(builtin ?? "").map((entry) => entry.split(":") as [string, string]));
  for (const fragment of store.words(list)) {
    const [layer = "", ...rest] = fragment.split("/");
    const name = rest.join("/");
    const named = store.compose(list).pieces.findLast(({ text }) => text.includes(fragment))?.operation.origin.place;
    evaluator.attempt("configuration", named ?? store.context.origin.place, () => {
      const variable = builtins.get(layer);
      if (variable !== undefined) {
        // One that is being tried has been set already, and its fragment takes this one's place in the list.
        if (evaluator.forced?.has(variable))
          return replaceText(store, [list], fragment, `${layer}/${store.text(variable)}`);
        if (store.getRaw(variable, false) !== null) {
          evaluator.report("metadata-error", `The fragment ${fragment} sets ${variable}, which is already assigned.`);
        }
        define(store, variable, name);
        return;
      }
      const collections = readCollections(store);
      const path = store
        .words("BBLAYERS")
        .map((root) => `${root.replace(/\/$/, "")}/${store.expand(`${folder}/${name}.conf`)}`)
        .find((candidate) => sources.kind(candidate) && layerOf(collections, candidate)?.name === layer);
      if (path === undefined) return evaluator.report("missing-include", `No layer has the fragment ${fragment}.`);
      evaluator.includeFile(path, true, "fragment");
      // Each fragment describes itself in the same variables, so the texts move into flags.
      for (const description of store.words(described)) {
        setFlag(store, description, fragment, store.get(description));
        setVar(store, description, null);
      }
    });
  }
}
