// Makes one slip of the hand in each of some real recipes, in a copy of the layers, and compares the two verdicts.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { BBLENS, environment, verdicts } from "./real-bitbake.mjs";

/** These never stop `bitbake -p`, and after a slip in DEPENDS they would index the whole build. */
const NOT_NEEDED = [
  "missing-provider",
  "missing-task",
  "unmatched-preference",
  "idle-dependency",
  "native-at-runtime",
  "dependency-needs-feature",
];

/** Gives the slips, each with BitBake's `refused` and our `errors`. */
export async function judgeSlips(buildDir, bitbake, folder, draw) {
  const slips = await recordedSlips(buildDir, bitbake, folder, draw);
  const errors = parseErrors(
    path.join(folder, "build"),
    slips.map(({ recipe }) => recipe),
  );
  // A finding in an include or a bbappend names the recipes in which it holds.
  const isOf = ({ recipe }, { file, message }) =>
    file === recipe ||
    /\(with ([^()]*)\)$/
      .exec(message)?.[1]
      .split(/[\s,]+/)
      .includes(path.basename(recipe));
  const stray = errors.filter((error) => !slips.some((slip) => isOf(slip, error)));
  if (stray.length > 0) throw new Error(`An error belongs to no slip: ${JSON.stringify(stray[0])}`);
  return slips.map((slip) => ({ ...slip, errors: errors.filter((error) => isOf(slip, error)) }));
}

/** BitBake's half, which is kept in `folder` and reused. */
export async function recordedSlips(buildDir, bitbake, folder, { count, seed }) {
  const record = path.join(folder, "slips.json");
  const asked = JSON.stringify({ buildDir, count, seed });
  if (!fs.existsSync(record)) {
    const slips = await makeAndAsk(buildDir, bitbake, folder, count, seed);
    fs.writeFileSync(record, JSON.stringify({ asked, slips }));
  }
  const kept = JSON.parse(fs.readFileSync(record, "utf8"));
  if (kept.asked !== asked) throw new Error(`${folder} holds the slips of another run: ${kept.asked}`);
  return kept.slips;
}

export function summarise(slips) {
  const refused = slips.filter((slip) => slip.refused);
  const missed = refused.filter(({ errors }) => errors.length === 0);
  const alarms = slips.filter((slip) => !slip.refused && slip.errors.length > 0);
  const percent = refused.length === 0 ? 100 : (100 * (refused.length - missed.length)) / refused.length;
  const describe = ({ recipe, line, kind, text }, why) =>
    `  ${recipe}:${line}, ${kind}: ${text}\n    ${why.replace(/\s+/g, " ").slice(0, 400)}`;
  const report = [
    ...missed.map((slip) => describe(slip, `missed: ${slip.refused}`)),
    ...alarms.map((slip) => describe(slip, `false error: ${slip.errors[0].code}: ${slip.errors[0].message}`)),
    `BitBake refuses ${refused.length}, and ${refused.length - missed.length} of those get an error (${percent.toFixed(1)}%).`,
    `It accepts ${slips.length - refused.length}, and ${alarms.length} of those get an error.`,
  ].join("\n");
  return { report, passed: percent >= 99.5 && alarms.length === 0 };
}

/** Drops or doubles a character or a word, or drops a line. Comments and blank lines are left alone. */
export function slip(text, draw) {
  const lines = text.split("\n");
  const pick = (items) => items[draw(items.length)];
  const index = pick([...lines.keys()].filter((at) => /^\s*[^\s#]/.test(lines[at])));
  if (index === undefined) return undefined;
  const [unit, doubled] = pick([["character", false], ["character", true], ["word", false], ["word", true], ["line"]]);
  const before = lines[index];
  if (unit === "line") lines.splice(index, 1);
  else {
    const { 0: part, index: at } = pick([...before.matchAll(unit === "word" ? /\S+/g : /./gu)]);
    const replacement = doubled ? part + (unit === "word" ? " " : "") + part : "";
    lines[index] = before.slice(0, at) + replacement + before.slice(at + part.length);
  }
  const kind = `${unit} ${doubled ? "doubled" : "dropped"}`;
  return { changed: lines.join("\n"), line: index + 1, kind, text: unit === "line" ? before : lines[index] };
}

/** A source of whole numbers below a bound, the same for the same seed. */
export function seeded(seed) {
  let drawn = 0;
  return (bound) => createHash("sha256").update(`${seed}:${drawn++}`).digest().readUInt32BE() % bound;
}

async function makeAndAsk(buildDir, bitbake, folder, count, seed) {
  let listing;
  for await (listing of verdicts(buildDir, bitbake, []));
  if (!listing) throw new Error(`BitBake cannot read the configuration of ${buildDir}.`);
  const inCopy = copyBuild(buildDir, bitbake, listing.layers, folder);
  const left = listing.recipes.flatMap((recipe) => inCopy(recipe) ?? []);
  const draw = seeded(`${seed}:${left.length}`);
  const slips = new Map();
  while (slips.size < count && left.length > 0) {
    const [recipe] = left.splice(draw(left.length), 1);
    const { changed, ...made } = slip(fs.readFileSync(recipe, "utf8"), draw) ?? {};
    if (changed === undefined) continue;
    fs.writeFileSync(recipe, changed);
    slips.set(recipe, made);
  }
  const judged = [];
  for await (const verdict of verdicts(path.join(folder, "build"), bitbake, [...slips.keys()].sort()))
    judged.push({ ...slips.get(verdict.recipe), ...verdict });
  if (judged.length < slips.size) throw new Error(`BitBake judged only ${judged.length} of ${slips.size} recipes.`);
  return judged;
}

/** Gives the function that finds a file's copy. Links are followed, so that no write can reach the user's files. */
function copyBuild(buildDir, bitbake, listed, folder) {
  if (fs.existsSync(folder) && fs.readdirSync(folder).length > 0) throw new Error(`${folder} is not empty.`);
  const layers = listed.map((layer) => path.resolve(buildDir, layer));
  const parents = [...new Set(layers.map((layer) => path.dirname(layer)))];
  const copyOf = (file, layer) =>
    path.join(folder, `layers-${parents.indexOf(path.dirname(layer))}`, path.relative(path.dirname(layer), file));
  const filter = (file) => path.basename(file) !== ".git" && fs.existsSync(file);
  const copy = (from, to) => fs.cpSync(from, to, { recursive: true, dereference: true, filter });
  for (const layer of layers) copy(layer, copyOf(layer, layer));
  // The core layer reaches for scripts/ and the like beside it.
  for (const layer of layers) {
    for (const name of fs.readdirSync(path.dirname(layer)).filter((entry) => !entry.startsWith("."))) {
      const neighbour = path.join(path.dirname(layer), name);
      if (!fs.existsSync(copyOf(neighbour, layer)) && fs.existsSync(neighbour))
        fs.symlinkSync(neighbour, copyOf(neighbour, layer));
    }
  }
  fs.symlinkSync(bitbake, path.join(folder, "bitbake"));
  copy(path.join(buildDir, "conf"), path.join(folder, "build/conf"));
  const copies = layers.map((layer) => copyOf(layer, layer)).join(" ");
  fs.appendFileSync(path.join(folder, "build/conf/bblayers.conf"), `\nBBLAYERS = "${copies}"\n`);
  return (file) => {
    const layer = layers.find((candidate) => path.resolve(file).startsWith(candidate + path.sep));
    const copied = layer && copyOf(path.resolve(file), layer);
    return copied && fs.realpathSync(copied).startsWith(folder + path.sep) ? copied : undefined;
  };
}

function parseErrors(build, recipes) {
  const off = NOT_NEEDED.flatMap((code) => ["--severity", `${code}=off`]);
  const command = [BBLENS, "check", "--format", "json", "--no-trial-multilib", "-j1", ...off, "--build-dir", build];
  const options = { cwd: build, env: environment, encoding: "utf8", maxBuffer: 2 ** 28 };
  const { status, stdout, stderr } = spawnSync(process.execPath, [...command, ...recipes], options);
  if (status !== 0 && status !== 1) throw new Error(`bblens check failed: ${stderr}`);
  return JSON.parse(stdout).filter(({ severity, stage }) => severity === "error" && stage === "parse");
}
