/** Says what the check leaves out, and why. */
import { absentCollections } from "../../../evaluate/layers";
import { firstLine } from "../../blame";
import type { CheckedFile, Rule } from "../../rule";
import { listed } from "../../wording";

export const partialCheck: Rule = {
  code: "partial-check",
  severity: "information",
  summary: "Layers are missing, or Python is off, so BitBake may stop at more than is reported.",
  explanation: "The editor shows it at the top of each file, and `check` once.",
  once: true,
  file: (checked) =>
    [...omissions(checked)].map((text) => ({
      source: checked.source,
      span: firstLine(checked.source),
      message: `This check is partial: ${text}`,
      cause: text,
    })),
};

function* omissions({ workspace, build }: CheckedFile): Generator<string> {
  const { store, log, builtin } = build.configuration();
  if (workspace.pythonOff !== undefined) {
    yield `no Python runs (${workspace.pythonOff.replace(/\.$/, "")}). Errors in Python, and in all that it computes, are left out.`;
  }
  const absent = absentCollections(store);
  const leftOut = "Absent classes, includes, files and providers, and names that nothing reads, are left out.";
  if (builtin) {
    yield `the core layer was not found. Only what holds whatever the other layers have is reported. Open the folder that holds openembedded-core or poky too, or name a build directory.`;
  } else if (log.problems.some(({ code }) => code === "missing-layer")) {
    yield `a layer of BBLAYERS does not exist. ${leftOut}`;
  } else if (absent.length > 0) {
    yield `LAYERDEPENDS names ${listed(absent)}, which the build lacks. ${leftOut}`;
  }
}
