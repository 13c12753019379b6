/** Brings the recipe index up to date in a pool's workers. Afterwards the first of them holds all of it. */
import type { Pool } from "./pool";

/** So that little is lost when a long pass is interrupted. */
const SAVE_EVERY = 400;

type Report = (done: number, total: number) => void;

/** `report` is told only when there is something to evaluate. */
export async function updateIndex(pool: Pool, report: Report): Promise<void> {
  await indexRecipes(pool, await pool.first.request("unindexedRecipes", undefined), report);
  await pool.first.request("saveIndex", undefined);
}

/** The caller has the index saved afterwards. */
export async function indexRecipes(pool: Pool, paths: readonly string[], report: Report): Promise<void> {
  let done = 0;
  if (paths.length > 0) report(done, paths.length);
  await pool.each(
    paths,
    (service, path) => service.request("indexRecipe", { path }),
    async () => {
      report(++done, paths.length);
      if (done % SAVE_EVERY !== 0) return;
      await gatherIndex(pool);
      await pool.first.request("saveIndex", undefined);
    },
  );
  await gatherIndex(pool);
}

/** Hands the first worker what the others have summarised since the last time. */
export async function gatherIndex(pool: Pool): Promise<void> {
  for (const helper of pool.helpers)
    await pool.first.request("mergeIndex", { bytes: await helper.request("exportIndex", undefined) });
}
