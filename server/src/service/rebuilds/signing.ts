/** Signs the recipes of some targets in a pool's workers. Afterwards the first of them holds all of it. */
import type { TargetQuestion } from "../../queries/rebuilds/snapshot";
import { updateIndex } from "../indexing";
import type { Pool } from "../pool";

/** It is told only when there is something to evaluate. */
export type SigningReport = (work: "Reading recipes" | "Hashing recipes", done: number, total: number) => void;

export async function signTargets(pool: Pool, question: TargetQuestion, report: SigningReport): Promise<void> {
  await updateIndex(pool, (done, total) => report("Reading recipes", done, total));
  const recipes = await pool.first.request("unsignedRecipes", question);
  let done = 0;
  await pool.each(
    recipes,
    (service, recipe) => service.request("signRecipe", recipe),
    () => report("Hashing recipes", ++done, recipes.length),
  );
  for (const helper of recipes.length > 0 ? pool.helpers : [])
    await pool.first.request("mergeSignatures", { bytes: await helper.request("exportSignatures", undefined) });
  await pool.first.request("saveSignatures", undefined);
}
