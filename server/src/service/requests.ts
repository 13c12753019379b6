/**
 * What the worker can be asked. A handler takes the workspace and plain data, and gives plain data. One that is a
 * generator lets other requests in wherever it yields, and is started again if the workspace changes meanwhile.
 */
import { configurationFindings, findings, recipeFindings } from "../diagnostics/check";
import { recipeValues } from "../queries/env";
import { includeTree, runTree, variantListing } from "../ide/evaluation-views";
import { getvar } from "../queries/getvar";
import { fullView, hover } from "../ide/hover/hover";
import { alternatives, status } from "../ide/status";
import { completion } from "../ide/completion/completion";
import { definition } from "../ide/definition";
import { INDEX_REQUESTS } from "./requests/indexing";
import { folding } from "../ide/folding";
import { inlayHints } from "../ide/hints";
import { references } from "../ide/references";
import { rename } from "../ide/rename/rename";
import { selectionRanges } from "../ide/selection";
import { documentSymbols, workspaceSymbols } from "../ide/symbols";
import { taskPicture } from "../ide/task-picture";
import { semanticTokens } from "../ide/tokens";
import { dimmedRanges } from "../ide/dimming";
import type { Workspace } from "../workspace/workspace";

export const REQUESTS = {
  dimmedRanges,

  folding,
  inlayHints,
  references,
  rename,
  selectionRanges,
  documentSymbols,
  workspaceSymbols,
  semanticTokens,

  completion,
  definition,

  recipeValues,
  findings,
  recipeFindings,
  configurationFindings,
  ...INDEX_REQUESTS,
  taskPicture,
  hover,
  fullView,
  getvar,
  status,
  alternatives,
  includeTree,
  runTree,
  variantListing,
  recipeFiles: (workspace: Workspace) => workspace.build().recipeFiles().recipes,
} satisfies Record<string, (workspace: Workspace, parameters: never) => unknown>;

export type RequestName = keyof typeof REQUESTS;
export type ParametersOf<Name extends RequestName> = Parameters<(typeof REQUESTS)[Name]>[1];
export type ResultOf<Name extends RequestName> =
  ReturnType<(typeof REQUESTS)[Name]> extends Generator<unknown, infer Result>
    ? Result
    : ReturnType<(typeof REQUESTS)[Name]>;
