/** A file with what it is evaluated through, which is all that the features for getting around start from. */
import type { Datastore } from "../datastore/datastore";
import { allInclusions, type Inclusion } from "../evaluate/results";
import type { SourceFile } from "../syntax/reader";
import type { Context } from "../workspace/evaluation";
import type { Workspace } from "../workspace/workspace";

export interface Scene {
  workspace: Workspace;
  source: SourceFile;
  context: Context;
  store: Datastore;
}

export function sceneOf(workspace: Workspace, file: string): Scene {
  const source = workspace.source(file);
  const context = workspace.context(source.path);
  return { workspace, source, context, store: context.store };
}

/** Everything that was read for the shown variant, the configuration first. */
export function inclusionsOf({ context }: Scene): Inclusion[] {
  return allInclusions([...context.configuration.log.inclusions, ...(context.variant?.inclusions ?? [])]);
}

/** The text expanded as far as it can be. */
export function expanded(store: Datastore, text: string): string {
  if (!text.includes("${")) return text;
  // Inline Python may write to the datastore.
  const { value } = store.attempt(() => (text.includes("${@") ? store.copy() : store).expand(text));
  return typeof value === "string" ? value : text;
}
