// Builds dist/: the bundles, the files they read at run time, and the notices for all of it.
import { chmodSync, cpSync, existsSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { writeNotices } from "./notices.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
const entries = [
  { source: "client/src/extension.ts", output: "dist/extension.js" },
  { source: "server/src/cli/main.ts", output: "dist/bblens.js", executable: true },
  { source: "server/src/service/worker.ts", output: "dist/worker.js" },
  // Loaded only where there are kas files.
  { source: "node_modules/yaml/dist/index.js", output: "dist/yaml.js" },
];

const inputs = await Promise.all(entries.map(bundle));
copyAssets();
writeNotices(root, inputs.flat());
if (existsSync(join(root, "scripts/build-python.mjs"))) await (await import("./build-python.mjs")).default();

async function bundle({ source, output, executable }) {
  // Libraries written as ES modules ask for import.meta.url, which CommonJS lacks.
  const prelude = '"use strict"; const importMetaUrl = require("node:url").pathToFileURL(__filename).href;';
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: [source],
    outfile: output,
    bundle: true,
    platform: "node",
    format: "cjs",
    target: "node20",
    external: ["vscode"],
    sourcemap: true,
    sourcesContent: false,
    metafile: true,
    define: { "import.meta.url": "importMetaUrl" },
    banner: { js: executable ? `#!/usr/bin/env node\n${prelude}` : prelude },
    logLevel: "warning",
  });
  if (executable) chmodSync(join(root, output), 0o755);
  return Object.keys(metafile.inputs);
}

function copyAssets() {
  const target = join(root, "dist/assets");
  const options = { recursive: true, preserveTimestamps: true, filter: (path) => basename(path) !== "__pycache__" };
  // Only this folder is cleared: dist/python/ is slow to make, and keeps itself up to date.
  rmSync(target, { recursive: true, force: true });
  if (existsSync(join(root, "server/assets"))) cpSync(join(root, "server/assets"), target, options);
  const packaged = ["web-tree-sitter", "tree-sitter-bash"].map((name) => `node_modules/${name}/${name}.wasm`);
  for (const file of ["grammars/tree-sitter-bitbake.wasm", ...packaged]) {
    cpSync(join(root, file), join(target, basename(file)), options);
  }
}
