// BitBake's side of the benchmark. It runs in a copy of the build directory, so the user's caches stay as they are.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { environment, OFFLINE, oracle } from "../conformance/real-bitbake.mjs";
import { timed } from "./measure.mjs";

/** BitBake refuses to run as root. */
const AS_USER = process.getuid() === 0 ? ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"] : [];

/** The build's conf/ under `root`, with links to the build's neighbours, so that relative paths still hold. */
export function copyBuild(buildDir, root) {
  const copy = path.join(root, path.basename(buildDir));
  fs.cpSync(path.join(buildDir, "conf"), path.join(copy, "conf"), { recursive: true });
  for (const name of fs.readdirSync(path.dirname(buildDir))) {
    if (name !== path.basename(buildDir)) fs.symlinkSync(path.join(buildDir, "..", name), path.join(root, name));
  }
  return copy;
}

export function timeCommand(buildDir, bitbake, parameters) {
  return timed(prepareCommand(buildDir, bitbake, parameters));
}

export function runCommand(buildDir, bitbake, parameters) {
  prepareCommand(buildDir, bitbake, parameters)();
}

function prepareCommand(buildDir, bitbake, parameters) {
  if (AS_USER.length > 0) spawnSync("chown", ["-R", "65534:65534", buildDir]);
  const [command, ...rest] = [...OFFLINE, ...AS_USER, "python3", path.join(bitbake, "bin/bitbake"), ...parameters];
  // Another user cannot run what is in root's home, such as its own Python.
  const folders = environment.PATH.split(":").filter((each) => AS_USER.length === 0 || !each.startsWith(os.homedir()));
  const env = { ...environment, HOME: buildDir, PATH: folders.join(":") };
  return () => {
    const { status, stdout, stderr } = spawnSync(command, rest, { cwd: buildDir, env, maxBuffer: 2 ** 28 });
    if (status !== 0) throw new Error(`bitbake ${parameters.join(" ")} failed:\n${`${stdout}${stderr}`.slice(-2000)}`);
  };
}

/** For random recipes: how long a warm process takes to parse each a second time, with all its variants. */
export async function timeRecipes(buildDir, bitbake, count, seed) {
  const rows = [];
  for await (const row of oracle(buildDir, bitbake, ["--time", "--sample", String(count), "--seed", seed]))
    rows.push(row);
  if (rows.length === 0) throw new Error("BitBake parsed no recipe. Does `bitbake -p` work in the build?");
  return rows;
}
