/** Looks through the files of all layers. They are not kept parsed, and other requests are let in meanwhile. */
import { posix } from "node:path";
import { UnreadableFile } from "../host/files";
import { decodeText } from "../host/text";
import { readSource, type SourceFile } from "../syntax/reader";
import type { Workspace } from "../workspace/workspace";

/** Work that pauses. */
export type Search<Result> = Generator<void, Result>;

export interface Text {
  /** Canonical. */
  file: string;
  text: string;
}

const SLICE_MS = 4;
const NEVER_ENTERED = /^(?:\.|node_modules$|__pycache__$)/;
/** Other programs' .conf files lie among a recipe's sources. */
const METADATA = /\.(?:bb|bbappend|bbclass|inc)$|\/conf\/.*\.conf$/;

export function isMetadata(file: string): boolean {
  return METADATA.test(file);
}

/** The files of the build's layers, of the workspace's other layers and of the configuration, that `wanted` admits. */
export function* layerTexts(workspace: Workspace, wanted = isMetadata): Search<Text[]> {
  const build = workspace.build();
  const { layout, tree } = workspace;
  const folders = [...build.configuration().layers, ...layout.layers, `${layout.buildDir}/conf`];
  const { recipes, appends } = build.recipeFiles();
  yield;
  const known = [...build.configurationFiles(), ...tree.openFiles().filter(wanted), ...recipes, ...appends];
  return yield* textsOf(workspace, [...(yield* filesBelow(workspace, folders)).filter(wanted), ...known]);
}

export function* filesBelow({ tree: { files } }: Workspace, folders: readonly string[]): Search<string[]> {
  const found: string[] = [];
  const queue = new Set(folders.flatMap((folder) => files.canonical(folder) ?? []));
  yield* inSlices(queue, (folder) => {
    // A build directory may lie inside a layer.
    if (files.kind(`${folder}/conf/bblayers.conf`) && !files.kind(`${folder}/conf/layer.conf`)) return;
    for (const name of files.list(folder) ?? []) {
      const path = posix.join(folder, name);
      if (files.kind(path) === "file") found.push(path);
      // A link may lead anywhere, even to the root of the disk.
      else if (!NEVER_ENTERED.test(name) && files.canonical(path) === path) queue.add(path);
    }
  });
  return found;
}

export function* textsOf(workspace: Workspace, paths: readonly string[]): Search<Text[]> {
  const found = new Map<string, Text>();
  yield* inSlices(paths, (path) => {
    const file = workspace.tree.identify(path);
    if (!found.has(file)) found.set(file, { file, text: textOf(workspace, file) });
  });
  return [...found.values()];
}

/** From its buffer if it is open; "" if it cannot be read. */
export function textOf({ tree }: Workspace, file: string): string {
  try {
    const bytes = tree.files.bytes(file);
    return bytes ? decodeText(bytes).text : "";
  } catch (error) {
    if (error instanceof UnreadableFile) return "";
    throw error;
  }
}

export function parsed({ tree }: Workspace, { file, text }: Text): SourceFile {
  return tree.parsedSource(file) ?? readSource(file, text);
}

/** Visits each item, and pauses every few milliseconds. */
export function* inSlices<Item>(items: Iterable<Item>, visit: (item: Item) => void): Search<void> {
  let until = performance.now() + SLICE_MS;
  for (const item of items) {
    visit(item);
    if (performance.now() < until) continue;
    yield;
    until = performance.now() + SLICE_MS;
  }
}

/** A pattern that matches just this text. */
export function escaped(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
}
