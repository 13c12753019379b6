/** A layer is not made for the core layer's release. */
import { atSetting } from "../../evidence/settings";
import type { Report, Rule } from "../../rule";
import { listed } from "../../wording";

export const layerSeries: Rule = {
  code: "layer-series",
  severity: "error",
  summary: "`LAYERSERIES_COMPAT` does not name the release of the core layer.",
  explanation: `Mostly the layer is checked out at another branch than the core layer. A layer that names no release at all
gets a warning, as it does from BitBake. Without a build directory it is at most a warning.`,
  *configuration(checked) {
    const { store, collections, builtin, log } = checked.configuration;
    const core = store.words("LAYERSERIES_CORENAMES");
    if (builtin || store.read("BBLAYERS").unknown) return;
    const capped = (reports: Report[]): Report[] => reports.map((report) => ({ ...report, atMost: "warning" }));
    for (const { name } of collections) {
      const variable = `LAYERSERIES_COMPAT_${name}`;
      const series = store.words(variable);
      if (store.read(variable).unknown || series.some((word) => core.includes(word))) continue;
      if (series.length === 0) {
        const message = `The layer ${name} does not say which releases it is for. Add ${variable} = "${core.join(" ")}".`;
        if (core.length > 0) yield* capped(atSetting(checked, "BBFILE_COLLECTIONS", message, name));
      } else if (core.length > 0) {
        const message = `The layer ${name} is for ${listed(series)}, but the core layer is ${listed(core)}. Check out the layer's branch for that release, or add the release here once the layer works with it.`;
        const reports = atSetting(checked, variable, message);
        yield* checked.workspace.layout.kind === "made-up" ? capped(reports) : reports;
      } else if (!log.problems.some(({ code }) => code === "missing-layer")) {
        yield* atSetting(checked, variable, "No layer sets LAYERSERIES_CORENAMES. Add the core layer to BBLAYERS.");
      }
    }
  },
};
