// `npm run bench -- BUILD_DIR`: our times beside those of the build's real BitBake. docs/performance.md has the method.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Command } from "commander";
import { findBitbake } from "../conformance/real-bitbake.mjs";
import { BBLENS, startEditor } from "../support/lsp-client.mjs";
import { choosePython, copyBuild, timeCommand, timeRecipes } from "./bitbake.mjs";
import { tenfold, timeChecks, timeGrowth, timeOneCheck } from "./checking.mjs";
import { timeEdits, timeLocalConf, timeStart, waitForIndex, watchMemory } from "./editing.mjs";
import { median, medianOfThree, megabytes, peakMegabytes, percentile } from "./measure.mjs";
import { timeSignatures } from "./signatures.mjs";

const PARTS = { edit, start, check, memory, scale, growth, signatures };
const IDLE_MS = 15_000;
const program = new Command("npm run bench --")
  .argument("<build-dir>")
  .option("--only <parts>", "some of these, with commas", Object.keys(PARTS).join())
  .option("--recipe <name>", "the recipe for the start, for local.conf and for the count of rebuilds", "busybox")
  .option("--target <name>", "the target whose tasks are hashed", "core-image-minimal")
  .option("--edits <n>", "how many edits the memory is watched over", "5000")
  .option("--seed <n>", "for the 20 recipes", "0")
  .option("--bitbake <dir>", "BitBake's folder, if it is not beside the build")
  .parse();
const options = program.opts();
const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "bblens-bench-")));
const root = path.join(scratch, "workspace");
const cache = (name) => ({ BBLENS_CACHE_DIR: path.join(scratch, name) });
let build, bitbake, recipe, sample, single, index;

try {
  const unknown = options.only.split(",").find((name) => !Object.hasOwn(PARTS, name));
  if (unknown !== undefined)
    throw new Error(`There is no part ${unknown}. There are: ${Object.keys(PARTS).join(", ")}.`);
  const given = path.resolve(process.env.INIT_CWD ?? ".", program.args[0]);
  bitbake = findBitbake(given, options.bitbake);
  const python = choosePython(bitbake);
  fs.chmodSync(scratch, 0o755);
  build = copyBuild(given, root);
  recipe = bblens("warm", "getvar", "-r", options.recipe, "--value", "FILE").trim();
  sample = await timeRecipes(build, bitbake, 20, options.seed);
  console.log(`${os.availableParallelism()} cores of ${os.cpus()[0].model}, Node ${process.version}, ${python}\n`);
  console.log("| Work | Ours | Beside | Its time | Ratio |\n| --- | --- | --- | --- | --- |");
  for (const name of options.only.split(",")) await PARTS[name]();
} catch (error) {
  console.error(error.message);
  process.exitCode = 2;
}
fs.rmSync(scratch, { recursive: true });
// A part that failed may have left its server running.
process.exit();

async function edit() {
  const editor = await indexedEditor();
  const rows = await timeEdits(editor, sampleFiles());
  // Timed anew, since a machine's speed drifts while the index is made.
  const theirs = (await timeRecipes(build, bitbake, 20, options.seed)).map(({ ms }) => ms);
  const findings = rows.map((row) => row.findings);
  print("Edit to hover, median of 20 recipes", median(rows.map(({ hover }) => hover)), "a warm parse", median(theirs));
  print("Edit to findings for all variants, median", median(findings), "a warm parse", median(theirs));
  print("The same, 95th percentile", percentile(findings, 0.95), "a warm parse", percentile(theirs, 0.95));
  await editor.open(recipe);
  const time = await timeLocalConf(editor, path.join(build, "conf/local.conf"), recipe);
  await editor.close();
  print("Edit in local.conf to hover", time, "`bitbake -e -b`", await timeSingle());
}

async function start() {
  const warm = await medianOfThree(() => timeStart(root, recipe, cache("warm")));
  print("Start to hover, caches warm", warm, "`bitbake -e -b`", await timeSingle());
  const cold = await medianOfThree((round) => timeStart(root, recipe, cache(`cold-${round}`)));
  print("Start to hover, first ever", cold, "`bitbake -e -b`", await timeSingle());
  print(
    "`bblens check` on one recipe, caches warm",
    await timeOneCheck(setting()),
    "`bitbake -e -b`",
    await timeSingle(),
  );
}

function check() {
  return timeChecks(setting());
}

/** From an empty cache, so that the index is made while the recipes are open. */
async function memory() {
  const editor = await startEditor(root, { env: cache("memory") });
  for (const file of sampleFiles()) await editor.open(file);
  await waitForIndex(editor, recipe);
  const samples = await watchMemory(editor, sampleFiles(), Number(options.edits));
  await sleep(IDLE_MS);
  const rows = {
    "Memory with 20 recipes open, at its peak, with the index being made": [peakMegabytes(editor.pid)],
    [`The same, over ${options.edits} edits`]: samples,
    "The same, once idle": [megabytes(editor.pid)],
  };
  await editor.close();
  for (const [work, sizes] of Object.entries(rows))
    console.log(`| ${work} | ${sizes.map(Math.round).join(", ")} MB | | | |`);
}

/** The sizes take turns, since a machine's speed drifts. */
async function scale() {
  const large = await tenfold(build, bitbake, path.join(scratch, "large"));
  const times = [[], []];
  for (let round = 0; round < 6; round++) {
    const buildDir = round % 2 ? large : build;
    const editor = await startEditor(root, {
      env: cache("warm"),
      initializationOptions: { buildDir, settings: { index: false } },
    });
    times[round % 2].push(...(await timeEdits(editor, sampleFiles())).map(({ hover }) => hover));
    await editor.close();
  }
  print("Edit to hover with ten times the recipes", median(times[1]), "ourselves", median(times[0]));
}

function growth() {
  return timeGrowth(setting());
}

function signatures() {
  return timeSignatures(setting());
}

function setting() {
  return { build, bitbake, scratch, target: options.target, recipe, bblens, cache, print };
}

/** As a user finds it on every day but the first: the index of recipes is in the cache, and has been loaded. */
async function indexedEditor() {
  index ??= bblens("warm", "tasks", options.recipe);
  const editor = await startEditor(root, { env: cache("warm") });
  const probe = sampleFiles()[0];
  await waitForIndex(editor, probe);
  await editor.connection.sendNotification("textDocument/didClose", { textDocument: { uri: editor.uri(probe) } });
  return editor;
}

function sampleFiles() {
  return sample.map((row) => row.recipe);
}

async function timeSingle() {
  const run = () => timeCommand(build, bitbake, ["-e", "-b", recipe]);
  // The first run tests the host and fills BitBake's caches.
  return (single ??= await run().then(() => medianOfThree(run)));
}

function bblens(cacheName, ...words) {
  const how = { cwd: build, env: { ...process.env, ...cache(cacheName) }, encoding: "utf8", maxBuffer: 2 ** 28 };
  const { status, stdout, stderr } = spawnSync(process.execPath, [BBLENS, ...words], how);
  if (status !== 0 && status !== 1) throw new Error(`bblens ${words[0]} failed: ${stderr}`);
  return stdout;
}

function print(work, ours, beside, theirs) {
  const time = (ms) => (ms < 1000 ? `${ms.toPrecision(3)} ms` : `${(ms / 1000).toPrecision(3)} s`);
  const ratio =
    theirs > ours && beside !== "ourselves"
      ? `${(theirs / ours).toFixed(1)} times faster`
      : `${(ours / theirs).toFixed(2)} times the time`;
  console.log(`| ${work} | ${time(ours)} | ${beside} | ${time(theirs)} | ${ratio} |`);
}
