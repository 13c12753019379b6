/** Takes the errors out of findings about what BitBake does not read in this build, and so cannot stop at. */
import type { Build } from "../workspace/build";
import type { EvaluatedFile } from "../workspace/evaluation";
import type { Workspace } from "../workspace/workspace";
import { collectionOf, exclusionOf } from "./evidence/selection";
import { whenItStops, type Outcome } from "./findings";
import { RULES } from "./registry";
import { milder, type Severity } from "./severity";

const OF_RELEASE = new Set(RULES.filter(({ ofRelease }) => ofRelease).map(({ code }) => code));

export function unreached(workspace: Workspace, outcome: Outcome, atMost: Severity): Outcome {
  const findings = outcome.findings.map(({ stage, ...finding }) => {
    const isForOthers = OF_RELEASE.has(finding.code) && servesSeveralReleases(workspace, finding.file);
    const severity = milder(finding.severity, isForOthers ? "information" : stage && atMost);
    const message = stage
      ? finding.message.replace(whenItStops(stage), "This build does not read this line.")
      : finding.message;
    return { ...finding, message, severity };
  });
  return { ...outcome, findings };
}

function servesSeveralReleases(workspace: Workspace, file: string): boolean {
  const name = collectionOf(workspace, file);
  return name !== undefined && workspace.build().configuration().store.words(`LAYERSERIES_COMPAT_${name}`).length > 1;
}

/** It belongs to nothing, to another machine or distro, or to a recipe that is left out. */
export function isUnread({ workspace, build, recipe, source, unused }: EvaluatedFile): boolean {
  const own = workspace.build();
  if (own.lacksListedLayers() || own.configurationFiles().has(source.path)) return false;
  if (source.path.endsWith(".bbappend")) return isLeftOut(workspace, own, source.path);
  return unused || build !== own || (recipe !== undefined && isLeftOut(workspace, own, recipe.file));
}

/** Whether BBFILES passes over a recipe or a bbappend. While layers are missing, there is no build to tell by. */
export function isLeftOut(workspace: Workspace, build: Build, file: string): boolean {
  if (exclusionOf(workspace, build, file) === undefined || build.lacksListedLayers()) return false;
  return !build.configuration().store.read("BBFILES").unknown;
}
