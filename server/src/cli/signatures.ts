/** `bblens signatures` and `bblens rebuilds`: the hashes of a target's tasks, and what has changed them. */
import fs from "node:fs";
import path from "node:path";
import { Option, type Command } from "commander";
import { visible } from "../explain/markdown";
import { fromHostPath, toHostPath } from "../host/paths";
import type { Change, Rebuilds } from "../queries/rebuilds/causes";
import { markdownReport, textReport } from "../queries/rebuilds/reports";
import type { TargetQuestion } from "../queries/rebuilds/snapshot";
import { Pool } from "../service/pool";
import { EarlierFinder, type Earlier } from "../service/rebuilds/earlier-files";
import { signTargets } from "../service/rebuilds/signing";
import { UsageError } from "../workspace/settings";
import { withBuildOptions, withJobsOption, withPool, type BuildOptions } from "./options";
import { complain, print, printableJson } from "./terminal";

interface SignatureOptions extends BuildOptions {
  json?: boolean;
  markdown?: boolean;
  since?: string;
  cmd?: string;
}

export function addSignatureCommands(program: Command): void {
  const command = (name: string, description: string): Command =>
    withJobsOption(withBuildOptions(program.command(name)))
      .description(description)
      .argument("<target...>", "a recipe's name, as BitBake takes it: core-image-minimal, busybox:do_compile")
      .option("-c, --cmd <task>", "the task to run (default: build)")
      .option("--json", "one JSON object a line, for each task");
  command("signatures", "print the base hash and the task hash of every task of a target").action(signatures);
  command("rebuilds", "tell which tasks of a target have changed since the last build, and which lines changed them")
    .option("--since <revision>", "compare with the layers at a git revision, not with the stamps")
    .addOption(new Option("--markdown", "Markdown, to paste into a review").conflicts("json"))
    .action(rebuilds);
}

async function signatures(targets: string[], options: SignatureOptions): Promise<void> {
  const question = questionOf(targets, options);
  const { rows, warnings } = await withPool(options, [], async (pool) => {
    await sign(pool, question);
    return pool.first.request("signatures", question);
  });
  for (const warning of warnings) complain(`warning: ${warning}`);
  const lines = rows.map((row) => {
    if (options.json) return printableJson(row);
    const { recipe, multiconfig, task, basehash, taskhash, reason } = row;
    const id = `${multiconfig ? `mc:${multiconfig}:` : ""}${recipe}.${task}`;
    return visible(`${id} ${basehash ?? "-"} ${taskhash ?? "-"}${reason ? ` # not known: ${reason}` : ""}`);
  });
  await print(lines.map((line) => `${line}\n`).join(""));
}

async function rebuilds(targets: string[], options: SignatureOptions): Promise<void> {
  const { since, json, markdown } = options;
  const question = questionOf(targets, options);
  if (since !== undefined && /^-|^\s*$|\.\./.test(since))
    throw new UsageError(`--since takes one revision, such as HEAD or origin/main, and not "${since}".`);
  const found = await withPool(options, [], async (pool) => {
    if (since !== undefined) return rebuildsSince(pool, question, since, options.jobs);
    await sign(pool, question);
    // Git only helps to find the edited lines here, so a failure of it is none of ours.
    const earlier = await earlierFiles(pool, "HEAD").catch(() => undefined);
    return pool.first.request("rebuilds", { ...question, earlier: earlier?.files ?? new Map() });
  });
  if (!markdown) for (const warning of found.warnings) complain(`warning: ${warning}`);
  if (json) {
    const rows = found.rebuilds.map((row) => ({ ...row, changes: row.changes.map(withHostPaths) }));
    for (const row of rows) await print(`${printableJson(row)}\n`);
    return;
  }
  const shorten = (file: string): string => {
    const relative = path.relative(process.cwd(), toHostPath(file));
    return relative.startsWith(path.join("..", "..", "..")) ? toHostPath(file) : relative;
  };
  await print((markdown ? markdownReport : textReport)(found, { targets, since: since ?? "the last build", shorten }));
}

async function rebuildsSince(pool: Pool, question: TargetQuestion, since: string, jobs?: number): Promise<Rebuilds> {
  const { files, commits, unread } = await earlierFiles(pool, since);
  if (commits.size === 0) throw new UsageError(`No git repository of the layers has a revision ${since}.`);
  // The earlier side goes first, while the caches may still hold it.
  const before = new Pool(pool.first.root, { ...pool.first.settings, earlier: files }, jobs);
  let baseline: Uint8Array;
  try {
    await sign(before, question, ` at ${since}`);
    baseline = await before.first.request("packSnapshot", question);
  } catch (error) {
    throw error instanceof UsageError ? new UsageError(`At ${since}: ${error.message}`) : error;
  } finally {
    await before.close();
  }
  await sign(pool, question);
  const found = await pool.first.request("rebuilds", { ...question, baseline, earlier: files });
  const read = [...commits].map(([root, commit]) => `${path.posix.basename(root)} at ${commit.slice(0, 10)}`);
  const rest = unread.map((layer) => path.posix.basename(layer)).join(", ");
  complain(`Compared with ${read.join(", ")}.${rest && ` Taken as they are now: ${rest}.`}`);
  return found;
}

async function earlierFiles(pool: Pool, revision: string): Promise<Earlier> {
  const folders = await pool.first.request("buildFolders", undefined);
  return new EarlierFinder().find(folders, revision, fromHostPath(fs.realpathSync(process.cwd())));
}

function questionOf(targets: string[], { cmd: task }: SignatureOptions): TargetQuestion {
  const file = targets.find((target) => /\.bb(?:append)?$/.test(target));
  if (file !== undefined) throw new UsageError(`${file} is a file. Give the recipe's name, as you would to bitbake.`);
  return { targets, task };
}

async function sign(pool: Pool, question: TargetQuestion, when = ""): Promise<void> {
  const status = (text: string): boolean => process.stderr.isTTY && process.stderr.write(`\r\x1b[K${visible(text)}`);
  await signTargets(pool, question, (work, done, total) => status(`${work}${when}: ${done} of ${total}`)).finally(() =>
    status(""),
  );
}

function withHostPaths({ file, through, ...change }: Change): Change {
  return {
    ...change,
    file: file && toHostPath(file),
    ...(through && { through: { ...through, file: toHostPath(through.file) } }),
  };
}
