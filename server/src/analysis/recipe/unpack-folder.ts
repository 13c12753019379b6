/** Where the core layer's `do_unpack` puts the sources. */
import type { Datastore } from "../../datastore/datastore";
import { display } from "../../datastore/model";

/** Recipes and distros also set UNPACKDIR on releases that do not read it, so the task's own code decides. */
export function unpackVariable(store: Datastore): "UNPACKDIR" | "WORKDIR" {
  const code = store.getAssigned("base_do_unpack");
  const isRead = code
    ? display(code).includes("UNPACKDIR")
    : store.history("UNPACKDIR")[0]?.origin.step === "configuration";
  return isRead ? "UNPACKDIR" : "WORKDIR";
}
