/** The requests for findings. */
import { configurationFindings, fileFindings, findings, recipeFindings } from "../../diagnostics/check";
import { answers } from "../../diagnostics/questions/answers";

export const DIAGNOSTIC_REQUESTS = {
  answers,
  configurationFindings,
  fileFindings,
  findings,
  recipeFindings,
};
