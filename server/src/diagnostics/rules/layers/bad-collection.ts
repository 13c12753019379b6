/** A layer.conf describes its collection in a way that BitBake refuses. */
import { isInteger } from "../../../datastore/model";
import { isBadPattern } from "../../../evaluate/layers";
import { atSetting } from "../../evidence/settings";
import type { CheckedConfiguration, Report, Rule } from "../../rule";

export const badCollection: Rule = {
  code: "bad-collection",
  severity: "error",
  summary: "A layer's collection is named twice, has no valid `BBFILE_PATTERN`, or a priority that is no number.",
  explanation: "Mostly a layer.conf was copied and not renamed throughout, or a layer is in BBLAYERS twice.",
  *configuration(checked) {
    const { store, collections } = checked.configuration;
    const names = collections.map(({ name }) => name);
    for (const name of new Set(names)) {
      if (names.indexOf(name) !== names.lastIndexOf(name)) yield* namedTwice(checked, name);
      yield* checkPattern(checked, name);
      const { value: priority, unknown } = store.read(`BBFILE_PRIORITY_${name}`);
      if (typeof priority === "string" && priority && !unknown && !isInteger(priority)) {
        const message = `A layer's priority must be a whole number, not "${priority}".`;
        yield* atSetting(checked, `BBFILE_PRIORITY_${name}`, message);
      }
    }
  },
};

function namedTwice(checked: CheckedConfiguration, name: string): Report[] {
  const { workspace, configuration } = checked;
  // A made-up configuration takes every layer that it finds, even two checkouts of one.
  if (workspace.layout.kind === "made-up" || configuration.builtin) return [];
  const { layers, store } = configuration;
  const repeated = layers.find((layer, index) => layers.indexOf(layer) < index);
  if (repeated !== undefined && store.text(`BBFILE_PATTERN_${name}`).replaceAll("\\", "").includes(`${repeated}/`))
    return atSetting(checked, "BBLAYERS", `${repeated} is in BBLAYERS twice. Remove one.`, repeated);
  const message = `Two layers are named ${name}. Give one of them another name, or take it out of BBLAYERS.`;
  return atSetting(checked, "BBFILE_COLLECTIONS", message, name);
}

function checkPattern(checked: CheckedConfiguration, name: string): Report[] {
  const variable = `BBFILE_PATTERN_${name}`;
  const { value, unknown, error } = checked.configuration.store.read(variable);
  if (unknown) return [];
  if (error) return atSetting(checked, variable, error.message);
  if (value === null) {
    const message = `The layer ${name} has no pattern for its files. Add ${variable} = "^\${LAYERDIR}/".`;
    return atSetting(checked, "BBFILE_COLLECTIONS", message, name);
  }
  if (typeof value !== "string" || !isBadPattern(value)) return [];
  return atSetting(checked, variable, `${value} is no valid regular expression.`);
}
