// The hashes of `bblens signatures` beside those that the real `bitbake -S none` leaves in the stamps.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { decompress } from "fzstd";
import { choosePython, copyBuild, runCommand } from "../bench/bitbake.mjs";
import { BBLENS, environment } from "./real-bitbake.mjs";

const LEAST_PERCENT = { basehash: 99.9, taskhash: 99 };
const MOST_SHOWN = 10;

/** With `reuse`, the build's own stamps are only read. Else BitBake runs in a copy under `scratch`. True if enough agree. */
export function compareSignatures(buildDir, bitbake, target, { reuse, scratch }) {
  const build = reuse ? buildDir : copyBuild(buildDir, path.join(scratch, "signatures"));
  if (!reuse) {
    choosePython(bitbake);
    runCommand(build, bitbake, ["-S", "none", target]);
  }
  const theirs = readStamps(bblens(build, "getvar", "--value", "STAMPS_DIR").trim(), { baseHashes: true });
  if (theirs.size === 0) throw new Error(`${build} has no stamps. Run \`bitbake -S none ${target}\` there.`);
  const ours = new Map(jsonRows(bblens(build, "signatures", "--json", target)).map((row) => [idOf(row), row]));

  const ids = [...new Set([...theirs.keys(), ...ours.keys()])];
  const lines = [`The hashes of ${target} (${ids.length} tasks):`];
  let passed = true;
  for (const [hash, least] of Object.entries(LEAST_PERCENT)) {
    const unequal = ids.filter((id) => ours.get(id)?.[hash] !== theirs.get(id)?.[hash]);
    const wrong = unequal.filter((id) => !(theirs.has(id) && ours.get(id)?.[hash] === null && ours.get(id).reason));
    const percent = (100 * (ids.length - unequal.length)) / ids.length;
    lines.push(
      `  ${hash}: ${ids.length - unequal.length} equal (${percent.toFixed(2)}%), ` +
        `${unequal.length - wrong.length} null with a reason, ${wrong.length} wrong`,
      ...[...new Set([...wrong, ...unequal])].slice(0, MOST_SHOWN).map((id) => {
        const verdict = !theirs.has(id) ? "only ours" : !ours.has(id) ? "only BitBake's" : "differs";
        return `    ${id}: ${ours.get(id)?.reason ?? verdict}`;
      }),
    );
    passed &&= percent >= least && wrong.length === 0;
  }
  console.log(`${lines.join("\n")}\n`);
  return passed;
}

/** By `recipe.task`: the hashes in the newest sigdata. This shares no code with the product's reader. */
export function readStamps(folder, { baseHashes = false } = {}) {
  const found = new Map();
  const names = fs.existsSync(folder) ? fs.readdirSync(folder, { recursive: true }) : [];
  const files = names.filter((name) => name.includes(".sigdata.")).map((name) => path.join(folder, name));
  const times = new Map(files.map((file) => [file, fs.statSync(file).mtimeMs]));
  for (const file of files.sort((a, b) => times.get(a) - times.get(b))) {
    const [, start, task, taskhash] = /^(.*)\.(do_[^.]*)\.sigdata\.(\w+)$/.exec(path.basename(file));
    const holder = path.basename(path.dirname(file));
    // The sources that several recipes share have their stamps in one folder: gcc-14.2.0-r0 is gcc-source-14.2.0.
    const recipe =
      holder === "work-shared" ? start.replace(/-r\d+$/, "").replace(/(?:-source)?-(?=\d)/, "-source-") : holder;
    const head = baseHashes && Buffer.from(decompress(fs.readFileSync(file))).toString("utf8", 0, 100);
    found.set(`${recipe}.${task}`, { taskhash, basehash: head && /"basehash":"(\w+)"/.exec(head)[1] });
  }
  return found;
}

export function bblens(build, ...words) {
  const how = { cwd: build, env: environment, encoding: "utf8", maxBuffer: 2 ** 30 };
  const { status, stdout, stderr } = spawnSync(process.execPath, [BBLENS, ...words, "--build-dir", build], how);
  if (status !== 0) throw new Error(`bblens ${words[0]} failed: ${stderr}`);
  return stdout;
}

export const jsonRows = (text) => text.split("\n").filter(Boolean).map(JSON.parse);

export const idOf = ({ recipe, task }) => `${recipe}.${task}`;
