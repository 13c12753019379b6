/** Gathers the lines of a configuration file that choose a version or a provider. */
import { withExpandedKeys } from "../../evaluate/configuration-values";
import type { SourceFile } from "../../syntax/reader";
import { expandKnown, isEdit } from "../evidence/keys";
import { layerNames } from "../evidence/names/layer-names";
import { possibleOverrides } from "../evidence/names/possible-overrides";
import type { CheckedConfiguration } from "../rule";
import type { Preference } from "./question";

export const PREFERENCE = /^(PREFERRED_VERSION|REQUIRED_VERSION|PREFERRED_R?PROVIDER)(_|:pn-)([^:]+)/;

export function preferencesIn({ workspace, build, configuration }: CheckedConfiguration, source: SourceFile) {
  if (!/PREFERRED_|REQUIRED_VERSION/.test(source.text)) return [];
  const store = withExpandedKeys(configuration.store);
  const { multiconfig } = configuration;
  return source.statements.flatMap((statement): Preference[] => {
    if (statement.kind !== "assignment" || statement.flag) return [];
    const { key, value: span } = statement;
    const [whole = "", variable, separator = "", written = ""] = PREFERENCE.exec(key.text) ?? [];
    if (variable === undefined || (variable === "REQUIRED_VERSION" && !store.context.dialect.requiredVersion))
      return [];
    const [name, value] = [expandKnown(store, written), expandKnown(store, span.text)];
    // With the old syntax, what follows a `_` may be an override.
    if (!name || !value || (store.context.dialect.separator === "_" && name.includes("_"))) return [];
    // A line that waits for an override is for another build, as all of another machine's file are.
    const conditions = key.text.slice(whole.length).split(":").slice(1);
    const waits = conditions.some((text) => !isEdit({ text }) && !store.overrides().has(text));
    if (conditions.some((text) => isEdit({ text })) || (!waits && store.text(variable + separator + name) !== value))
      return [];
    // A machine that is not here may come with versions of its own.
    if (waits && !conditions.every((text) => possibleOverrides(layerNames(workspace, build)).has(text))) return [];
    const foreign = waits || build !== workspace.build();
    const nameSpan = { start: key.start + whole.length - written.length, end: key.start + whole.length };
    const asked = { file: source.path, start: span.start, end: span.end, recipe: undefined, multiconfig };
    return [
      { ...asked, kind: "preference", variable: variable as Preference["variable"], name, nameSpan, value, foreign },
    ];
  });
}
