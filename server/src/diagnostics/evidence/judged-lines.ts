/** For rules that judge a line the same way in a recipe and in the configuration. */
import type { Datastore } from "../../datastore/datastore";
import type { Assignment } from "../../syntax/statements";
import type { Definition } from "../checked-recipe";
import type { Report, Rule } from "../rule";
import { isSettingsFile, layerNames, type LayerNames } from "./names/layer-names";
import { codeReading, filesReached } from "./names/reading-code";
import { filesRead, layersOf } from "./names/readers";
import { settingsIn } from "./word-flaws";

export interface Lines {
  store: Datastore;
  assignments: Definition<Assignment>[];
  /** Have a suspect at hand for these two. */
  layers: () => LayerNames;
  codeFor: (name: string) => string[];
}

export function inRecipesAndSettings(
  judge: (lines: Lines) => Iterable<Report>,
): Pick<Rule, "recipe" | "configuration"> {
  return {
    recipe(checked) {
      const { store, assignments } = checked;
      const layers = (): LayerNames => layersOf(checked);
      return judge({
        store,
        assignments,
        layers,
        codeFor: (name) => codeReading(layers(), checked.once(filesRead), name),
      });
    },
    configuration(checked) {
      const { workspace, build, configuration } = checked;
      const layers = (): LayerNames => layerNames(workspace, build);
      return judge({
        store: configuration.store,
        assignments: settingsIn(checked).filter(({ source }) => isSettingsFile(workspace, build, source.path)),
        layers,
        codeFor: (name) => codeReading(layers(), filesReached(layers(), name), name),
      });
    },
  };
}
