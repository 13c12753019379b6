/** One pass of the workers over the checked files. */
import type { FileQuestion } from "../../diagnostics/check";
import { merge } from "../../diagnostics/findings";
import type { Addition, FileOutcome } from "../../diagnostics/outcome-cache";
import type { Finding } from "../../diagnostics/rule";
import type { Pool } from "../../service/pool";
import { Progress } from "../progress";
import { answerQuestions } from "./answers";
import type { Targets } from "./targets";

/** Recipes come first, and bring their includes and bbappends. Only the files that none of them read are left. */
export async function findAll(pool: Pool, targets: Targets): Promise<Finding[]> {
  const { files } = targets;
  // Each request carries these, and there may be as many named recipes as requests.
  const roots = targets.roots.filter((path) => !isRecipe(path));
  const progress = new Progress(files.length);
  const additions: Addition[] = [];

  const check = async (questions: FileQuestion[]): Promise<FileOutcome[]> => {
    const outcomes = await pool.first.request("recallOutcomes", { asked: questions, roots });
    for (const file of outcomes.keys()) progress.advance(file);
    await pool.each(
      questions.filter(({ file }) => !outcomes.has(file)),
      (service, asked) => service.request("checkFile", { asked, roots }),
      ({ outcome, ...addition }, { file }) => {
        outcomes.set(file, outcome);
        additions.push(addition);
        progress.advance(file);
      },
    );
    return questions.flatMap(({ file }) => outcomes.get(file) ?? []);
  };

  try {
    const { outcome: configured, ...learnt } = await pool.first.request("checkConfiguration", undefined);
    const recipes = await check(files.filter(isRecipe).map((file) => ({ file })));
    // A recipe is not blamed for a class's lines, so each class has a check of its own.
    const read = new Set(recipes.flatMap(({ read = [] }) => read.filter((file) => !file.endsWith(".bbclass"))));
    const others = await check(
      files.filter((file) => !isRecipe(file)).map((file) => ({ file, alone: read.has(file) })),
    );
    if (additions.length > 0) await pool.first.request("saveOutcomes", [learnt, ...additions]);
    const outcomes = [configured, ...recipes, ...others];
    return merge([...outcomes, await answerQuestions(pool, outcomes)]);
  } finally {
    progress.clear();
  }
}

function isRecipe(file: string): boolean {
  return file.endsWith(".bb");
}
