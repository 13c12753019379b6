/** The last step of `bblens check`: the findings that other recipes decide. */
import type { Outcome } from "../../diagnostics/findings";
import type { Answers } from "../../diagnostics/questions/answers";
import { gatherIndex, indexRecipes } from "../../service/indexing";
import type { Pool } from "../../service/pool";
import { Progress } from "../progress";

/** Each round looks further afield, and only for the names that are still open. */
export async function answerQuestions(pool: Pool, outcomes: readonly Outcome[]): Promise<Outcome> {
  const questions = outcomes.flatMap((outcome) => outcome.questions ?? []);
  if (questions.length === 0) return { findings: [], through: [] };
  await gatherIndex(pool);
  const tried = new Set<string>();
  for (let evaluate = false; ;) {
    const { findings, wanted }: Answers = await pool.first.request("answers", { questions, evaluate });
    if (wanted.length === 0) return { findings, through: [] };
    const paths = wanted.filter((path) => !tried.has(path));
    // What was evaluated and is still wanted has been lost with a worker, or changes while we look.
    evaluate = paths.length === 0;
    for (const path of paths) tried.add(path);
    const progress = new Progress(paths.length || 1);
    await indexRecipes(pool, paths, (done) => done > 0 && progress.advance("possible providers")).finally(() =>
      progress.clear(),
    );
  }
}
