// The benchmark's rows for task hashes: from nothing, and in the editor after an edit to one recipe.
import fs from "node:fs";
import path from "node:path";
import { startEditor } from "../support/lsp-client.mjs";
import { addAppend, copyBuild, timeCommand } from "./bitbake.mjs";
import { median, megabytes, timed } from "./measure.mjs";

const ROUNDS = 5;
const WATCH_MS = 50;

/** `bblens` and `cache` take the name of a cache. `recipe` is the file that is edited. */
export async function timeSignatures({ build, bitbake, scratch, target, recipe, bblens, cache, print }) {
  const fresh = copyBuild(build, path.join(scratch, "signatures"));
  const { file: append, edit } = addAppend(fresh, recipe);
  const theirs = () => timeCommand(fresh, bitbake, ["-S", "none", target]);

  const cold = await timed(() => bblens("signatures", "signatures", "--json", "--build-dir", fresh, target));
  print(`\`bblens signatures ${target}\`, no cache`, cold, "`bitbake -S none`", await theirs());

  const { times, peak } = await timeCounts(fresh, append, edit, target, cache("signatures"));
  fs.writeFileSync(append, edit(ROUNDS + 1));
  print("Edit in one recipe to the count of rebuilds", median(times), "`bitbake -S none`, warm", await theirs());
  console.log(`| The server's memory meanwhile, at its peak | ${Math.round(peak)} MB | | | |`);
}

/** The first count also hashes the saved files, and is watched for memory but not timed. */
export async function timeCounts(buildDir, file, edit, target, env) {
  const editor = await startEditor(path.dirname(buildDir), { env, initializationOptions: { buildDir } });
  let peak = 0;
  const watcher = setInterval(() => (peak = Math.max(peak, megabytes(editor.pid))), WATCH_MS);
  const count = async (round) => {
    await editor.edit(file, edit(round));
    const answer = await editor.request("bitbakeLens/rebuilds", { uri: editor.uri(file), target });
    if (!answer.tasks) throw new Error(`The edit to ${file} rebuilds nothing of ${target}. ${answer.message ?? ""}`);
  };
  try {
    await editor.open(file);
    await count(-1);
    const times = [];
    for (let round = 1; round <= ROUNDS; round++) times.push(await timed(() => count(round)));
    return { times, peak };
  } finally {
    clearInterval(watcher);
    await editor.close();
  }
}
