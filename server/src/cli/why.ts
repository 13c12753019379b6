/** `bblens why`: the chains by which a package gets into an image. */
import type { Command } from "commander";
import { toHostPath } from "../host/paths";
import { whyText } from "../queries/why/text";
import { withBuildOptions, withJobsOption, withPool, type BuildOptions } from "./options";
import { indexWithStatus, refuseFiles } from "./tasks";
import { print } from "./terminal";

export function addWhyCommand(program: Command): void {
  withJobsOption(withBuildOptions(program.command("why")))
    .description("print the shortest chains from an image to a package or recipe, or what keeps it out")
    .argument("<target>", "an image or another recipe, as BitBake takes it")
    .argument("<name>", "a package or a recipe")
    .option("--json", "one object a line: one for each chain, or one with no links")
    .action(why);
}

async function why(target: string, name: string, options: BuildOptions & { json?: boolean }): Promise<void> {
  refuseFiles([target, name]);
  const answer = await withPool(options, [], async (pool) => {
    await indexWithStatus(pool);
    return pool.first.request("why", { target, name });
  });
  if (!options.json) return print(whyText(answer, toHostPath).text);
  const { chains, ...rest } = answer;
  const hosted = (key: string, value: unknown): unknown =>
    key === "file" && typeof value === "string" ? toHostPath(value) : value;
  await print(
    (chains.length > 0 ? chains : [[]]).map((links) => `${JSON.stringify({ ...rest, links }, hosted)}\n`).join(""),
  );
}
