/** `bblens env`: every value of every variant of some recipes. */
import path from "node:path";
import type { Command } from "commander";
import { visible } from "../explain/markdown";
import { fromHostPath } from "../host/paths";
import type { VariantValues } from "../queries/env";
import { UsageError } from "../workspace/settings";
import { existingPath, withBuildOptions, withJobsOption, withPool, type BuildOptions } from "./options";
import { complain, print, printableJson } from "./terminal";

export function addEnvCommand(program: Command): void {
  withJobsOption(withBuildOptions(program.command("env")))
    .description("print every value of each variant of the recipes")
    .argument("<recipe.bb...>")
    .option("--json", "one JSON line for each variant")
    .action(env);
}

async function env(names: string[], options: BuildOptions & { json?: boolean }): Promise<void> {
  const stray = names.find((name) => !name.endsWith(".bb"));
  if (stray !== undefined) throw new UsageError(`${stray} is no recipe. Give the path of a .bb file.`);
  const files = names.map(existingPath);
  const told = new Set<string>();
  await withPool(options, files, (pool) =>
    pool.each(
      names,
      (service, name) => service.request("recipeValues", { file: fromHostPath(name) }),
      async ({ variants, errors }, name) => {
        for (const error of errors.filter((text) => !told.has(text))) complain(`error: ${error}`);
        for (const error of errors) told.add(error);
        // An absolute path comes back as it was given, so that a script can match it.
        const shown = variants.map((values) => ({
          ...values,
          recipe: path.isAbsolute(name) ? name : path.resolve(name),
        }));
        await print(shown.map((values) => `${options.json ? printableJson(values) : asText(values)}\n`).join(""));
      },
    ),
  );
  if (told.size > 0) process.exitCode = 1;
}

function asText({ recipe, variant, skipped, variables, unknown = {} }: VariantValues): string {
  const lines = Object.entries(variables).map(([name, value]) => {
    if (Object.hasOwn(unknown, name)) return `# ${name} is not known: ${unknown[name] ?? ""}`;
    return value === null ? `# ${name} cannot be expanded` : `${name}="${value.replace(/["$\\`]/g, "\\$&")}"`;
  });
  return visible(
    [`# ${recipe} ${variant}`.trimEnd(), ...(skipped === null ? lines : [`# skipped: ${skipped}`])].join("\n"),
  );
}
