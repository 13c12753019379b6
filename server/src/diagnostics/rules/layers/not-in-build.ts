/** BitBake would not read the recipe or bbappend at all. */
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
  severity: "information",
  summary: "`BBMASK` hides the recipe or bbappend, or `BBFILES` does not select it.",
  explanation: `It is evaluated all the same. If it belongs with layers that the build lacks, nothing is reported that those
could explain.`,
  *file({ workspace, build, source }) {
    const exclusion = /\.bb(?:append)?$/.test(source.path) ? exclusionOf(workspace, build, source.path) : undefined;
    if (exclusion && !build.isPartial())
      yield { source, span: firstLine(source), message: `${REASONS[exclusion]}, so BitBake does not read it.` };
  },
};
