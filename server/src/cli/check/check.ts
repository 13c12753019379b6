/** `bblens check`: the editor's findings, for files and folders. */
import { InvalidArgumentError, Option, type Command } from "commander";
import { merge, type Outcome } from "../../diagnostics/findings";
import { RULES } from "../../diagnostics/registry";
import type { Finding } from "../../diagnostics/rule";
import { SEVERITIES } from "../../diagnostics/severity";
import { nearest } from "../../diagnostics/wording";
import type { Pool } from "../../service/pool";
import { withBuildOptions, withJobsOption, withPool, type BuildOptions } from "../options";
import { Progress } from "../progress";
import { complain, print } from "../terminal";
import { answerQuestions } from "./answers";
import { applyFixes } from "./fix";
import { FORMATS, summary } from "./formats";
import { findTargets, type Targets } from "./targets";

interface CheckOptions extends BuildOptions {
  format: keyof typeof FORMATS;
  severity?: Record<string, string>;
  trialMultilib: boolean;
  fix?: boolean;
}

/** One fix may uncover another, or have waited for one that it overlaps. */
const MOST_FIX_ROUNDS = 5;

export function addCheckCommand(program: Command): void {
  withJobsOption(withBuildOptions(program.command("check")))
    .description("report the findings in files or folders; exits with 1 on a warning or error")
    .argument("<path...>")
    .addOption(new Option("--format <format>", "how to print them").choices(Object.keys(FORMATS)).default("text"))
    .option("--severity <code=level>", `set a code to ${SEVERITIES.join(", ")} or off; may be repeated`, addSeverity)
    .option("--no-trial-multilib", "try no lib32 variant in a build without multilib")
    .option("--fix", "apply the fixes that are safe, and report what is left")
    .action(check);
}

async function check(names: string[], options: CheckOptions): Promise<void> {
  const targets = findTargets(names);
  const section = { diagnostics: { severity: options.severity, trialMultilib: options.trialMultilib } };
  const run = (): Promise<Finding[]> => withPool(options, targets.roots, (pool) => findAll(pool, targets), section);
  let found = await run();
  let fixed = 0;
  for (let round = 0; options.fix && round < MOST_FIX_ROUNDS; round++) {
    const applied = applyFixes(found, targets.roots);
    if (applied === 0) break;
    fixed += applied;
    found = await run();
  }
  // The code must be set first, since a reader that leaves early ends the process.
  if (found.some(({ severity }) => severity === "error" || severity === "warning")) process.exitCode = 1;
  await print(FORMATS[options.format](found));
  if (options.format === "text") await print(summary(found, targets.files.length));
  if (options.fix) complain(`Applied ${fixed} ${fixed === 1 ? "fix" : "fixes"}.`);
}

/** Recipes come first, and bring their includes and bbappends. Only the files that none of them read are left. */
async function findAll(pool: Pool, { files, roots }: Targets): Promise<Finding[]> {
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

function addSeverity(text: string, known: Record<string, string> = {}): Record<string, string> {
  const [code = "", level = ""] = text.split("=");
  const codes = RULES.map((rule) => rule.code);
  if (!codes.includes(code)) {
    const meant = nearest(code, codes, 4);
    throw new InvalidArgumentError(
      `There is no code ${code}. ${meant ? `Did you mean ${meant}?` : `There are: ${codes.join(", ")}.`}`,
    );
  }
  if (![...SEVERITIES, "off"].includes(level))
    throw new InvalidArgumentError(`Write it as ${code}=LEVEL, with ${SEVERITIES.join(", ")} or off.`);
  return { ...known, [code]: level };
}
