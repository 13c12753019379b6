// Our side of the benchmark: an editor that talks to the real server.
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { startEditor } from "../support/lsp-client.mjs";
import { median, megabytes, timed } from "./measure.mjs";

const ROUNDS = 5;
let lastNumber = 0;

/** Puts a line with a new number at the top, and gives the number as a hover must show it. */
async function type(editor, file) {
  const word = `edit-${++lastNumber}-`;
  await editor.edit(file, `BENCHMARK = "${word}\${PN}"\n${editor.text(file).replace(/^BENCHMARK = .*\n/, "")}`);
  return word;
}

async function expectHover(editor, file, where, text) {
  const shown = await editor.hover(file, where);
  if (!shown?.includes(`\n${text}`)) throw new Error(`The hover in ${file} lacks ${text}:\n${shown}`);
}

/** For each recipe, the median times from an edit to the hover, and from the same edit to the findings. */
export async function timeEdits(editor, files) {
  const rows = [];
  for (const file of files) {
    await editor.open(file);
    await editor.diagnostics(file);
    const rounds = [];
    for (let round = 0; round < ROUNDS; round++) {
      const hover = await timed(async () => expectHover(editor, file, "BENCHMARK", await type(editor, file)));
      rounds.push([hover, hover + (await timed(() => editor.diagnostics(file)))]);
      await sleep(100);
    }
    rows.push({ hover: median(rounds.map(([hover]) => hover)), findings: median(rounds.map(([, all]) => all)) });
  }
  return rows;
}

export async function timeLocalConf(editor, local, file) {
  await editor.open(local);
  await editor.edit(file, `FOLLOWER = "\${BENCHMARK}"\n${editor.text(file).replace(/^BENCHMARK = .*\n/, "")}`);
  const times = [];
  for (let round = 0; round < ROUNDS; round++) {
    await sleep(2000);
    times.push(await timed(async () => expectHover(editor, file, "FOLLOWER", await type(editor, local))));
  }
  return median(times);
}

/** From starting the process to a hover that needed Python. */
export async function timeStart(root, file, env) {
  let editor;
  const time = await timed(async () => {
    editor = await startEditor(root, { env });
    await editor.open(file);
    await expectHover(editor, file, "BENCHMARK", await type(editor, file));
  });
  await editor.diagnostics(file);
  await editor.close();
  return time;
}

/** Ends once a dependency that nothing provides is reported, which takes the whole index. */
export async function waitForIndex(editor, file) {
  const text = fs.readFileSync(file, "utf8");
  await editor.open(file, `${text}\nDEPENDS:append = " bblens-absent"\n`);
  await editor.diagnostics(file, (found) => found.some(({ code }) => code === "missing-provider"));
  await editor.edit(file, text);
}

/** The resident memory after each tenth of the edits. They go round the files, and each waits for its findings. */
export async function watchMemory(editor, files, edits) {
  const samples = [];
  for (let count = 1; count <= edits; count++) {
    const file = files[Math.floor(count / 10) % files.length];
    await expectHover(editor, file, "BENCHMARK", await type(editor, file));
    await editor.diagnostics(file);
    if (count % Math.ceil(edits / 10) === 0) samples.push(megabytes(editor.pid));
  }
  return samples;
}
