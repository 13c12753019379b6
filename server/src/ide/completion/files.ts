/** Suggestions that come from the disk: classes, include paths and `file://` entries. */
import { posix } from "node:path";
import type { Suggestion } from "./completion";
import type { Site } from "./site";
import { classFolders, filesPath, includePath, searchPath } from "../../analysis/file-search";
import { expanded, type Scene } from "../../analysis/evaluation-facts";

/** In the order of BitBake's search, so that each name is shown with the layer that wins. */
export function classes(scene: Scene, scopes: string[]): Suggestion[] {
  const { files } = scene.workspace.world;
  return classFolders(scene, scopes).flatMap((folder) =>
    searchPath(scene).flatMap((layer) =>
      (files.list(`${layer}/${folder}`) ?? [])
        .filter((name) => name.endsWith(".bbclass"))
        .map((name) => ({ label: posix.basename(name, ".bbclass"), kind: "class", detail: posix.basename(layer) })),
    ),
  );
}

export function includePaths(scene: Scene, { typed }: Site): Suggestion[] {
  const [own, ...layers] = includePath(scene);
  const wanted = ({ label, kind }: Suggestion): boolean => kind === "folder" || /\.(?:inc|conf|bb)$/.test(label);
  const itself = typed.includes("/") ? undefined : posix.basename(scene.source.path);
  const beside = entries(scene, own ?? "/", typed).filter(({ label }) => label !== itself);
  // A build directory is on BBPATH too, but only its conf/ holds metadata.
  const top = scene.workspace.layout.buildDir;
  const elsewhere = layers.flatMap((layer) =>
    entries(scene, layer, typed)
      .filter(({ label }) => layer !== top || typed.includes("/") || label === "conf/")
      .map((entry) => ({ ...entry, detail: posix.basename(layer) })),
  );
  return [...beside.map((entry) => ({ ...entry, rank: entry.kind === "file" ? 0 : 2 })), ...elsewhere].filter(wanted);
}

export function localPaths(scene: Scene, { typed }: Site): Suggestion[] {
  return filesPath(scene).flatMap((folder) => entries(scene, folder, typed));
}

/** The names of the files in each layer's conf/machine or conf/distro. */
export function configurations(scene: Scene, folder: string): Suggestion[] {
  return searchPath(scene).flatMap((layer) =>
    (scene.workspace.world.files.list(`${layer}/conf/${folder}`) ?? [])
      .filter((name) => name.endsWith(".conf"))
      .map((name) => ({ label: posix.basename(name, ".conf"), kind: "value", detail: folder })),
  );
}

function entries({ workspace, store }: Scene, base: string, typed: string): Suggestion[] {
  const { files } = workspace.world;
  const folder = posix.resolve(base, expanded(store, typed.slice(0, typed.lastIndexOf("/") + 1)));
  return (files.list(folder) ?? [])
    .filter((name) => !name.startsWith("."))
    .map((name) =>
      files.kind(`${folder}/${name}`) === "directory"
        ? { label: `${name}/`, kind: "folder" }
        : { label: name, kind: "file" },
    );
}
