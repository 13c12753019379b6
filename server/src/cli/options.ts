/** The flags that every evaluating subcommand takes, and the workers that follow from them. */
import fs from "node:fs";
import path from "node:path";
import { InvalidArgumentError, Option, type Command } from "commander";
import { ancestors, fromHostPath, isWithin, toHostPath } from "../host/paths";
import { Pool } from "../service/pool";
import { splitKasFiles } from "../syntax/kas-files";
import { defaultSettings, UsageError, type Settings } from "../workspace/settings";
import { affordableJobs } from "./memory";

export interface BuildOptions {
  buildDir?: string;
  kas?: string[];
  proposals: Settings["proposals"];
  python: boolean;
  machine?: string;
  distro?: string;
  mapPath?: Record<string, string>;
  jobs?: number;
}

export function withBuildOptions(command: Command): Command {
  return command
    .option("--build-dir <dir>", "the folder that holds conf/bblayers.conf (default: searched for from here)")
    .option("--kas <file[:file...]>", "take the configuration from kas files; kas is not run", addKasFiles)
    .option("--machine <name>", "evaluate for another MACHINE")
    .option("--distro <name>", "evaluate for another DISTRO")
    .option("--map-path <from=to>", "where a folder that bblayers.conf names is on this machine", addMapping)
    .addOption(
      new Option("--proposals <when>", "apply [filter] flags and priorities; auto: only where there is no BitBake")
        .choices(["auto", "on", "off"])
        .default("auto"),
    )
    .option("--no-python", "run none of the metadata's Python");
}

export function withJobsOption(command: Command): Command {
  return command.option("-j, --jobs <n>", "how many workers to use (default: one for each core)", positiveInteger);
}

export function positiveInteger(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Give a whole number above 0.");
  return Number(text);
}

function addKasFiles(text: string, known: string[] = []): string[] {
  const files = splitKasFiles(text).map((file) => fromHostPath(file));
  if (files.length === 0) throw new InvalidArgumentError("Name a kas file, or several joined by colons.");
  return [...known, ...files];
}

function addMapping(text: string, known: Record<string, string> = {}): Record<string, string> {
  const [, from, to] = /^(\/[^=]*)=(.+)$/.exec(text) ?? [];
  if (from === undefined || to === undefined)
    throw new InvalidArgumentError("Write it as /path/in/container=path/here.");
  return { ...known, [from]: fromHostPath(to) };
}

/** The absolute form of a path argument, which must exist. */
export function existingPath(argument: string): string {
  // With kas, a path that we printed may lead through a build directory that is not there yet.
  if (!fs.existsSync(argument) && !fs.existsSync(path.resolve(argument)))
    throw new UsageError(`${argument} does not exist. Check the path.`);
  return fromHostPath(argument);
}

/** Runs `work` with workers for the build that the options, or else the surroundings of `paths`, lead to. */
export async function withPool<Result>(
  options: BuildOptions,
  paths: readonly string[],
  work: (pool: Pool) => Promise<Result>,
  section: Settings["section"] = {},
): Promise<Result> {
  const { buildDir, kas, proposals, python, machine, distro, mapPath = {}, jobs } = options;
  const settings: Settings = {
    ...defaultSettings(),
    ...(buildDir !== undefined && { buildDir: fromHostPath(buildDir) }),
    ...(kas && { kasFiles: kas }),
    ...(!python && { pythonOff: "Python is turned off by --no-python" }),
    proposals,
    machine,
    distro,
    pathMappings: mapPath,
    section,
  };
  const pool = new Pool(
    kas ? fromHostPath(process.cwd()) : rootFor(paths, settings.buildDir),
    settings,
    affordableJobs(jobs),
  );
  try {
    return await work(pool);
  } finally {
    await pool.close();
  }
}

/** The folder that an editor would have open: the present one, unless the files lie elsewhere. */
function rootFor([first]: readonly string[], buildDir: string | undefined): string {
  const here = fromHostPath(process.cwd());
  const has = (folder: string, name: string): boolean => fs.existsSync(path.join(toHostPath(folder), "conf", name));
  if (buildDir !== undefined) return buildDir;
  if (
    first === undefined ||
    (isWithin(here, first) && here !== "/") ||
    ancestors(here).some((folder) => has(folder, "bblayers.conf"))
  )
    return here;
  const folder = fs.statSync(toHostPath(first)).isDirectory() ? first : path.posix.dirname(first);
  return ancestors(folder).find((candidate) => has(candidate, "layer.conf")) ?? folder;
}
