/** `bblens tasks`: the tasks that a target takes, as a graph or in a scheduler's order. */
import { Option, type Command } from "commander";
import { updateIndex } from "../service/indexing";
import type { Pool } from "../service/pool";
import { UsageError } from "../workspace/settings";
import { positiveInteger, withBuildOptions, withJobsOption, withPool, type BuildOptions } from "./options";
import { complain, print } from "./terminal";

interface TasksOptions extends BuildOptions {
  dot?: boolean;
  order?: "speed" | "completion" | "rm_work";
  cmd?: string;
  buildJobs?: number;
}

export function addTasksCommand(program: Command): void {
  withJobsOption(withBuildOptions(program.command("tasks")))
    .description("print the tasks that building a target takes, and what each waits for")
    .argument("<target...>", "a recipe's name, as BitBake takes it: busybox, busybox:do_compile, mc:board:busybox")
    .option("--dot", "the graph in the form of bitbake -g's task-depends.dot")
    .addOption(
      new Option("--order <scheduler>", "the tasks by priority, with a simulated build; rm_work is completion")
        .choices(["speed", "completion", "rm_work"])
        .conflicts("dot"),
    )
    .option("--build-jobs <n>", "the jobs of the simulated build (default: BB_NUMBER_THREADS)", positiveInteger)
    .option("-c, --cmd <task>", "the task to run (default: build)")
    .action(tasks);
}

async function tasks(targets: string[], options: TasksOptions): Promise<void> {
  const { dot, order, cmd: task, buildJobs } = options;
  refuseFiles(targets);
  if (buildJobs !== undefined && !order) throw new UsageError("--build-jobs is for the simulation. Add --order.");
  const form = dot ? "dot" : order === "rm_work" ? "completion" : (order ?? "graph");
  const { text, warnings, errors } = await withPool(options, [], async (pool) => {
    await indexWithStatus(pool);
    return pool.first.request("targetTasks", { targets, task, form, buildJobs });
  });
  for (const warning of warnings) complain(`warning: ${warning}`);
  for (const error of errors) complain(`bblens: ${error}`);
  if (errors.length > 0) process.exitCode = 2;
  await print(text);
}

export function refuseFiles(names: readonly string[]): void {
  const file = names.find((name) => /\.bb(?:append)?$/.test(name));
  if (file !== undefined) throw new UsageError(`${file} is a file. Give the recipe's name, as you would to bitbake.`);
}

export function indexWithStatus(pool: Pool): Promise<void> {
  return updateIndex(pool, (done, total) => status(`Reading recipes: ${done} of ${total}`)).finally(() => status(""));
}

function status(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}
