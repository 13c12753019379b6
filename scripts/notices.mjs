// Writes the licence notices for everything that ships: the bundled packages, and what is compiled to WebAssembly.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** `inputs` are the files that went into the bundles, relative to `root`. */
export function writeNotices(root, inputs) {
  const read = (...path) => readFileSync(join(root, ...path), "utf8").trim();
  const folders = inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []);
  // These ship as assets, whatever the bundles import.
  const assets = ["pyodide", "web-tree-sitter"].map((name) => `node_modules/${name}`);
  const shipped = new Set([...folders, ...assets]);

  const packages = [...shipped].sort().map((folder) => {
    const { name, version, license } = JSON.parse(read(folder, "package.json"));
    const file = readdirSync(join(root, folder)).find((entry) => /^(licen[cs]e|copying)/i.test(entry));
    const inReadme = () => /^Copyright[^]*/m.exec(read(folder, "README.md"))?.[0];
    const text = file ? read(folder, file) : name === "pyodide" ? read("licenses/pyodide.txt") : inReadme();
    if (!text) throw new Error(`${name} is bundled but has no licence to pass on.`);
    return [`${name} ${version} (${license})`, text];
  });
  const sections = [
    ...packages,
    ["CPython (PSF-2.0), part of Pyodide", read("licenses/cpython.txt")],
    ["Libraries compiled into Pyodide", read("licenses/pyodide-libraries.txt")],
    ["Emscripten and musl (MIT), part of Pyodide and web-tree-sitter", read("licenses/emscripten.txt")],
    ["tree-sitter-bash (MIT)", read("licenses/tree-sitter-bash.txt")],
    ["tree-sitter-bitbake (MIT)", read("grammars/LICENSE")],
  ];

  const rule = "=".repeat(80);
  const text = sections.map(([title, licence]) => `${rule}\n${title}\n${rule}\n\n${licence}\n`).join("\n");
  writeFileSync(join(root, "dist/THIRD-PARTY-NOTICES.txt"), `BitBake Lens includes the following software.\n\n${text}`);
}
