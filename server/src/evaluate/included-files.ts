/** The value of BBINCLUDED: every file that was read or looked for. */
import { posix } from "node:path";
import type { Datastore } from "../datastore/datastore";

export function includedFiles(store: Datastore): string {
  const paths = [...store.list("__base_depends"), ...store.list("__depends")];
  return paths
    .map((path) => (/^[^/]|\/\.|\/\/|\/$/.test(path) ? posix.resolve("/", store.text("TOPDIR"), path) : path))
    .join(" ");
}
