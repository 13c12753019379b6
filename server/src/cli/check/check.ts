/** `bblens check`: the editor's findings, for files and folders. */
import { InvalidArgumentError, Option, type Command } from "commander";
import { RULES } from "../../diagnostics/registry";
import { SEVERITIES } from "../../diagnostics/severity";
import { nearest } from "../../diagnostics/wording";
import { withBuildOptions, withJobsOption, withPool, type BuildOptions } from "../options";
import { complain, print } from "../terminal";
import { Baseline, fails } from "./baseline";
import { applyFixes } from "./fix";
import { counted, FORMATS, summary } from "./formats";
import { forEachMachine, type MachineFinding } from "./machines";
import { findAll } from "./pass";
import { findTargets } from "./targets";

interface CheckOptions extends BuildOptions {
  format: keyof typeof FORMATS;
  severity?: Record<string, string>;
  trialMultilib: boolean;
  fix?: boolean;
  allMachines?: boolean;
  baseline?: string;
  writeBaseline?: string;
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
    .addOption(new Option("--all-machines", "check for each machine of the checked layers").conflicts("machine"))
    .option("--baseline <file>", "leave out the warnings and errors that this file lists")
    .addOption(new Option("--write-baseline <file>", "list the present ones in this file").conflicts("baseline"))
    .action(check);
}

async function check(names: string[], options: CheckOptions): Promise<void> {
  const targets = findTargets(names);
  const section = { diagnostics: { severity: options.severity, trialMultilib: options.trialMultilib } };
  const stored = options.writeBaseline ?? options.baseline;
  const baseline = stored === undefined ? undefined : new Baseline(stored, options.writeBaseline !== undefined);
  const runFor = (machine = options.machine): Promise<MachineFinding[]> =>
    withPool({ ...options, machine }, targets.roots, (pool) => findAll(pool, targets), section);
  const run = (): Promise<MachineFinding[]> => (options.allMachines ? forEachMachine(targets, runFor) : runFor());
  let found = await run();
  let fixed = 0;
  for (let round = 0; options.fix && round < MOST_FIX_ROUNDS; round++) {
    const applied = applyFixes(found, targets.roots);
    if (applied === 0) break;
    fixed += applied;
    found = await run();
  }
  if (options.fix) complain(`Applied ${fixed} ${fixed === 1 ? "fix" : "fixes"}.`);
  if (baseline && options.writeBaseline !== undefined) {
    return complain(`Wrote ${counted(baseline.write(found, targets.roots), "finding")} to ${options.writeBaseline}.`);
  }
  const { fresh, mended } = baseline?.sift(found, targets.roots) ?? { fresh: found, mended: 0 };
  // The code must be set first, since a reader that leaves early ends the process.
  if (fresh.some(fails)) process.exitCode = 1;
  await print(FORMATS[options.format](fresh, targets.roots));
  if (options.format === "text") await print(summary(fresh, targets.files.length));
  if (fresh.length < found.length) complain(`The baseline hides ${counted(found.length - fresh.length, "finding")}.`);
  if (mended > 0)
    complain(`The baseline lists ${counted(mended, "finding")} now gone. --write-baseline takes those out.`);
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
