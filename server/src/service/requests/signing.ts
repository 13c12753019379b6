/** The requests by which batch workers make task hashes, and compare them. */
import v8 from "node:v8";
import { buildFolders, likelyTargets } from "../../queries/rebuilds/folders";
import { onlyCommentsDiffer, rebuilds } from "../../queries/rebuilds/rebuilds";
import { packSnapshot, unsignedRecipes } from "../../queries/rebuilds/snapshot";
import { signatures } from "../../queries/signatures";
import { signatureStore, type StoredSignatures, type Unsigned } from "../../workspace/signatures/signature-store";
import type { Workspace } from "../../workspace/workspace";

export const SIGNING_REQUESTS = {
  unsignedRecipes,
  signRecipe: (workspace: Workspace, recipe: Unsigned) => signatureStore(workspace).add(recipe),
  exportSignatures: (workspace: Workspace): Uint8Array => v8.serialize(signatureStore(workspace).stored()),
  mergeSignatures: (workspace: Workspace, { bytes }: { bytes: Uint8Array }) =>
    signatureStore(workspace).merge(v8.deserialize(bytes) as StoredSignatures),
  saveSignatures: (workspace: Workspace) => signatureStore(workspace).save(),
  signatures,
  packSnapshot,
  rebuilds,
  onlyCommentsDiffer,
  buildFolders,
  likelyTargets,
  refreshFiles: (workspace: Workspace) => workspace.refresh(),
};
