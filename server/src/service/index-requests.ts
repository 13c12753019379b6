/** The requests by which batch workers make the recipe index, and use it. */
import v8 from "node:v8";
import { targetTasks } from "../ide/target-tasks";
import type { StoredIndex } from "../workspace/index-cache";
import { packIndex } from "../workspace/providers";
import { recipeIndex } from "../workspace/recipe-index";
import type { Workspace } from "../workspace/workspace";

const WATCH_SLICE = 200;

export const INDEX_REQUESTS = {
  unindexedRecipes: (workspace: Workspace) => recipeIndex(workspace).missing(),
  indexRecipe: (workspace: Workspace, { path }: { path: string }) => recipeIndex(workspace).add(path),
  exportIndex: (workspace: Workspace): Uint8Array => v8.serialize(recipeIndex(workspace).stored()),
  mergeIndex: (workspace: Workspace, { bytes }: { bytes: Uint8Array }) =>
    recipeIndex(workspace).merge(v8.deserialize(bytes) as StoredIndex),
  saveIndex: (workspace: Workspace) => recipeIndex(workspace).save(),
  packIndex,
  targetTasks,
  /** For the interactive worker. Whatever it has looked at, it polls. */
  watchFiles: function* (workspace: Workspace, { files }: { files: string[] }) {
    workspace.build().recipeFiles();
    for (const [index, file] of files.entries()) {
      workspace.world.files.details(file);
      if (index % WATCH_SLICE === 0) yield;
    }
  },
};
