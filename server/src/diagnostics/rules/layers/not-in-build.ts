/** BitBake would not read the recipe or bbappend at all. */
import { posix } from "node:path";
import type { Build } from "../../../workspace/build";
import { recipeNameOf } from "../../../workspace/recipe-files";
import { firstLine } from "../../blame";
import { exclusionOf } from "../../evidence/selection";
import type { Rule } from "../../rule";

const REASONS = {
  masked: "BBMASK hides this file",
  dynamic: "BBFILES_DYNAMIC selects this file only with another set of layers",
  layer: "This file's layer is not in BBLAYERS",
  pattern: "No pattern of BBFILES matches this file",
};

export const notInBuild: Rule = {
  code: "not-in-build",
  severity: "warning",
  summary: "`BBMASK` hides the recipe or bbappend, or `BBFILES` does not select it.",
  explanation: `It is evaluated all the same. If it belongs with layers that the build lacks, nothing is reported that those
could explain. It is information, unless the file lies in a \`recipes-\` folder of a layer in use, and misses the layer's patterns only by its
depth or by being a bbappend.`,
  *file({ workspace, build, source }) {
    const exclusion = /\.bb(?:append)?$/.test(source.path) ? exclusionOf(workspace, build, source.path) : undefined;
    if (!exclusion || build.isPartial()) return;
    const advice = exclusion === "pattern" ? adviceFor(build, source.path) : undefined;
    yield {
      source,
      span: firstLine(source),
      message: `${REASONS[exclusion]}, so BitBake does not read it.${advice ? ` ${advice}` : ""}`,
      ...(advice === undefined && { atMost: "information" }),
    };
  },
};

/** Undefined where the file may have been put aside on purpose. */
function adviceFor(build: Build, file: string): string | undefined {
  const [, layer = "", below = "", ending = ""] = /^(.*)\/recipes-[^/]+\/(.*)\.(bb|bbappend)$/.exec(file) ?? [];
  const patterns = build.recipeFiles().selection.patterns.map((pattern) => posix.normalize(pattern));
  const selects = (kind: string): boolean =>
    patterns.some((pattern) => pattern.replace("/recipes*/", "/recipes-*/") === `${layer}/recipes-*/*/*.${kind}`);
  const folders = below.split("/").slice(0, -1);
  if (folders.length === 1 && selects("bb")) return "Add ${LAYERDIR}/recipes-*/*/*.bbappend to BBFILES in layer.conf.";
  const isOneTooDeep = folders.length === 2 && ["files", recipeNameOf(below)].includes(folders[1] ?? "");
  return selects(ending) && (folders.length === 0 || isOneTooDeep)
    ? "It must lie exactly one folder below its recipes- folder."
    : undefined;
}
