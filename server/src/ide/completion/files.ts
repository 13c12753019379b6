/** Suggestions that come from the disk: classes, include paths and `file://` entries. */
import { posix } from "node:path";
import { expanded } from "../../analysis/evaluation-facts";
import { classFolders, configurationNames, filesPath, includePath, searchPath } from "../../analysis/file-search";
import type { EvaluatedFile } from "../../workspace/evaluation";
import type { Site } from "./site";
import type { Suggestion } from "./suggestion";

/** In the order of BitBake's search, so that each name is shown with the layer that wins. */
export function classes(evaluated: EvaluatedFile, scopes: string[]): Suggestion[] {
  const { files } = evaluated.workspace.tree;
  return classFolders(evaluated, scopes).flatMap((folder) =>
    searchPath(evaluated).flatMap((layer) =>
      (files.list(`${layer}/${folder}`) ?? [])
        .filter((name) => name.endsWith(".bbclass"))
        .map((name) => ({ label: posix.basename(name, ".bbclass"), kind: "class", detail: posix.basename(layer) })),
    ),
  );
}

export function includePaths(evaluated: EvaluatedFile, { typed }: Site): Suggestion[] {
  const [own, ...layers] = includePath(evaluated);
  const wanted = ({ label, kind }: Suggestion): boolean => kind === "folder" || /\.(?:inc|conf|bb)$/.test(label);
  const itself = typed.includes("/") ? undefined : posix.basename(evaluated.source.path);
  const beside = entries(evaluated, own ?? "/", typed).filter(({ label }) => label !== itself);
  // A build directory is on BBPATH too, but only its conf/ holds metadata.
  const top = evaluated.workspace.layout.buildDir;
  const elsewhere = layers.flatMap((layer) =>
    entries(evaluated, layer, typed)
      .filter(({ label }) => layer !== top || typed.includes("/") || label === "conf/")
      .map((entry) => ({ ...entry, detail: posix.basename(layer) })),
  );
  return [...beside.map((entry) => ({ ...entry, rank: entry.kind === "file" ? 0 : 2 })), ...elsewhere].filter(wanted);
}

export function localPaths(evaluated: EvaluatedFile, { typed }: Site): Suggestion[] {
  return filesPath(evaluated).flatMap((folder) => entries(evaluated, folder, typed));
}

export function configurations(evaluated: EvaluatedFile, folder: string): Suggestion[] {
  return configurationNames(evaluated, folder).map((label) => ({ label, kind: "value", detail: folder }));
}

function entries({ workspace, store }: EvaluatedFile, base: string, typed: string): Suggestion[] {
  const { files } = workspace.tree;
  const folder = posix.resolve(base, expanded(store, typed.slice(0, typed.lastIndexOf("/") + 1)));
  return (files.list(folder) ?? [])
    .filter((name) => !name.startsWith("."))
    .map((name) =>
      files.kind(`${folder}/${name}`) === "directory"
        ? { label: `${name}/`, kind: "folder" }
        : { label: name, kind: "file" },
    );
}
