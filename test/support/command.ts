// Runs the built `bblens`, and opens the built server on a fixture.
import { spawnSync } from "node:child_process";
import { onTestFinished } from "vitest";
import { RECIPE, writeFixture } from "./fixture";
import { BBLENS, startEditor } from "./lsp-client.mjs";

export function bblens(cwd: string, ...words: string[]) {
  return spawnSync(process.execPath, [BBLENS, ...words], { cwd, encoding: "utf8", timeout: 100_000 });
}

/** With the fixture's recipe open, and no index in the background. */
export async function editorOn(text: string, { trusted = true, name = "workspace" } = {}) {
  const files = writeFixture(text, { name });
  const editor = await startEditor(files.root, { initializationOptions: { trusted, settings: { index: false } } });
  onTestFinished(() => editor.close());
  const file = files.at(RECIPE);
  await editor.open(file);
  return { ...files, editor, file };
}
