/** The names in the user's layers. Each part is read only when it is asked for, the cheap ones first. */
import { posix } from "node:path";
import { filesBelow } from "../../../analysis/texts";
import { UnreadableFile } from "../../../host/files";
import type { SourceFile } from "../../../syntax/reader";
import type { Build } from "../../../workspace/build";
import type { Workspace } from "../../../workspace/workspace";
import { namesIn, namesInCode, type FileNames } from "./file-names";

const CLASS_FOLDERS = ["classes", "classes-global", "classes-recipe"];
/** Tests name every variable, and other projects' code names none. */
const NO_LIBRARY = /\/(?:tests|oeqa|pysh|_vendor)\/[^]*$/;

const kept = new WeakMap<Build, LayerNames>();
const ofPrograms = new WeakMap<Uint8Array, FileNames>();

/** Any edit makes a new one, but only the edited file is read again. */
export function layerNames(workspace: Workspace, build: Build): LayerNames {
  let names = kept.get(build);
  if (names?.revision !== workspace.revision) kept.set(build, (names = new LayerNames(workspace, build)));
  return names;
}

/** Whether a file is configuration, of any machine or distro, and all the layers that may go with it are here. */
export function isSettingsFile(workspace: Workspace, build: Build, file: string): boolean {
  if (!/\.(?:conf|inc)$/.test(file) || workspace.pythonOff !== undefined || build.isPartial()) return false;
  if (build.configurationFiles().has(file)) return true;
  const layer = /^(.*)\/conf\/(?:machine|distro|multiconfig|fragments|include)\//.exec(file)?.[1];
  return build.configuration().layers.some((folder) => layer && workspace.tree.files.canonical(folder) === layer);
}

export function classNameOf(file: string): string {
  return posix.basename(file, ".bbclass");
}

export class LayerNames {
  readonly revision: number;
  /** The build's, and the workspace's other layers. */
  readonly layers: string[];
  private readonly remembered = new Map<unknown, unknown>();

  constructor(
    readonly workspace: Workspace,
    readonly build: Build,
  ) {
    this.revision = workspace.revision;
    const folders = [...build.configuration().layers, ...workspace.layout.layers];
    this.layers = [...new Set(folders.flatMap((folder) => workspace.tree.files.canonical(folder) ?? []))];
  }

  /** The files that this build's configuration reads, global classes included. */
  configuration(): SourceFile[] {
    return this.once("configuration", () => this.sources([...this.build.configurationFiles()]));
  }

  classes(): SourceFile[] {
    return this.once("classes", () => this.sources(this.below(CLASS_FOLDERS, /\.bbclass$/)));
  }

  /** Those of all machines, tunes and distros. */
  settings(): SourceFile[] {
    return this.once("settings", () => {
      const own = [...this.build.configurationFiles()].filter((file) => !file.endsWith(".bbclass"));
      return this.sources([...new Set([...own, ...this.below(["conf"], /\.(?:conf|inc)$/)])]);
    });
  }

  /** BitBake's Python and the layers', which run inside a build. */
  libraries(): FileNames[] {
    return this.once("libraries", () => {
      const files = this.below([`${this.workspace.layout.library}/bb`, "lib"], /\.py$/);
      return this.programs(files.filter((file) => !NO_LIBRARY.test(file.slice(file.lastIndexOf("/lib/")))));
    });
  }

  /** What reads variables from outside a build: devtool, wic, runqemu, tests, and templates. */
  tools(): FileNames[] {
    return this.once("tools", () => {
      const folders = ["lib/oeqa", "scripts", "../scripts", "wic", "files/wic"];
      return this.programs(this.below(folders, /\.(?:py|in)$|\/[\w-]+$/));
    });
  }

  /** The recipes, bbappends and includes whose text holds a word. It reads them all, so have a suspect at hand. */
  recipesWith(word: string): SourceFile[] {
    const files = this.once("recipes", () =>
      this.below(["."], /\.(?:bb|bbappend|inc)$/).filter((file) => !/\/conf\/(?:machine|distro)\//.test(file)),
    );
    const holds = (file: string): boolean => this.bytes(file)?.includes(word) ?? false;
    return this.once(`recipes with ${word}`, () => this.sources(files.filter(holds)));
  }

  /** The names in all classes and configuration files. */
  shared(): FileNames[] {
    return this.once("shared", () => [...this.classes(), ...this.settings()].map(namesIn));
  }

  /** For what depends on the layers alone. */
  once<Result>(key: unknown, work: (layers: LayerNames) => Result): Result {
    if (!this.remembered.has(key)) this.remembered.set(key, work(this));
    return this.remembered.get(key) as Result;
  }

  private below(folders: string[], wanted: RegExp): string[] {
    const starts = this.layers.flatMap((layer) => folders.map((folder) => posix.resolve(layer, folder)));
    const search = filesBelow(this.workspace, starts);
    for (let step = search.next(); ; step = search.next())
      if (step.done) return step.value.filter((file) => wanted.test(file));
  }

  private sources(files: string[]): SourceFile[] {
    return files.flatMap((file) => ifReadable(() => this.workspace.tree.files.source(file)) ?? []);
  }

  private programs(files: string[]): FileNames[] {
    return files.flatMap((file) => {
      const bytes = ifReadable(() => this.workspace.tree.files.bytes(file));
      if (!bytes) return [];
      let names = ofPrograms.get(bytes);
      if (!names) ofPrograms.set(bytes, (names = namesInCode(file, stringsOf(file, asBuffer(bytes).toString("latin1")))));
      return names;
    });
  }

  private bytes(file: string): Buffer | undefined {
    const bytes = ifReadable(() => this.workspace.tree.files.bytes(file));
    return bytes && asBuffer(bytes);
  }
}

/** Python can name a variable only on a line that has a string. */
function stringsOf(file: string, text: string): string {
  return file.endsWith(".py") ? (text.match(/^[^'"\n]*['"].*/gm)?.join("\n") ?? "") : text;
}

function asBuffer({ buffer, byteOffset, byteLength }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

function ifReadable<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof UnreadableFile) return undefined;
    throw error;
  }
}
