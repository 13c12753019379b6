// Runs the real BitBake of a build, and our command, under the same environment.
import { spawn, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import readline from "node:readline";
import { fileURLToPath } from "node:url";

const ORACLE = fileURLToPath(new URL("oracle.py", import.meta.url));
const VERDICT = fileURLToPath(new URL("verdict.py", import.meta.url));
export const BBLENS = fileURLToPath(new URL("../../dist/bblens.js", import.meta.url));

// A shim such as pyenv's changes PATH and PWD for BitBake alone, so the interpreter behind it comes first for both sides.
const python = spawnSync("python3", ["-c", "import sys; print(sys.executable)"], { encoding: "utf8" }).stdout?.trim();
const PATH = [python && path.dirname(python), process.env.PATH].filter(Boolean).join(path.delimiter);
export const environment = { ...process.env, PATH, LC_ALL: "en_US.UTF-8" };

/** Where we may, BitBake runs without a network. */
export const OFFLINE = spawnSync("unshare", ["-n", "true"]).status === 0 ? ["unshare", "-n"] : [];

export function findBitbake(buildDir, given) {
  const places = ["../bitbake", "../poky/bitbake", "../layers/bitbake", "../sources/poky/bitbake"];
  const found = (given ? [path.resolve(given)] : places.map((place) => path.resolve(buildDir, place))).find((folder) =>
    fs.existsSync(path.join(folder, "lib/bb/__init__.py")),
  );
  if (!found) throw new Error(`There is no BitBake beside ${buildDir}. Name its folder with --bitbake.`);
  return found;
}

/** The JSON lines that oracle.py prints. */
export function oracle(buildDir, bitbake, parameters, { quiet = false } = {}) {
  const env = { ...environment, PYTHONPATH: path.join(bitbake, "lib") };
  return jsonLines([...OFFLINE, "python3", ORACLE, ...parameters], { cwd: buildDir, env }, quiet);
}

/** The JSON lines that verdict.py prints. */
export function verdicts(buildDir, bitbake, recipes) {
  const env = { ...environment, PYTHONPATH: path.join(bitbake, "lib") };
  // No `__pycache__` is left beside the scripts.
  const cache = ["-X", `pycache_prefix=${path.join(os.tmpdir(), "bblens-conformance-python")}`];
  return jsonLines([...OFFLINE, "python3", ...cache, VERDICT, ...recipes], { cwd: buildDir, env }, true);
}

export function ours(buildDir, recipes, { quiet = false } = {}) {
  const command = [process.execPath, BBLENS, "env", "--json", "--build-dir", buildDir, ...recipes];
  return jsonLines(command, { cwd: buildDir, env: environment }, quiet);
}

async function* jsonLines([command, ...parameters], options, quiet) {
  const child = spawn(command, parameters, { ...options, stdio: ["ignore", "pipe", quiet ? "ignore" : "inherit"] });
  for await (const line of readline.createInterface({ input: child.stdout })) {
    if (line.startsWith("{")) yield JSON.parse(line);
  }
}
