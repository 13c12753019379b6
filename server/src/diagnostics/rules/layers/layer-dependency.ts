/** A layer needs another that the build lacks, or has in another version. */
import { layerDependencies, type LayerDependency } from "../../../evaluate/layers";
import { compareVersions, type Version } from "../../../graph/versions";
import { atSetting } from "../../evidence/settings";
import type { CheckedConfiguration, Report, Rule } from "../../rule";
import { nearest } from "../../wording";

const CONSTRAINT = /^(<=|=<|<<|==|!=|>=|=>|>>|<|>|=)\s*(\S*)$/;

export const layerDependency: Rule = {
  code: "layer-dependency",
  severity: "error",
  summary: "`LAYERDEPENDS` names a layer that the build lacks, or a version that it does not have.",
  explanation: `The names are those of \`BBFILE_COLLECTIONS\`, not of folders. Without a build directory, an absent layer is
only told of by \`partial-check\`.`,
  *configuration(checked) {
    const { store, collections } = checked.configuration;
    for (const { name: layer } of collections) {
      for (const variable of [`LAYERDEPENDS_${layer}`, `LAYERRECOMMENDS_${layer}`]) {
        if (store.read(variable).unknown) continue;
        for (const needed of layerDependencies(store.text(variable))) yield* check(checked, variable, layer, needed);
      }
    }
  },
};

function check(checked: CheckedConfiguration, variable: string, layer: string, needed: LayerDependency): Report[] {
  const { name, versions } = needed;
  const { workspace, configuration } = checked;
  const { store, collections, log, builtin } = configuration;
  const complain = (message: string): Report[] => atSetting(checked, variable, message, name);
  const malformed = versions.find((version) => !CONSTRAINT.test(version));
  if (malformed !== undefined) return complain(`"(${malformed})" is no version. Write it as ${name} (>= 12).`);
  if (variable.startsWith("LAYERRECOMMENDS") || builtin || workspace.layout.kind === "made-up") return [];

  const present = collections.map((collection) => collection.name);
  if (!present.includes(name)) {
    if (log.problems.some(({ code }) => code === "missing-layer") || store.read("BBLAYERS").unknown) return [];
    const meant = nearest(name, present, 2) ?? present.find((other) => isFolderOf(checked, name, other));
    const advice = meant ? `Did you mean ${meant}?` : "Add the layer that has this name in BBFILE_COLLECTIONS.";
    return complain(`The layer ${layer} needs the layer ${name}, which is not in BBLAYERS. ${advice}`);
  }
  const actual = store.text(`LAYERVERSION_${name}`);
  const unmet = versions.find((version) => !actual || !satisfies(actual, version));
  if (unmet === undefined) return [];
  const fact = actual ? `has version ${actual}` : `sets no LAYERVERSION_${name}`;
  return complain(`The layer ${layer} needs ${name} (${unmet}), but that layer ${fact}. Use branches that match.`);
}

/** People often write a layer's folder where its collection is wanted. */
function isFolderOf({ configuration }: CheckedConfiguration, folder: string, collection: string): boolean {
  return configuration.store.text(`BBFILE_PATTERN_${collection}`).replaceAll("\\", "").endsWith(`/${folder}/`);
}

function satisfies(actual: string, constraint: string): boolean {
  const [, operator = "", wanted = ""] = CONSTRAINT.exec(constraint) ?? [];
  const order = compareVersions(split(actual), split(wanted));
  if (operator === "!=") return order !== 0;
  return operator.includes(order === 0 ? "=" : order < 0 ? "<" : ">");
}

function split(text: string): Version {
  const [, epoch = "0", version = "", revision = ""] = /^(?:(\d+):)?([^-]*)-?(.*)$/s.exec(text.trim()) ?? [];
  return [epoch, version, revision];
}
