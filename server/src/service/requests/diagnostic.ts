/** The requests for findings. */
import { configurationFindings, findings, type FileQuestion } from "../../diagnostics/check";
import { outcomeCache, type Addition } from "../../diagnostics/outcome-cache";
import { answers } from "../../diagnostics/questions/answers";
import { setupFindings } from "../../diagnostics/setup";
import type { Workspace } from "../../workspace/workspace";

export const DIAGNOSTIC_REQUESTS = {
  answers,
  configurationFindings,
  findings,
  setupFindings,
  checkConfiguration: (workspace: Workspace) => outcomeCache(workspace).checkConfiguration(),
  recallOutcomes: (workspace: Workspace, { asked, roots }: { asked: FileQuestion[]; roots: string[] }) =>
    outcomeCache(workspace).recall(asked, roots),
  checkFile: (workspace: Workspace, { asked, roots }: { asked: FileQuestion; roots: string[] }) =>
    outcomeCache(workspace).check(asked, roots),
  saveOutcomes: (workspace: Workspace, additions: Addition[]) => outcomeCache(workspace).save(additions),
};
