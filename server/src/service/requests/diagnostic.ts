/** The requests for findings. */
import { configurationFindings, fileFindings, findings } from "../../diagnostics/check";
import { outcomeCache, type Addition } from "../../diagnostics/outcome-cache";
import { answers } from "../../diagnostics/questions/answers";
import { setupFindings } from "../../diagnostics/setup";
import type { Workspace } from "../../workspace/workspace";

export const DIAGNOSTIC_REQUESTS = {
  answers,
  configurationFindings,
  fileFindings,
  findings,
  setupFindings,
  checkConfiguration: (workspace: Workspace) => outcomeCache(workspace).checkConfiguration(),
  recallRecipes: (workspace: Workspace, { files, roots }: { files: string[]; roots: string[] }) =>
    outcomeCache(workspace).recall(files, roots),
  checkRecipe: (workspace: Workspace, { file, roots }: { file: string; roots: string[] }) =>
    outcomeCache(workspace).checkRecipe(file, roots),
  saveOutcomes: (workspace: Workspace, additions: Addition[]) => outcomeCache(workspace).save(additions),
};
