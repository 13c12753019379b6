/** `bblens env`: every value of every variant of some recipes. */
import type { Command } from "commander";
import { toHostPath } from "../host/paths";
import type { VariantValues } from "../ide/environment";
import { visible } from "../ide/markdown";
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
      files,
      (service, file) => service.request("recipeValues", { file }),
      async ({ variants, errors }) => {
        for (const error of errors.filter((text) => !told.has(text))) complain(`error: ${error}`);
        for (const error of errors) told.add(error);
        const shown = variants.map((values) => ({ ...values, recipe: toHostPath(values.recipe) }));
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
