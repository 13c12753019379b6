/** One pass of the workers over the checked files. */
import { merge, type Outcome } from "../../diagnostics/findings";
import type { Addition, RecipeOutcome } from "../../diagnostics/outcome-cache";
import type { Finding } from "../../diagnostics/rule";
import type { Pool } from "../../service/pool";
import { Progress } from "../progress";
import { answerQuestions } from "./answers";
import type { Targets } from "./targets";

/** Recipes come first, and bring their includes and bbappends. Only the files that none of them read are left. */
export async function findAll(pool: Pool, { files, roots }: Targets): Promise<Finding[]> {
  const progress = new Progress(files.length);
  try {
    const { outcome: configured, ...learnt } = await pool.first.request("checkConfiguration", undefined);
    const recipes = await checkRecipes(pool, files.filter(isRecipe), roots, learnt, progress);
    const read = new Set(recipes.flatMap((outcome) => outcome.read));
    const outcomes: Outcome[] = [configured, ...recipes];
    await pool.each(
      files.filter((file) => !isRecipe(file)),
      (service, file) => service.request("fileFindings", { file, alone: read.has(file) }),
      (outcome, file) => {
        outcomes.push(outcome);
        progress.advance(file);
      },
    );
    return merge([...outcomes, await answerQuestions(pool, outcomes)]);
  } finally {
    progress.clear();
  }
}

async function checkRecipes(
  pool: Pool,
  files: string[],
  paths: readonly string[],
  learnt: Addition,
  progress: Progress,
): Promise<RecipeOutcome[]> {
  // Each request carries these, and there may be as many named recipes as requests.
  const roots = paths.filter((path) => !isRecipe(path));
  const outcomes = await pool.first.request("recallRecipes", { files, roots });
  for (const file of outcomes.keys()) progress.advance(file);
  const additions = [learnt];
  await pool.each(
    files.filter((file) => !outcomes.has(file)),
    (service, file) => service.request("checkRecipe", { file, roots }),
    ({ outcome, ...addition }, file) => {
      outcomes.set(file, outcome);
      additions.push(addition);
      progress.advance(file);
    },
  );
  if (additions.length > 1) await pool.first.request("saveOutcomes", additions);
  return files.flatMap((file) => outcomes.get(file) ?? []);
}

function isRecipe(file: string): boolean {
  return file.endsWith(".bb");
}
