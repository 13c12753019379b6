/** Looks around a folder for build directories, layers and BitBake, without walking into a build's output. */
import { posix } from "node:path";
import type { Sources } from "../../evaluate/results";
import { UnreadableFile } from "../../host/files";
import { ancestors } from "../../host/paths";
import { decodeText } from "../../host/text";

export interface NearbyFolders {
  /** Best first. */
  builds: string[];
  layers: string[];
  /** Folders that hold `lib/bb`. */
  bitbakes: string[];
}

const MOST_DEPTH = 4;
const MOST_FOLDERS = 5000;
/** How far above the folder a build or BitBake may stand. */
const MOST_HEIGHT = 4;
export const NEVER_ENTERED = /^(?:\.|tmp(?:$|-)|downloads$|sstate-cache$|cache$|node_modules$|buildhistory$|recipes-)/;

export function findNearby(files: Sources, root: string): NearbyFolders {
  const found: NearbyFolders = { builds: [], layers: [], bitbakes: [] };
  const queue = [{ folder: root, depth: 0 }];
  const seen = new Set<string>();
  for (const { folder, depth } of queue) {
    const canonical = files.canonical(folder);
    if (canonical === undefined || seen.has(canonical) || seen.add(canonical).size > MOST_FOLDERS) continue;
    if (isBitbake(files, folder)) {
      found.bitbakes.push(folder);
      continue;
    }
    const [build, layer] = [isBuild(files, folder), isLayer(files, folder)];
    if (build) found.builds.push(folder);
    if (layer) found.layers.push(folder);
    for (const name of depth < MOST_DEPTH ? (files.list(folder) ?? []) : []) {
      const path = posix.join(folder, name);
      // A layer holds other layers, or a build, only at its top.
      const wanted = !NEVER_ENTERED.test(name) && files.kind(path) === "directory";
      if (wanted && (!layer || isLayer(files, path) || isBuild(files, path)))
        queue.push({ folder: path, depth: depth + 1 });
    }
  }
  if (found.layers.length === 0)
    found.layers.push(
      ...ancestors(root)
        .filter((folder) => isLayer(files, folder))
        .slice(0, 1),
    );
  if (found.builds.length === 0) found.builds.push(...buildsAround(files, root, found.layers));
  found.builds.sort((a, b) => Number(posix.basename(b) === "build") - Number(posix.basename(a) === "build"));
  return found;
}

export function isBuild(files: Sources, folder: string): boolean {
  return files.kind(`${folder}/conf/bblayers.conf`) === "file";
}

export function isLayer(files: Sources, folder: string): boolean {
  return files.kind(`${folder}/conf/layer.conf`) === "file";
}

export function isBitbake(files: Sources, folder: string): boolean {
  return files.kind(`${folder}/lib/bb/data_smart.py`) === "file";
}

/** "" for a file that is absent or cannot be read. */
export function readText(files: Sources, path: string): string {
  try {
    const bytes = files.bytes(path);
    return bytes ? decodeText(bytes).text : "";
  } catch (error) {
    if (error instanceof UnreadableFile) return "";
    throw error;
  }
}

/** The build that the folder lies in, or else the nearest ones that name one of its layers. */
function buildsAround(files: Sources, root: string, layers: string[]): string[] {
  const names = layers.map((layer) => `/${posix.basename(layer)}`);
  const usesLayer = (build: string): boolean => {
    const words = files.source(`${build}/conf/bblayers.conf`)?.text.split(/[\s"'\\]+/) ?? [];
    return words.some((word) => names.some((name) => word.replace(/\/$/, "").endsWith(name)));
  };
  const enclosing = ancestors(root).find((folder) => isBuild(files, folder));
  if (enclosing !== undefined) return [enclosing];
  if (names.length === 0) return [];
  for (const folder of ancestors(layers[0] ?? root).slice(1, MOST_HEIGHT + 1)) {
    const beside = (files.list(folder) ?? [])
      .filter((name) => name.includes("build"))
      .map((name) => posix.join(folder, name))
      .flatMap((path) => [path, ...setupBuilds(files, path)]);
    const builds = beside.filter((build) => isBuild(files, build) && usesLayer(build));
    if (builds.length > 0) return builds;
  }
  return [];
}

/** bitbake-setup keeps its set-ups side by side, with one site.conf for all. */
function setupBuilds(files: Sources, top: string): string[] {
  return files.kind(`${top}/site.conf`) ? (files.list(top) ?? []).map((name) => `${top}/${name}/build`) : [];
}

/** The BitBake that belongs to these folders: beside one of them, or beside a folder above it. */
export function bitbakeNear(files: Sources, folders: readonly string[]): string | undefined {
  for (let height = 1; height < MOST_HEIGHT; height++) {
    for (const folder of folders) {
      const above = ancestors(posix.resolve(folder))[height];
      const places = above === undefined ? [] : ["", "poky/", "layers/", "sources/", "sources/poky/", "layers/poky/"];
      const found = places
        .map((place) => posix.join(above ?? "", `${place}bitbake`))
        .find((path) => isBitbake(files, path));
      if (found !== undefined) return found;
    }
  }
  return undefined;
}
