// The benchmark's rows for `bblens check`, and for how it and the index grow with the number of recipes.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { BBLENS } from "../support/lsp-client.mjs";
import { addAppend, copyBuild, listRecipes, timeCommand } from "./bitbake.mjs";
import { medianOfThree, peakMegabytes, timed } from "./measure.mjs";

const WATCH_MS = 50;

export async function timeChecks({ build, bitbake, scratch, recipe, cache, print }) {
  const fresh = copyBuild(build, path.join(scratch, "uncached"));
  const append = addAppend(fresh, recipe);
  const files = await listRecipes(fresh, bitbake);
  const ours = async () => (await checkAll(fresh, files, cache("check"))).ms;
  const theirs = () => timeCommand(fresh, bitbake, ["-p"]);
  print(`\`bblens check\` on ${files.length} recipes, no cache`, await ours(), "`bitbake -p`", await theirs());

  let edits = 0;
  const afterEdit = (run) => medianOfThree(() => (fs.writeFileSync(append.file, append.edit(++edits)), run()));
  print("The same again, after an edit to one", await afterEdit(ours), "`bitbake -p`, warm", await afterEdit(theirs));
}

/** As a commit hook would: the recipe has changed, and the rest has not. */
export async function timeOneCheck({ build, scratch, recipe, cache }) {
  const fresh = copyBuild(build, path.join(scratch, "hook"));
  const append = addAppend(fresh, recipe);
  await checkAll(fresh, [recipe], cache("warm"));
  return medianOfThree(async (round) => {
    fs.writeFileSync(append.file, append.edit(round + 1));
    return (await checkAll(fresh, [recipe], cache("warm"))).ms;
  });
}

export async function timeGrowth({ build, bitbake, scratch, target, cache, print }) {
  const builds = [build, await tenfold(build, bitbake, path.join(scratch, "tenfold"))];
  const works = {
    "The index": (buildDir, env) => watched(buildDir, ["tasks", target], env),
    "`bblens check`": async (buildDir, env) => checkAll(buildDir, await listRecipes(buildDir, bitbake), env),
  };
  let runs = 0;
  for (const [name, work] of Object.entries(works)) {
    const small = await work(builds[0], cache(`growth-${++runs}`));
    const large = await work(builds[1], cache(`growth-${++runs}`));
    print(`${name} with ten times the recipes`, large.ms, "ourselves", small.ms);
    const ratio = `${(large.peak / small.peak).toFixed(2)} times the memory`;
    console.log(`| Its memory | ${Math.round(large.peak)} MB | ourselves | ${Math.round(small.peak)} MB | ${ratio} |`);
  }
}

/** A copy of the build with nine more of each recipe. Each copy has links to what lay beside the original. */
export async function tenfold(build, bitbake, root) {
  const large = copyBuild(build, root);
  const recipes = new Set(await listRecipes(large, bitbake));
  for (const [number, folder] of [...new Set([...recipes].map((file) => path.dirname(file)))].entries()) {
    for (let copy = 1; copy < 10; copy++) {
      const into = `${large}/copies/${number}-${copy}`;
      fs.mkdirSync(into, { recursive: true });
      for (const name of fs.readdirSync(folder)) {
        if (recipes.has(`${folder}/${name}`)) fs.copyFileSync(`${folder}/${name}`, `${into}/${name}`);
        else if (!name.endsWith(".bb")) fs.symlinkSync(`${folder}/${name}`, `${into}/${name}`);
      }
    }
  }
  fs.appendFileSync(`${large}/conf/local.conf`, '\nBBFILES += "${TOPDIR}/copies/*/*.bb"\n');
  return large;
}

function checkAll(buildDir, files, env) {
  // So many names do not fit on a command line.
  const paths = new Set(files.map((file) => file.replace(/(?<=\/copies)\/\d+-\d\/.*/, "")));
  return watched(buildDir, ["check", "--format", "json", ...paths], env);
}

/** The time of one command, and the peak of its memory. */
async function watched(cwd, words, env) {
  let [peak, complaints] = [0, ""];
  const ms = await timed(async () => {
    const how = { cwd, env: { ...process.env, ...env }, stdio: ["ignore", "ignore", "pipe"] };
    const child = spawn(process.execPath, [BBLENS, ...words], how);
    child.stderr.on("data", (text) => (complaints += text));
    const watcher = setInterval(() => (peak = Math.max(peak, peakMegabytes(child.pid))), WATCH_MS);
    const [status] = await once(child, "exit");
    clearInterval(watcher);
    if (status !== 0 && status !== 1) throw new Error(`bblens ${words[0]} failed: ${complaints}`);
  });
  return { ms, peak };
}
