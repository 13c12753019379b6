// Small workspaces for tests, written as one string.
//
//   //- meta/recipes/a_1.0.bb      starts a file; text before the first such line is meta-demo/recipes/x/x_1.0.bb
//   $0                             is the cursor
//   «...»                          marks a range
//
// The files are laid over a copy of test/example, unless `bare` is set. `//- path +` adds to the example's file.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { onTestFinished } from "vitest";
import { loadCodeReader } from "../../server/src/syntax/code";
import { Lines } from "../../server/src/syntax/lines";
import { defaultSettings, type Settings } from "../../server/src/workspace/settings";
import { Workspace } from "../../server/src/workspace/workspace";

export const EXAMPLE = path.resolve(__dirname, "../example");
export const RECIPE = "meta-demo/recipes/x/x_1.0.bb";

await loadCodeReader();

/** Writes the files into a folder that is removed when the test ends. */
export function writeFixture(text: string, { bare = false, name = "workspace" } = {}) {
  const holder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "bblens-")));
  const root = path.join(holder, name);
  onTestFinished(() => fs.rmSync(holder, { recursive: true, force: true }));
  if (bare) fs.mkdirSync(root, { recursive: true });
  else fs.cpSync(EXAMPLE, root, { recursive: true });

  const at = (relative: string) => path.join(root, relative);
  const write = (relative: string, content: string | Uint8Array) => {
    fs.mkdirSync(path.dirname(at(relative)), { recursive: true });
    fs.writeFileSync(at(relative), content);
  };
  let cursor = { file: at(RECIPE), position: { line: 1, column: 1 } };
  const marks = [];
  const parts = dedent(text).split(/^\/\/- (.+)\n?/m);
  for (let index = parts[0].trim() ? -1 : 1; index < parts.length; index += 2) {
    const [relative, adding] = (parts[index] ?? RECIPE).split(/ (\+)$/);
    let content = (adding ? fs.readFileSync(at(relative), "utf8") : "") + parts[index + 1];
    const offsets: [string, number][] = [];
    for (let found; (found = /\$0|«|»/.exec(content)); content = content.replace(found[0], ""))
      offsets.push([found[0], found.index]);
    const lines = new Lines(content);
    let start = { line: 1, column: 1 };
    for (const [token, offset] of offsets) {
      if (token === "$0") cursor = { file: at(relative), position: lines.position(offset) };
      else if (token === "«") start = lines.position(offset);
      else marks.push({ file: at(relative), range: { start, end: lines.position(offset) } });
    }
    write(relative, content);
  }
  return { root, at, write, cursor, marks };
}

/** The same, with a workspace on it in this thread. */
export function fixture(
  text: string,
  options: Partial<Settings> & { bare?: boolean; name?: string; open?: string } = {},
) {
  const { bare, name, open = ".", ...settings } = options;
  const files = writeFixture(text, { bare, name });
  const environment = { PATH: "/usr/bin:/bin", HOME: "/home/user" };
  const workspace = new Workspace(path.resolve(files.root, open), { ...defaultSettings(), environment, ...settings });
  const variant = (word = "", relative = RECIPE) =>
    workspace.run(() => workspace.build().recipe(files.at(relative)).variant(word)!);
  return {
    ...files,
    workspace,
    variant,
    value: (key: string, word = "", relative = RECIPE) =>
      workspace.run(() => variant(word, relative).store.read(key).value),
  };
}

function dedent(text: string) {
  const lines = text.replace(/^\n/, "").split("\n");
  const indent = /^ */.exec(lines.find((line) => line.trim()) ?? "")![0];
  return lines.map((line) => (line.startsWith(indent) ? line.slice(indent.length) : line.trimStart())).join("\n");
}
