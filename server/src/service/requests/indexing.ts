/** The requests by which batch workers make the recipe index. */
import { createHash } from "node:crypto";
import os from "node:os";
import v8 from "node:v8";
import type { StoredIndex } from "../../workspace/index/index-cache";
import { packIndex } from "../../workspace/index/providers";
import { recipeIndex } from "../../workspace/index/recipe-index";
import type { Workspace } from "../../workspace/workspace";

const WATCH_SLICE = 200;

export const INDEX_REQUESTS = {
  unindexedRecipes: (workspace: Workspace) => recipeIndex(workspace).missing(),
  indexRecipe: (workspace: Workspace, { path }: { path: string }) => recipeIndex(workspace).add(path),
  exportIndex: (workspace: Workspace): Uint8Array => v8.serialize(recipeIndex(workspace).handOver()),
  mergeIndex: (workspace: Workspace, { bytes }: { bytes: Uint8Array }) =>
    recipeIndex(workspace).merge(v8.deserialize(bytes) as StoredIndex),
  saveIndex: (workspace: Workspace) => recipeIndex(workspace).save(),
  packIndex,
  /** Only Linux gives each thread a priority of its own. */
  lowerPriority: () => {
    if (process.platform === "linux")
      os.setPriority(Math.max(os.getPriority(), os.constants.priority.PRIORITY_BELOW_NORMAL));
  },
  /** Tells whether BBFILES selects the same files as before. Undefined where no Python runs, and so no index is made. */
  listingDigest: (workspace: Workspace) => {
    const { recipes, appends } = workspace.build().recipeFiles();
    const digest = createHash("sha256").update([...recipes, ...appends].join("\0"));
    return workspace.pythonOff === undefined ? digest.digest("hex") : undefined;
  },
  /** For the interactive worker. Whatever it has looked at, it polls. */
  watchFiles: function* (workspace: Workspace, { files }: { files: string[] }) {
    for (const [index, file] of files.entries()) {
      workspace.tree.files.details(file);
      if (index % WATCH_SLICE === 0) yield;
    }
  },
};
