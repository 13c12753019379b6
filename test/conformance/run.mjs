// `npm run conformance -- BUILD_DIR`: compares our values, verdicts and hashes with those of the build's real BitBake.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { Command } from "commander";
import fc from "fast-check";
import { Comparison } from "./compare.mjs";
import { metadata } from "./random-metadata.mjs";
import { findBitbake, oracle, ours } from "./real-bitbake.mjs";
import { compareEdits } from "./seeded-edits.mjs";
import { compareSignatures } from "./signatures.mjs";
import { judgeSlips, summarise } from "./slips.mjs";
import { writeSmallBuild } from "./small-build.mjs";
import { compareWhy } from "./why.mjs";

const program = new Command("npm run conformance --")
  .argument("<build-dir>")
  .option("--sample <n>", "how many of the build's recipes, drawn at random; 0 for none, all for all", "100")
  .option("--random <n>", "how many recipes of random metadata", "300")
  .option("--slips <n>", "in how many of the build's recipes to make a slip, in a copy, and compare the verdicts", "50")
  .option("--keep <dir>", "keep the slips and BitBake's verdicts here, and reuse them in the next run")
  .option("--seed <n>", "for all three", "0")
  .option(
    "--signatures <target>",
    "whose hashes to compare with those of bitbake -S none; none for none",
    "core-image-minimal",
  )
  .option("--reuse-stamps", "take those hashes from the build's own stamps, and run no BitBake for them")
  .option("--edits", "also make 20 edits in a copy of the core layer, and compare what each rebuilds")
  .option("--why <target-and-names...>", "also confirm each link of bblens why, for a target and some packages")
  .option("--reuse-graph", "for that, read the build's own task-depends.dot, and run no bitbake -g")
  .option("--at-least <percent>", "fail below this", "99.99")
  .option("--bitbake <dir>", "BitBake's folder, if it is not beside the build")
  .parse();
const options = program.opts();
const buildDir = path.resolve(process.env.INIT_CWD ?? ".", program.args[0]);
const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "bblens-conformance-")));

try {
  const bitbake = findBitbake(buildDir, options.bitbake);
  if (options.sample !== "0") {
    const sample = options.sample === "all" ? [] : ["--sample", options.sample, "--seed", options.seed];
    await compare("The build's recipes", buildDir, bitbake, sample);
  }
  if (options.random !== "0") await compare("Random metadata", randomBuild(bitbake), bitbake, [], { quiet: true });
  if (options.slips !== "0") await compareVerdicts(bitbake);
  const how = { reuse: options.reuseStamps, scratch };
  // BitBake may run as another user.
  fs.chmodSync(scratch, 0o755);
  if (options.signatures !== "none" && !compareSignatures(buildDir, bitbake, options.signatures, how))
    process.exitCode = 1;
  if (options.edits && !compareEdits(buildDir, bitbake, scratch)) process.exitCode = 1;
  if (options.why && !(await compareWhy(buildDir, bitbake, options.why, { reuse: options.reuseGraph, scratch })))
    process.exitCode = 1;
} catch (error) {
  console.error(error.message);
  process.exitCode = 2;
}
if (process.exitCode === 1) console.log(`What was generated is kept in ${scratch}`);
else fs.rmSync(scratch, { recursive: true });

/** A whole build's values run to a gigabyte, so BitBake's wait on the disk, one file for each recipe. */
async function compare(title, build, bitbake, parameters, how) {
  const stored = new Map();
  const folder = fs.mkdtempSync(path.join(scratch, "values-"));
  for await (const row of oracle(build, bitbake, parameters, how)) {
    if (!stored.has(row.recipe)) stored.set(row.recipe, path.join(folder, String(stored.size)));
    fs.appendFileSync(stored.get(row.recipe), `${JSON.stringify(row)}\n`);
  }
  if (stored.size === 0) throw new Error(`BitBake gave no values for ${build}. Does \`bitbake -p\` work there?`);

  const comparison = new Comparison();
  const left = new Set(stored.keys());
  const finish = (recipe, rows) => {
    comparison.add(fs.readFileSync(stored.get(recipe), "utf8").trim().split("\n").map(JSON.parse), rows);
    left.delete(recipe);
  };
  const rows = [];
  for await (const row of ours(build, [...stored.keys()], how)) {
    if (rows.length > 0 && rows[0].recipe !== row.recipe) finish(rows[0].recipe, rows.splice(0));
    rows.push(row);
  }
  for (const recipe of left)
    finish(
      recipe,
      rows.filter((row) => row.recipe === recipe),
    );
  fs.rmSync(folder, { recursive: true });
  console.log(`${title} (${stored.size}):\n${comparison.report()}\n`);
  if (comparison.percent < Number(options.atLeast)) process.exitCode = 1;
}

async function compareVerdicts(bitbake) {
  const count = Number(options.slips);
  if (!Number.isInteger(count) || count < 0) throw new Error(`--slips takes a number, not ${options.slips}.`);
  const folder = path.resolve(process.env.INIT_CWD ?? ".", options.keep ?? path.join(scratch, "slips"));
  fs.mkdirSync(folder, { recursive: true });
  const slips = await judgeSlips(buildDir, bitbake, fs.realpathSync(folder), { count, seed: options.seed });
  const { report, passed } = summarise(slips);
  console.log(`Slips (${slips.length}):\n${report}\n`);
  if (!passed) process.exitCode = 1;
}

function randomBuild(bitbake) {
  const colons = fs.readFileSync(path.join(bitbake, "lib/bb/data_smart.py"), "utf8").includes('":append"');
  const recipes = fc.sample(metadata(colons ? ":" : "_").recipe, {
    numRuns: Number(options.random),
    seed: Number(options.seed),
  });
  const files = recipes.flatMap(({ recipe, include }, index) => [
    [`layer/recipes/${index}/r${index}.bb`, recipe],
    [`layer/recipes/${index}/part.inc`, include],
  ]);
  return writeSmallBuild(scratch, bitbake, Object.fromEntries(files));
}
