/** The requests for findings. */
import { configurationFindings, findings, recipeFindings } from "../../diagnostics/check";

export const DIAGNOSTIC_REQUESTS = {
  configurationFindings,
  findings,
  recipeFindings,
};
