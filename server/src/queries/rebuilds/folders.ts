/** What must be known of a build before any recipe is evaluated: its folders, and what may be its targets. */
import { recipeNameOf } from "../../workspace/recipe-files";
import type { Workspace } from "../../workspace/workspace";

/** All are canonical. */
export interface BuildFolders {
  buildDir: string;
  layers: string[];
  /** BitBake's, and the build's own conf/. */
  others: string[];
}

export function buildFolders(workspace: Workspace): BuildFolders {
  const { tree, layout } = workspace;
  const canonical = (paths: readonly (string | undefined)[]): string[] =>
    paths.flatMap((path) => (path && tree.files.canonical(path)) ?? []);
  return {
    buildDir: tree.identify(layout.buildDir),
    layers: canonical(workspace.build().configuration().layers),
    others: canonical([layout.bitbake, `${layout.buildDir}/conf`]),
  };
}

/** The images, as far as the names of their files and folders tell. */
export function likelyTargets(workspace: Workspace): string[] {
  const images = workspace
    .build()
    .recipeFiles()
    .recipes.filter((path) => /\/images\/[^/]*$|\bimage\b[^/]*$/.test(path));
  return [...new Set(images.map(recipeNameOf))].sort();
}
