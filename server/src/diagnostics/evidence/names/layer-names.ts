/** The names in the user's layers. Each part is read only when it is asked for, the cheap ones first. */
import { posix } from "node:path";
import { filesBelow } from "../../../analysis/texts";
import type { SourceFile } from "../../../syntax/reader";
import type { Build } from "../../../workspace/build";
import { filesMentioning } from "../../../workspace/mentions";
import type { Workspace } from "../../../workspace/workspace";
import type { FileNames } from "./file-names";
import { ifReadable, Shelf, sourcesOf } from "./shelf";

const CLASS_FOLDERS = ["classes", "classes-global", "classes-recipe"];
/** Tests name every variable, and other projects' code names none. */
const NO_LIBRARY = /\/(?:tests|oeqa|pysh|_vendor)\/[^]*$/;

const MOST_REMEMBERED = 20_000;

const kept = new WeakMap<Build, { names: LayerNames; revision: number; state: unknown[] }>();

/** It holds nothing of recipes, so typing in one keeps it. */
export function layerNames(workspace: Workspace, build: Build): LayerNames {
  const { revision, tree, layout } = workspace;
  const before = kept.get(build);
  if (before?.revision === revision) return before.names;
  const configured = build.configurationFiles();
  const open = tree
    .openFiles()
    .filter((file) => configured.has(file) || file.includes("/conf/") || !isRecipeFile(file));
  const texts = open.map((file) => ifReadable(() => tree.unrecorded.source(file)));
  const state = [tree.diskRevision, layout, build.configuration(), ...texts];
  const same = before?.state.length === state.length && before.state.every((part, index) => part === state[index]);
  const names = same ? before.names : new LayerNames(workspace, build);
  kept.set(build, { names, revision, state });
  return names;
}

function isRecipeFile(file: string): boolean {
  return /\.(?:bb|bbappend|inc)$/.test(file) && !/\/conf\/(?:machine|distro)\//.test(file);
}

/** Whether the core layer and Python are here, so that the layers tell which names are in common use. */
export function hasCore(workspace: Workspace, build: Build): boolean {
  return workspace.pythonOff === undefined && !build.lacksListedLayers();
}

/** Whether a file is configuration, of any machine or distro, and there are layers to hold it against. */
export function isSettingsFile(workspace: Workspace, build: Build, file: string): boolean {
  if (!/\.(?:conf|inc)$/.test(file) || !hasCore(workspace, build)) return false;
  if (build.configurationFiles().has(file)) return true;
  const layer = /^(.*)\/conf\/(?:machine|distro|multiconfig|fragments|include)\//.exec(file)?.[1];
  return build.configuration().layers.some((folder) => layer && workspace.tree.files.canonical(folder) === layer);
}

/** The same, or a class of one of those layers. */
export function isSharedFile(workspace: Workspace, build: Build, file: string): boolean {
  if (!file.endsWith(".bbclass")) return isSettingsFile(workspace, build, file);
  return hasCore(workspace, build) && layerNames(workspace, build).classes().files.includes(file);
}

export function classNameOf(file: string): string {
  return posix.basename(file, ".bbclass");
}

export class LayerNames {
  /** The build's, and the workspace's other layers. */
  readonly layers: string[];
  private readonly remembered = new Map<unknown, unknown>();

  constructor(
    readonly workspace: Workspace,
    readonly build: Build,
  ) {
    const folders = [...build.configuration().layers, ...workspace.layout.layers];
    this.layers = [...new Set(folders.flatMap((folder) => workspace.tree.files.canonical(folder) ?? []))];
  }

  /** The files that this build's configuration reads, global classes included. */
  configuration(): SourceFile[] {
    return this.once("configuration", () => this.sources([...this.build.configurationFiles()]));
  }

  classes(): Shelf {
    return this.shelf("classes", () => this.below(CLASS_FOLDERS, /\.bbclass$/));
  }

  /** By name. Several layers may have a class of one name. */
  classFiles(): Map<string, string[]> {
    return this.once("class files", () => {
      const files = new Map<string, string[]>();
      for (const file of this.classes().files)
        files.set(classNameOf(file), [...(files.get(classNameOf(file)) ?? []), file]);
      return files;
    });
  }

  /** Those of all machines, tunes and distros. */
  settings(): Shelf {
    return this.shelf("settings", () => {
      const own = [...this.build.configurationFiles()].filter((file) => !file.endsWith(".bbclass"));
      return [...new Set([...own, ...this.below(["conf"], /\.(?:conf|inc)$/)])];
    });
  }

  /** BitBake's Python and the layers', which run inside a build. */
  libraries(): Shelf {
    return this.shelf("libraries", () => {
      const files = this.below([`${this.workspace.layout.library}/bb`, "lib"], /\.py$/);
      return files.filter((file) => !NO_LIBRARY.test(file.slice(file.lastIndexOf("/lib/"))));
    });
  }

  /** What reads variables from outside a build: devtool, wic, runqemu, tests, and templates. */
  tools(): Shelf {
    const folders = ["lib/oeqa", "scripts", "../scripts", "wic", "files/wic"];
    return this.shelf("tools", () => this.below(folders, /\.(?:py|in)$|\/[\w-]+$/));
  }

  /** The recipes, bbappends and includes whose text holds a word. Have a suspect at hand, and do not keep the answer. */
  recipesWith(word: string): SourceFile[] {
    return this.sources(filesMentioning(this.workspace, word).filter(isRecipeFile));
  }

  /** The classes and configuration files that may read or set a name. */
  shared(name: string): FileNames[] {
    return [...this.classes().names(name), ...this.settings().names(name)];
  }

  /** Whether one of those, or a library, passes the test. */
  someCode(name: string, test: (names: FileNames) => boolean): boolean {
    return this.classes().some(name, test) || this.settings().some(name, test) || this.libraries().some(name, test);
  }

  sources(files: readonly string[]): SourceFile[] {
    return sourcesOf(this.workspace, files);
  }

  /** For what depends on the layers' classes, configuration and programs alone. */
  once<Result>(key: unknown, work: (layers: LayerNames) => Result): Result {
    if (this.remembered.size > MOST_REMEMBERED) this.remembered.clear();
    if (!this.remembered.has(key)) this.remembered.set(key, work(this));
    return this.remembered.get(key) as Result;
  }

  private shelf(key: string, files: () => string[]): Shelf {
    return this.once(key, () => new Shelf(this.workspace, files()));
  }

  private below(folders: string[], wanted: RegExp): string[] {
    const starts = this.layers.flatMap((layer) => folders.map((folder) => posix.resolve(layer, folder)));
    const search = filesBelow(this.workspace, starts);
    for (let step = search.next(); ; step = search.next())
      if (step.done) return step.value.filter((file) => wanted.test(file));
  }
}
