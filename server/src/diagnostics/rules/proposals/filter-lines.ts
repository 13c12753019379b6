/** Tells a proposed `[filter]` flag from an ordinary one of that name. */
import { isFilterFlag } from "../../../datastore/filters";
import type { Assignment } from "../../../syntax/statements";

export function attachesFilter({ key, flag, value }: Assignment): boolean {
  if (!flag || !isFilterFlag(flag.text)) return false;
  // The flags of these are named after options and programs, and a recipe may have one called filter.
  const isOption = key.text === "PACKAGECONFIG" && /^\s*(?:-|$)|^[^(;]*,/.test(value.text);
  return flag.text !== "filter" || !(isOption || key.text.startsWith("ALTERNATIVE_"));
}
