// The .vsix holds what the extension needs and nothing else.
import { readFileSync, statSync } from "node:fs";
import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import manifest from "../../package.json";

const vsix = `${manifest.name}-${manifest.version}.vsix`;
const archive = unzipSync(readFileSync(vsix));
const files = Object.keys(archive).flatMap((path) => /(?<=^extension\/).+/.exec(path) ?? []);
const read = (path: string) => Buffer.from(archive[`extension/${path}`]!);

test("is under 20 MB", () => {
  expect(statSync(vsix).size).toBeLessThan(20_000_000);
});

test("holds everything that the manifest and the server name", () => {
  const { main, bin, icon, contributes } = manifest;
  const needed = [main, bin.bblens, icon, contributes.grammars[0]!.path, contributes.languages[0]!.configuration];
  needed.push("dist/worker.js", "dist/assets/tree-sitter-bitbake.wasm", "dist/assets/web-tree-sitter.wasm");
  needed.push(
    "dist/command.js",
    "dist/service.js",
    "dist/version.txt",
    "dist/yaml.js",
    "dist/assets/tree-sitter-bash.wasm",
  );
  needed.push(...["python.wasm", "stdlib.zip", "snapshot", "version"].map((name) => `dist/python/${name}`));
  expect(files).toEqual(expect.arrayContaining([...needed, "LICENSE.txt", "readme.md"]));
});

test("holds no sources, tests, source maps or dependencies", () => {
  const allowed = /^(dist\/|syntaxes\/|media\/|package\.json$|LICENSE\.txt$|readme\.md$)/;
  expect(
    files.filter((path) => !allowed.test(path) || /\.(map|ts|html|compiled)$|node_modules|__pycache__/.test(path)),
  ).toEqual([]);
});

test("has a PNG icon of at least 128 pixels", () => {
  const icon = read(manifest.icon);
  expect(icon.toString("latin1", 1, 4)).toBe("PNG");
  expect(Math.min(icon.readUInt32BE(16), icon.readUInt32BE(20))).toBeGreaterThanOrEqual(128);
});

test("describes every setting", () => {
  for (const [name, setting] of Object.entries(manifest.contributes.configuration.properties)) {
    expect(Object.keys(setting), name).toContainEqual(expect.stringMatching(/^(markdownD|d)escription$/));
  }
});

test("passes on the licence of everything bundled", () => {
  const notices = read("dist/THIRD-PARTY-NOTICES.txt").toString();
  const texts = ["Mozilla Public License Version 2.0", "PYTHON SOFTWARE FOUNDATION LICENSE", "Emscripten authors"];
  for (const text of [...texts, readFileSync("grammars/LICENSE", "utf8").trim()]) expect(notices).toContain(text);

  // The bundler heads each module with its path.
  const code = files.filter((path) => /^dist\/[^/]+\.js$/.test(path)).map((path) => read(path).toString());
  const bundled = new Set(code.join("\n").match(/(?<=^\/\/ \S*node_modules\/)(@[^/]+\/)?[^/]+/gm));
  expect(bundled).toContain("vscode-languageclient");
  for (const name of bundled) expect(notices).toContain(`\n${name} `);
});
