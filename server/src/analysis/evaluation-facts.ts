/** What features ask of any evaluation: what it read, and what a text comes to in it. */
import type { Datastore } from "../datastore/datastore";
import { allInclusions, type Inclusion } from "../evaluate/results";
import type { Evaluation } from "../workspace/evaluation";

/** Everything that was read for the shown variant, the configuration first. */
export function inclusionsOf({ configuration, variant }: Evaluation): Inclusion[] {
  return allInclusions([...configuration.log.inclusions, ...(variant?.inclusions ?? [])]);
}

/** The text expanded as far as it can be. */
export function expanded(store: Datastore, text: string): string {
  if (!text.includes("${")) return text;
  // Inline Python may write to the datastore.
  const { value } = store.attempt(() => (text.includes("${@") ? store.copy() : store).expand(text));
  return typeof value === "string" ? value : text;
}
