/** The requests for findings. */
import { configurationFindings, fileFindings, findings, recipeFindings } from "../../diagnostics/check";
import { answers } from "../../diagnostics/questions/answers";
import { setupFindings } from "../../diagnostics/setup";

export const DIAGNOSTIC_REQUESTS = {
  answers,
  configurationFindings,
  fileFindings,
  findings,
  setupFindings,
  recipeFindings,
};
