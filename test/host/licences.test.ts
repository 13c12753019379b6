// The texts in licenses/ are for what one version of Pyodide contains. An update must bring them along.
import { createHash } from "node:crypto";
import fs from "node:fs";
import { expect, test } from "vitest";

const read = (path: string) => fs.readFileSync(path, "latin1");

test("CPython's licence is that of 3.14, to the byte", () => {
  const [licence] = read("licenses/cpython.txt").split("\n\nLicenses and Acknowledgements");
  expect(JSON.parse(read("node_modules/pyodide/pyodide-lock.json")).info.python).toMatch(/^3\.14\./);
  // The checksum that OpenEmbedded's recipe for Python 3.14 has for the file LICENSE.
  expect(createHash("md5").update(licence).digest("hex")).toBe("224f30639105a6ab845e068c2d0903ff");
});

test("the versions that the texts name are those in the WebAssembly", () => {
  const module = read("node_modules/pyodide/pyodide.asm.wasm");
  const texts = read("licenses/pyodide-libraries.txt") + read("licenses/emscripten.txt");
  for (const name of ["bzip2", "Expat", "libmpdec", "Zstandard", "SQLite", "liblzma", "zlib", "Emscripten"]) {
    const [, version] = new RegExp(`${name} (\\d+\\.\\d+\\.\\d+)`).exec(texts)!;
    expect(module.includes(version), `${name} ${version}`).toBe(true);
  }
});
