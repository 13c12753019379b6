/** The Python libraries of BitBake and of the layers, and where a dotted name is defined in them. */
import { posix } from "node:path";
import { Lines } from "../syntax/lines";
import type { Evaluation } from "../workspace/evaluation";
import { expanded, inclusionsOf } from "./evaluation-facts";
import { searchPath } from "./file-search";
import type { Location } from "./locations";
import { textOf } from "./texts";

/** How many `from ... import` a name is followed through. */
const MOST_IMPORTS = 4;

/** For a name such as `oe.utils.conditional`. */
export function libraryDefinition(evaluated: Evaluation, dotted: string, imports = 0): Location | undefined {
  const parts = dotted
    .replace(/^(?:d|e\.data|localdata)\.(?=\w+$)/, "bb.data_smart.DataSmart.")
    .replace(/^bb\.fetch\./, (old) => (moduleFile(evaluated, ["bb", "fetch"]) ? old : "bb.fetch2."))
    .split(".");
  for (let length = parts.length - 1; length > 0; length--) {
    const file = moduleFile(evaluated, parts.slice(0, length));
    if (file === undefined) continue;
    const text = textOf(evaluated.workspace, file);
    const [name = "", ...members] = parts.slice(length);
    const found = definitionIn(file, text, name, members[0]);
    if (found || imports === MOST_IMPORTS) return found;
    const from = new RegExp(`^from ([\\w.]+) import .*\\b${name}\\b`, "m").exec(text)?.[1];
    if (from === undefined) return undefined;
    const holder = parts.slice(0, file.endsWith("/__init__.py") ? length : length - 1).join(".");
    const module = from.startsWith(".") ? holder + from.replace(/^\.$/, "") : from;
    return libraryDefinition(evaluated, [module, name, ...members].join("."), imports + 1);
  }
  return undefined;
}

/** BitBake's own comes first. Releases without `addpylib` look in each layer's lib/. */
export function libraryFolders(evaluated: Evaluation): string[] {
  const { workspace, store } = evaluated;
  const added = inclusionsOf(evaluated)
    .filter(({ file }) => file.endsWith("/conf/layer.conf"))
    .flatMap(({ file }) =>
      workspace.source(file).statements.flatMap((statement) => {
        if (statement.kind !== "directive" || statement.keyword !== "addpylib") return [];
        const layer = posix.dirname(posix.dirname(file));
        return expanded(store, statement.words[0]?.text.replaceAll("${LAYERDIR}", () => layer) ?? "");
      }),
    );
  const folders = [workspace.layout.library, ...added, ...searchPath(evaluated).map((folder) => `${folder}/lib`)];
  return [...new Set(folders.flatMap((folder) => workspace.tree.files.canonical(folder) ?? []))];
}

export function moduleFile(evaluated: Evaluation, parts: string[]): string | undefined {
  const { files } = evaluated.workspace.tree;
  const path = libraryFolders(evaluated)
    .map((folder) => posix.join(folder, ...parts))
    .flatMap((stem) => [`${stem}.py`, `${stem}/__init__.py`])
    .find((candidate) => files.kind(candidate) === "file");
  return path && files.canonical(path);
}

function definitionIn(file: string, text: string, name: string, member: string | undefined): Location | undefined {
  const find = (indent: string, word: string, from: number): number | undefined => {
    const pattern = new RegExp(
      `^${indent}(?:(?:async )?def +(?=${word}\\b)|class +(?=${word}\\b)|(?=${word} *=))`,
      "gm",
    );
    pattern.lastIndex = from;
    const match = pattern.exec(text);
    return match ? match.index + match[0].length : undefined;
  };
  const outer = find("", name, 0);
  const [start, word] = member === undefined ? [outer, name] : [outer && find("[ \\t]+", member, outer), member];
  if (start === undefined) return undefined;
  const lines = new Lines(text);
  return { file, range: { start: lines.position(start), end: lines.position(start + word.length) } };
}
