// Lints every Python file of the project, or those named, with Ruff's WebAssembly build: no Python is needed.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PositionEncoding, Workspace } from "@astral-sh/ruff-wasm-nodejs";

const settings = {
  "line-length": 120,
  "target-version": "py314",
  lint: { select: ["E", "W", "F", "B", "UP"] },
};

const ruff = new Workspace(settings, PositionEncoding.Utf16);
for (const file of process.argv.length > 2 ? process.argv.slice(2) : pythonFiles(".")) {
  for (const { start_location: start, code, message } of ruff.check(readFileSync(file, "utf8"))) {
    console.error(`${file}:${start.row}:${start.column}: ${code} ${message}`);
    process.exitCode = 1;
  }
}

function pythonFiles(folder) {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return /^(\.|node_modules$|dist$)/.test(entry.name) ? [] : pythonFiles(path);
    return /\.pyi?$/.test(entry.name) ? [path] : [];
  });
}
