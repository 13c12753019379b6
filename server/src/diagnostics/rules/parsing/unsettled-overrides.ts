/** OVERRIDES depends on its own overrides, and never comes to rest. */
import type { Datastore } from "../../../datastore/datastore";
import type { Place } from "../../../datastore/model";
import { blameRecipe, blameWithin } from "../../blame";
import type { Rule } from "../../rule";

const message = "OVERRIDES never settles: an override changes a variable that decides whether it is active.";

export const unsettledOverrides: Rule = {
  code: "unsettled-overrides",
  severity: "error",
  summary: "`OVERRIDES` keeps changing, because it is made from a variable that its own overrides change.",
  explanation: "BitBake gives up after five rounds.",
  example: {
    wrong: 'MODE = "one"\nMODE:one = "two"\nOVERRIDES .= ":${MODE}"',
    right: 'MODE = "one"\nOVERRIDES .= ":${MODE}"',
  },
  *configuration({ workspace, sources, configuration: { store } }) {
    const report = isUnsettled(store) && blameWithin(workspace, sources, { message, places: culprits(store) });
    if (report) yield report;
  },
  *recipe(checked) {
    const variant = checked.variants.find(({ store, skip }) => !skip && isUnsettled(store));
    if (!variant || isUnsettled(checked.recipe.configuration.store)) return;
    const report = blameRecipe(checked, variant.inclusions, { message, places: culprits(variant.store) });
    if (report) yield report;
  },
};

function isUnsettled(store: Datastore): boolean {
  return !store.overridesSettle() && !store.read("OVERRIDES").unknown;
}

/** The lines that override an input of OVERRIDES, and then those that wrote it; the latest first. */
function culprits(store: Datastore): Place[] {
  const overriding = [...store.overrideInputs].flatMap((name) => store.table.get(name)?.overrides ?? []);
  return ["OVERRIDES", ...overriding.map(({ key }) => key)]
    .flatMap((key) => store.history(key).flatMap(({ origin }) => origin.place ?? []))
    .reverse();
}
