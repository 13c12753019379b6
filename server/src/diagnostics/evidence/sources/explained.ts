/** Tells the general rules which of the fetcher's complaints have a finding of their own, on the line to change. */
import type { Trouble } from "../../blame";
import type { CheckedRecipe } from "../../checked-recipe";
import { isInFetcher, sourcesOf } from "./fetcher";

export function isExplainedBySources(checked: CheckedRecipe, trouble: Pick<Trouble, "message" | "places">): boolean {
  const { message } = trouble;
  if (!isInFetcher(trouble) && !/^URL: |SRC_URI/.test(message)) return false;
  return checked.once(sourcesOf).some(({ refusal, warnings, path, names }) => {
    if (message.includes("SRC_URI entry")) return path !== undefined;
    if (message.includes("SRCREV_FORMAT")) return names.length > 0;
    return warnings.includes(message) || (refusal !== undefined && isInFetcher(trouble));
  });
}
