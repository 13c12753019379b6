// BitBake's side of the benchmark. It runs in a copy of the build directory, so the user's caches stay as they are.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { environment, OFFLINE, oracle } from "../conformance/real-bitbake.mjs";
import { timed } from "./measure.mjs";

/** BitBake refuses to run as root. */
const AS_USER = process.getuid() === 0 ? ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"] : [];

const PROBE = `import sys, time
def once():
    start = time.perf_counter()
    "".join(sorted({f"{n}".replace("1", "x"): n for n in range(100000)}))
    return time.perf_counter() - start
print(min(once() for _ in range(7)), sys.executable, sys.version.split()[0])`;

/**
 * Gives BitBake the quickest `python3` on the PATH that its user can run, and says which. A distribution's own is often
 * a third quicker than one that was built without profiling.
 */
export function choosePython(bitbake) {
  const tried = [...new Set([...environment.PATH.split(path.delimiter), "/usr/bin"])].flatMap((folder) => {
    const [command, ...rest] = [...AS_USER, path.join(folder, "python3"), "-c", PROBE];
    const { status, stdout } = spawnSync(command, rest, { cwd: "/", encoding: "utf8" });
    return status === 0 ? [stdout.trim().split(" ")] : [];
  });
  if (tried.length === 0) throw new Error("There is no python3 that BitBake's user can run.");
  const [, program, version] = tried.toSorted(([a], [b]) => a - b)[0];
  environment.PATH = path.dirname(program) + path.delimiter + environment.PATH;
  // Its user may be unable to write beside the sources, and would then compile them in each run.
  spawnSync(program, ["-m", "compileall", "-q", path.join(bitbake, "lib")]);
  return `Python ${version} (${program})`;
}

/** The recipes that BitBake parses: those of BBFILES, less BBMASK. */
export async function listRecipes(buildDir, bitbake) {
  const recipes = [];
  for await (const { recipe } of oracle(buildDir, bitbake, ["--list"])) recipes.push(recipe);
  return recipes;
}

/** A bbappend of the build's own, so that an edit writes to no layer. `edit` takes a number, and gives a new text. */
export function addAppend(buildDir, recipe) {
  const file = path.join(buildDir, "appends", path.basename(recipe).replace(/\.bb$/, ".bbappend"));
  const edit = (round) => `do_compile:append() {\n    echo ${round}\n}\n`;
  fs.mkdirSync(path.dirname(file));
  fs.writeFileSync(file, edit(0));
  fs.appendFileSync(path.join(buildDir, "conf/local.conf"), '\nBBFILES += "${TOPDIR}/appends/*.bbappend"\n');
  return { file, edit };
}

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
  const env = { ...environment, HOME: buildDir };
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
