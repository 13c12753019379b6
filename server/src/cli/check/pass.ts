/** One pass of the workers over the checked files. */
import { merge, type Outcome } from "../../diagnostics/findings";
import type { Finding } from "../../diagnostics/rule";
import type { Pool } from "../../service/pool";
import { Progress } from "../progress";
import { answerQuestions } from "./answers";
import type { Targets } from "./targets";

/** Recipes come first, and bring their includes and bbappends. Only the files that none of them read are left. */
export async function findAll(pool: Pool, { files, roots }: Targets): Promise<Finding[]> {
  const progress = new Progress(files.length);
  try {
    const outcomes: Outcome[] = [
      { findings: await pool.first.request("configurationFindings", undefined), through: [] },
    ];
    const recipes = files.filter((file) => file.endsWith(".bb"));
    const read = new Set<string>();
    await pool.each(
      recipes,
      (service, file) => service.request("recipeFindings", { file, roots }),
      ({ read: more, ...outcome }, file) => {
        outcomes.push(outcome);
        for (const path of more) read.add(path);
        progress.advance(file);
      },
    );
    await pool.each(
      files.filter((file) => !file.endsWith(".bb")),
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
