/** The requests of the editor's features. */
import { alternatives } from "../../ide/alternatives";
import { appendPlans } from "../../ide/append/plans";
import { completion } from "../../ide/completion/completion";
import { definition } from "../../ide/definition";
import { dimmedRanges } from "../../ide/dimming";
import { includeTree, runTree, variantListing } from "../../ide/evaluation-views";
import { folding } from "../../ide/folding";
import { inlayHints } from "../../ide/hints";
import { fullView, hover } from "../../ide/hover/hover";
import { references } from "../../ide/references";
import { rename } from "../../ide/rename/rename";
import { selectionRanges } from "../../ide/selection";
import { status, visit } from "../../ide/status";
import { documentSymbols, workspaceSymbols } from "../../ide/symbols";
import { taskPicture } from "../../ide/task-picture";
import { semanticTokens } from "../../ide/tokens";

export const EDITOR_REQUESTS = {
  appendPlans,
  completion,
  definition,
  dimmedRanges,
  includeTree,
  runTree,
  variantListing,
  folding,
  inlayHints,
  fullView,
  hover,
  references,
  rename,
  selectionRanges,
  alternatives,
  status,
  visit,
  documentSymbols,
  workspaceSymbols,
  taskPicture,
  semanticTokens,
};
