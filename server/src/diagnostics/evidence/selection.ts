/** Which layer a file lies in, and why a build leaves a recipe's or a bbappend's file out. */
import { layerOf } from "../../evaluate/layers";
import { ancestors, isWithin } from "../../host/paths";
import type { Build } from "../../workspace/build";
import type { Workspace } from "../../workspace/workspace";

/** The folder of the nearest layer, whether or not the build has it. */
export function layerAround({ tree }: Workspace, file: string): string | undefined {
  return ancestors(file)
    .slice(1)
    .find((folder) => tree.files.kind(`${folder}/conf/layer.conf`) === "file");
}

/** The name of a canonical file's layer in the user's build. */
export function collectionOf(workspace: Workspace, file: string): string | undefined {
  const { collections, layers } = workspace.build().configuration();
  const layer = layerAround(workspace, file);
  // A collection's pattern goes by the path as BBLAYERS spells it.
  const spelt = layers.find((folder) => workspace.tree.identify(folder) === layer);
  return spelt === undefined ? undefined : layerOf(collections, `${spelt}/`)?.name;
}

export function exclusionOf(workspace: Workspace, build: Build, file: string) {
  const { files } = workspace.tree;
  const listed = build.recipeFiles();
  if (listed.spelling(file) !== undefined) return undefined;
  if (listed.isMasked(file)) return "masked";
  const { store, layers } = build.configuration();
  const layer = layerAround(workspace, file);
  if (layer !== undefined && !layers.some((folder) => files.canonical(folder) === layer)) return "layer";
  const dynamic = store.words("BBFILES_DYNAMIC").flatMap((entry) => /:(\/[^*?[]*)\//.exec(entry)?.[1] ?? []);
  return dynamic.some((folder) => isWithin(files.canonical(folder) ?? folder, file)) ? "dynamic" : "pattern";
}
