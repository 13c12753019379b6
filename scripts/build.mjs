// Builds dist/: the bundles, the files they read at run time, and the notices for all of it.
import { createHash } from "node:crypto";
import { chmodSync, cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { writeNotices } from "./notices.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
const entries = [
  { source: "client/src/extension.ts", output: "dist/extension.js" },
  { source: "server/src/cli/main.ts", output: "dist/command.js", launcher: "dist/bblens.js" },
  { source: "server/src/service/worker.ts", output: "dist/service.js", launcher: "dist/worker.js" },
  // Loaded only where there are kas files.
  { source: "node_modules/yaml/dist/index.js", output: "dist/yaml.js" },
];

const inputs = await Promise.all(entries.map(bundle));
const launched = entries.filter(({ launcher }) => launcher);
await Promise.all(launched.map(writeLauncher));
// What is cached holds only for the code that made it.
writeFileSync(join(root, "dist/version.txt"), launched.map(({ output }) => digestOf(output)).join("\n"));
copyAssets();
writeNotices(root, inputs.flat());
if (existsSync(join(root, "scripts/build-python.mjs"))) await (await import("./build-python.mjs")).default();

function writeLauncher({ output, launcher }) {
  const define = { BUNDLE: JSON.stringify(basename(output)), BUNDLE_DIGEST: JSON.stringify(digestOf(output)) };
  return bundle({ source: "server/src/host/launch.ts", output: launcher, executable: true, define });
}

function digestOf(file) {
  return createHash("sha256")
    .update(readFileSync(join(root, file)))
    .digest("hex");
}

async function bundle({ source, output, executable, define }) {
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
    // A launcher runs its bundle as a script, which cannot import() as this library's ES module does.
    alias: { "web-tree-sitter": "./node_modules/web-tree-sitter/web-tree-sitter.cjs" },
    sourcemap: true,
    sourcesContent: false,
    metafile: true,
    define: { "import.meta.url": "importMetaUrl", ...define },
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
  // The bash grammar's own package needs a compiler to install.
  const packaged = [
    "node_modules/web-tree-sitter/web-tree-sitter.wasm",
    "node_modules/@vscode/tree-sitter-wasm/wasm/tree-sitter-bash.wasm",
  ];
  for (const file of ["grammars/tree-sitter-bitbake.wasm", ...packaged]) {
    cpSync(join(root, file), join(target, basename(file)), options);
  }
}
