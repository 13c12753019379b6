/** The machines that the layers offer, whichever of them this build uses. */
import type { Datastore } from "../../datastore/datastore";
import type { Workspace } from "../../workspace/workspace";

export function isMachine({ tree }: Workspace, store: Datastore, name: string): boolean {
  return store.words("BBLAYERS").some((layer) => tree.files.kind(`${layer}/conf/machine/${name}.conf`));
}
