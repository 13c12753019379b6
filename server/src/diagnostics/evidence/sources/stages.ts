/** When a fault of a source stops BitBake. That differs by release, so it is read off what parsing really expands. */
import type { MetadataError, Unknown } from "../../../datastore/model";
import type { Variant } from "../../../evaluate/recipe";
import { makesSignatures } from "../../../signature/rules";
import { taskInputs } from "../../../signature/task-inputs";
import type { Report, Stage } from "../../rule";
import { isRun } from "../quality";
import { isInFetcher } from "./fetcher";

/** For an exception of the fetcher. Undefined where nothing ever gives it the URL. */
export function stageOfRefusal(variant: Variant, early: boolean): Stage | undefined {
  const stops = parsingFailures(variant).length > 0 || (early && stopsAtLocalFiles(variant));
  return stops ? "parse" : fetchStage(variant);
}

/** The fetcher's exceptions in anonymous functions, in the version, and in what tasks reach. */
export function parsingFailures(variant: Variant): { message: string }[] {
  const errors = expandedByParsing(variant).flatMap(({ error }) => error ?? []);
  return [...variant.problems.filter(({ pastSkip }) => !pastSkip), ...errors].filter(isInFetcher);
}

/** BitBake lists each recipe's local files for its cache, in order to hash them. */
export function stopsAtLocalFiles({ store, skip }: Variant): boolean {
  const { error } = store.read("do_fetch", "file-checksums");
  return !skip && store.list("__BBTASKS").includes("do_fetch") && error !== undefined && isInFetcher(error);
}

export function parsingAsksServer(variant: Variant): boolean {
  return expandedByParsing(variant).some(({ unknown }) => unknown?.kind === "revision");
}

/** Undefined where the recipe has removed or replaced the task. */
export function fetchStage({ store, skip }: Variant): Stage | undefined {
  const body = store.getRaw("do_fetch");
  const replaced = typeof body === "string" && !/base_do_fetch|\.Fetch\(/.test(body);
  return !skip && isRun(store, "do_fetch") && !replaced ? "do_fetch" : undefined;
}

/** A fault at which nothing stops is no error. */
export function stoppingAt(stage: Stage | undefined): Pick<Report, "stage" | "atMost"> {
  return stage ? { stage } : { atMost: "information" };
}

function expandedByParsing(variant: Variant): { error?: MetadataError; unknown: Unknown | undefined }[] {
  if (variant.skip) return [];
  const reached = makesSignatures(variant.recipe.configuration) ? taskInputs(variant).inputs.values() : [];
  return [variant.store.read("PV"), ...reached];
}
