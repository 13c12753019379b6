/** `bblens getvar`: a value, and the lines that made it. It exits with 1 where there is no value to print. */
import type { Command } from "commander";
import { visible } from "../explain/markdown";
import { UsageError } from "../workspace/settings";
import { existingPath, withBuildOptions, withPool, type BuildOptions } from "./options";
import { complain, print } from "./terminal";

interface Options extends BuildOptions {
  recipe?: string;
  variant?: string;
  flag?: string;
  value?: boolean;
  unexpand?: boolean;
  quiet?: boolean;
  ignoreUndefined?: boolean;
}

const ENDING = /\.(?:bb|bbappend|inc|bbclass|conf)$/;

export function addGetvarCommand(program: Command): void {
  const command = program
    .command("getvar")
    .description("print a value with its history and filter chain")
    .argument("<name>", "a variable or function, such as WORKDIR or RDEPENDS:busybox")
    .option("-r, --recipe <recipe>", "a name such as busybox or zlib-native, or a path (default: the configuration)")
    .option("--variant <variant>", "such as native, lib32 or multilib:lib32")
    .option("--value", "print only the value")
    .option("-u, --unexpand", "do not expand the value")
    .option("-f, --flag <flag>", "print this flag of the variable")
    .option("-q, --quiet", "print no notes on standard error")
    .option("--ignore-undefined", "take a variable that is not set for an empty one");
  withBuildOptions(command).action(getvar);
}

async function getvar(name: string, options: Options): Promise<void> {
  const { recipe, variant, flag, unexpand, value: valueOnly } = options;
  const isPath = recipe !== undefined && (new RegExp(ENDING, "i").test(recipe) || /^[./]/.test(recipe));
  const paths = isPath ? [existingPath(recipe)] : [];
  if (isPath && !ENDING.test(recipe)) {
    throw new UsageError(
      `BitBake would not take ${recipe}: a recipe is a file whose name ends in .bb, in small letters.`,
    );
  }
  const question = { name, recipe: paths[0] ?? recipe, variant, flag, unexpand, valueOnly };
  const { output, failure, notices } = await withPool(options, paths, (pool) => pool.first.request("getvar", question));
  if (!options.quiet) for (const notice of notices) complain(`note: ${notice}`);
  const ignored = failure?.undefined === true && options.ignoreUndefined === true;
  await print(ignored && valueOnly ? "\n" : visible(output));
  if (!failure || ignored) return;
  complain(failure.message);
  process.exitCode = 1;
}
