/** Why a build leaves a recipe's or a bbappend's file out. */
import { ancestors, isWithin } from "../../host/paths";
import type { Build } from "../../workspace/build";
import type { Workspace } from "../../workspace/workspace";

export function exclusionOf({ tree: { files } }: Workspace, build: Build, file: string) {
  const listed = build.recipeFiles();
  if (listed.spelling(file) !== undefined) return undefined;
  if (listed.isMasked(file)) return "masked";
  const { store, layers } = build.configuration();
  const layer = ancestors(file)
    .slice(1)
    .find((folder) => files.kind(`${folder}/conf/layer.conf`) === "file");
  if (layer !== undefined && !layers.some((folder) => files.canonical(folder) === layer)) return "layer";
  const dynamic = store.words("BBFILES_DYNAMIC").flatMap((entry) => /:(\/[^*?[]*)\//.exec(entry)?.[1] ?? []);
  return dynamic.some((folder) => isWithin(files.canonical(folder) ?? folder, file)) ? "dynamic" : "pattern";
}
