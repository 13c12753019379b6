/** What the commands ask. */
import { recipeValues } from "../../queries/env";
import { getvar } from "../../queries/getvar";
import { targetTasks } from "../../queries/tasks";
import { why } from "../../queries/why/why";
import type { Workspace } from "../../workspace/workspace";

export const QUERY_REQUESTS = {
  recipeValues,
  getvar,
  targetTasks,
  why,
  recipeFiles: (workspace: Workspace) => workspace.build().recipeFiles().recipes,
};
