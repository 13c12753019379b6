/** The findings that come straight from evaluation. They share one check, and differ only in what they mean. */
import { posix } from "node:path";
import { escaped } from "../../../analysis/texts";
import type { Datastore } from "../../../datastore/datastore";
import { wordsOf } from "../../../datastore/model";
import { allInclusions, type Problem, type ProblemCode } from "../../../evaluate/results";
import { isWithin } from "../../../host/paths";
import { blameWithin, type Trouble } from "../../blame";
import { failuresOf } from "../../evidence/failures";
import { codeOf, variablesIn } from "../../evidence/names/file-names";
import { layerNames } from "../../evidence/names/layer-names";
import { slipOf } from "../../evidence/value-words";
import type { CheckedConfiguration, Report, Rule } from "../../rule";
import type { Severity } from "../../severity";
import { relatedAt } from "../../wording";

const WHEN_READ = `Values that the checked file assigns are read to find these. Such a finding is an error in a task or
an exported variable, which BitBake expands while it parses, and otherwise a warning.`;

const MEANINGS: Record<ProblemCode, [Severity, summary: string, explanation: string]> = {
  "missing-include": [
    "error",
    "A `require` names a file that does not exist.",
    "The file is looked for beside the present one, then along BBPATH. Not reported while layers are missing. It is information where a distro or a machine that is not in use builds on a file of another layer, unless a file of that name has moved.",
  ],
  "missing-class": [
    "error",
    "No layer has the class that is inherited.",
    "It is also reported when a global class is inherited in a recipe, or the reverse. It is information where a distro or a machine that is not in use wants a class of another layer.",
  ],
  "missing-layer": [
    "error",
    "BBLAYERS names a folder that has no `conf/layer.conf`.",
    "Until it is found, nothing is reported that the missing layer could explain.",
  ],
  "include-cycle": ["error", "Files include each other in a circle.", "The message lists the circle."],
  "unsupported-statement": [
    "error",
    "This release of BitBake does not have the statement, or not in this kind of file.",
    "The message names the release that brought it.",
  ],
  "renamed-variable": [
    "error",
    "The variable has been renamed or removed, and BitBake refuses to parse it.",
    "The names come from the build's own `BB_RENAMED_VARIABLES`.",
  ],
  "python-error": [
    "error",
    "Python raised an exception, or does not compile.",
    `A failure inside a class is shown at the line of the recipe that led to it, with a link. ${WHEN_READ}`,
  ],
  "expansion-error": ["error", "A value cannot be expanded, mostly because it refers to itself.", WHEN_READ],
  "limit-exceeded": [
    "error",
    "Evaluation ran into a limit on time, size or depth.",
    "The limits are far above what real metadata needs, so this is mostly an endless loop or a runaway expansion.",
  ],
  "metadata-error": [
    "error",
    "The metadata called `bb.fatal` or `bb.error`.",
    "From the core layer's `ConfigParsed` handlers it is only information: those test the host, which need not be the one that builds.",
  ],
  "metadata-warning": ["warning", "The metadata called `bb.warn`.", "BitBake prints the same text when it parses."],
  "python-output": ["information", "Python printed something.", "The text is shown at the line that printed it."],
  "not-evaluated": [
    "information",
    "Some Python cannot be run to its end here, which is no fault of the metadata.",
    `It needs a command, the network, a module that is not bundled, or a part of BitBake that BitBake Lens lacks. What it
would have set is not known, and nothing is reported that could follow from that.`,
  ],
  "bad-priority": [
    "warning",
    "The priority of an anonymous function is no integer, or its name is not unique.",
    "The function then runs at the default priority, 100.",
  ],
};

export const evaluationProblems: Rule[] = Object.entries(MEANINGS).map(([code, [severity, summary, explanation]]) => ({
  code,
  severity,
  summary,
  explanation,
  ofRelease: code === "renamed-variable" || code === "unsupported-statement",
  recipe: (checked) => checked.once(failuresOf).filter((failure) => failure.code === code),
  configuration: (checked) => inConfiguration(checked, code),
}));

function* inConfiguration(checked: CheckedConfiguration, code: string): Generator<Report> {
  const { workspace, build, configuration, sources } = checked;
  const { problems, inclusions } = configuration.log;
  for (const problem of problems.filter((candidate) => candidate.code === code)) {
    if (code !== "missing-layer" && build.isPartial()) continue;
    const first = sources || !inclusions[0] ? undefined : workspace.source(inclusions[0].file);
    const choice = settingBehind(configuration.store, problem);
    const report: Report | undefined =
      blameWithin(workspace, sources, choice ?? problem) ??
      (first && { source: first, span: first.lines.trimmedSpan(1), message: problem.message });
    const ofHost = problem.step === "ConfigParsed" && isOfCoreLayer(checked, problem);
    // That the host's tools are not tried is no news, and would be told in every check.
    if (!report || (ofHost && code === "not-evaluated")) continue;
    const isMild = ofHost ? code.startsWith("metadata-") : buildsOnAbsentLayer(checked, problem);
    const related = choice ? relatedAt(workspace, problem.places[0], "It is used here.") : report.related;
    yield { ...report, ...(related && { related }), ...(isMild && { atMost: "information" }) };
  }
}

/** Where a variable chooses the file or the class, as INIT_MANAGER does, the line to change is the one that sets it. */
function settingBehind(store: Datastore, { code, message, places: [place] }: Problem): Trouble | undefined {
  const { statement } = place ?? {};
  if (!statement || (code !== "missing-include" && code !== "missing-class")) return undefined;
  const isNamed = (word: string): boolean =>
    word.length > 1 && new RegExp(`[ /-]${escaped(word)}(?:\\.\\w*)?(?: |$)`).test(message);
  const written = codeOf(statement);
  if (wordsOf(written).some(isNamed)) return undefined;
  for (const name of variablesIn(written).filter((one) => !/^(?:MACHINE|DISTRO)$/.test(one))) {
    const setter = store.compose(name).pieces.findLast(({ text }) => wordsOf(text).some(isNamed))?.operation
      .origin.place;
    if (setter?.statement) return { message, places: [setter] };
  }
  return undefined;
}

/**
 * A layer need not depend on Poky to offer a distro that starts from it, nor on a chip's layer to offer a board. Only
 * whoever chooses that one needs it.
 */
function buildsOnAbsentLayer({ workspace, build }: CheckedConfiguration, { code, message }: Problem): boolean {
  if (build === workspace.build()) return false;
  const layers = layerNames(workspace, workspace.build());
  const isNew = (name: string | undefined, { files }: { files: readonly string[] }): boolean => {
    const names = files.map((file) => posix.basename(file));
    return name !== undefined && !names.includes(name) && slipOf(name, names) === undefined;
  };
  if (code === "missing-class")
    return isNew(/class named ([\w.+-]*\w)/.exec(message)?.[1]?.concat(".bbclass"), layers.classes());
  // The core layer has the tunes.
  const [, name] = /conf\/(?:machine|distro)\/(?:[\w.-]+\/)*(?!tune-|arch-)([\w.-]+\.(?:inc|conf))/.exec(message) ?? [];
  return code === "missing-include" && isNew(name, layers.settings());
}

function isOfCoreLayer({ configuration }: CheckedConfiguration, { places }: Problem): boolean {
  const base = allInclusions(configuration.log.inclusions).find(({ name }) => name === "conf/bitbake.conf");
  const core = base?.file.replace(/\/conf\/[^/]*$/, "");
  return core === undefined || places.every(({ file, statement }) => !statement || isWithin(core, file));
}
