/** Brings the recipe index up to date in a pool's workers. Afterwards the first of them holds all of it. */
import type { Pool } from "./pool";
import type { Service } from "./service";

/** So that little is lost when a long pass is interrupted. */
const SAVE_EVERY = 400;

/** `report` is told only when there is something to evaluate. */
export async function updateIndex(pool: Pool, report: (done: number, total: number) => void): Promise<void> {
  const paths = await pool.first.request("unindexedRecipes", undefined);
  const helpers = new Set<Service>();
  const gather = async (): Promise<void> => {
    for (const helper of helpers)
      await pool.first.request("mergeIndex", { bytes: await helper.request("exportIndex", undefined) });
    await pool.first.request("saveIndex", undefined);
  };
  let done = 0;
  if (paths.length > 0) report(done, paths.length);
  await pool.each(
    paths,
    (service, path) => {
      if (service !== pool.first) helpers.add(service);
      return service.request("indexRecipe", { path });
    },
    async () => {
      report(++done, paths.length);
      if (done % SAVE_EVERY === 0) await gather();
    },
  );
  await gather();
}
