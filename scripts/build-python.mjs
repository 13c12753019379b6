// Writes dist/python/: CPython and its standard library from the pyodide package, and a snapshot of the started
// interpreter. It does nothing while its inputs are unchanged.
import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const require = createRequire(import.meta.url);
const root = path.dirname(path.dirname(fileURLToPath(import.meta.url)));
const target = path.join(root, "dist", "python");

export default async function buildPython() {
  const maker = path.join(root, "dist", "make-snapshot.cjs");
  const { outputFiles } = await build({
    entryPoints: [path.join(root, "server/src/python/machine/make-snapshot.ts")],
    bundle: true,
    platform: "node",
    write: false,
  });
  const hash = createHash("sha256").update(outputFiles[0].text).update(require("pyodide/package.json").version);
  const bridge = path.join(root, "server/assets/python/lens");
  for (const name of fs.readdirSync(bridge).sort()) {
    if (name.endsWith(".py")) hash.update(name).update(fs.readFileSync(path.join(bridge, name)));
  }
  const version = hash.digest("hex");
  const stamp = path.join(target, "version");
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, "utf8") === version) return;

  fs.rmSync(target, { recursive: true, force: true });
  fs.mkdirSync(target, { recursive: true });
  const pyodide = path.dirname(require.resolve("pyodide/package.json"));
  fs.writeFileSync(path.join(target, "python.wasm"), fs.readFileSync(path.join(pyodide, "pyodide.asm.wasm")));
  fs.copyFileSync(path.join(pyodide, "python_stdlib.zip"), path.join(target, "stdlib.zip"));
  fs.writeFileSync(maker, outputFiles[0].text);
  try {
    fs.writeFileSync(path.join(target, "snapshot"), require(maker).makeSnapshot());
  } finally {
    fs.rmSync(maker);
  }
  fs.writeFileSync(stamp, version);
}
