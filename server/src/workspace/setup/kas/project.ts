/** Joins kas files and their includes into one configuration, and finds its repositories and layers on the disk. */
import { posix } from "node:path";
import type { Environment } from "../../../evaluate/environment";
import type { Sources } from "../../../evaluate/results";
import { UnreadableFile } from "../../../host/files";
import { ancestors, toHostPath } from "../../../host/paths";
import { decodeText } from "../../../host/text";
import { hasKasExtension } from "../../../syntax/kas-files";
import type { Span } from "../../../syntax/statements";
import { SetupError, UsageError } from "../../settings";
import type { KasFile } from "./file";
import { isTurnedOff } from "./schema";
import { child, entriesOf, itemsOf, textIn, type YamlNode } from "./yaml";

/** How kas would be called. */
export interface KasCall {
  /** Those that stand between the colons. */
  files: string[];
  workDir: string;
  buildDir: string;
}

export interface KasProject extends KasCall {
  /** All that were read, by canonical path. */
  read: Map<string, KasFile>;
  /** The first of `files`. */
  main: KasFile;
  merged: YamlNode;
  repositories: Repository[];
  /** In the order of BBLAYERS. */
  layers: { path: string; node: YamlNode }[];
}

interface Repository {
  name: string;
  path: string;
  node: YamlNode;
}

export class NotCheckedOut extends SetupError {
  /** How many repositories were found, which tells the likeliest work directory. */
  present = 0;
}

const MOST_READS = 2000;

/**
 * kas works in the folder that it is started in, which nothing records. Unless KAS_WORK_DIR says, that is taken to be
 * `root` or, where the repositories are not there, the nearest folder around the first file that has them.
 */
export function openProject(
  sources: Sources,
  files: string[],
  root: string,
  environment: Environment,
  buildDir: string | undefined,
): KasProject {
  const { KAS_WORK_DIR, KAS_BUILD_DIR } = environment;
  const around = ancestors(posix.dirname(files[0] ?? root));
  const top = repositoryRoot(sources, around[0] ?? root);
  const guesses = [root, top, ...around.slice(0, Math.max(around.indexOf(top), 0) + 2)];
  const failures: NotCheckedOut[] = [];
  for (const folder of new Set(KAS_WORK_DIR ? [posix.resolve(root, KAS_WORK_DIR)] : guesses)) {
    const workDir = sources.canonical(folder) ?? folder;
    const build = buildDir ?? (KAS_BUILD_DIR ? posix.resolve(root, KAS_BUILD_DIR) : posix.join(workDir, "build"));
    try {
      return readProject(sources, { files, workDir, buildDir: build });
    } catch (error) {
      if (!(error instanceof NotCheckedOut)) throw error;
      failures.push(error);
    }
  }
  throw failures.reduce((best, failure) => (failure.present > best.present ? failure : best));
}

/** Throws `UsageError` where kas would stop, or would have to fetch something first. */
export function readProject(sources: Sources, call: KasCall): KasProject {
  return new ProjectReader(sources, call).project();
}

class ProjectReader {
  private readonly read = new Map<string, KasFile>();
  /** By id: the repositories that includes have needed so far. */
  private readonly known = new Map<string, string>();
  /** The `repo` of each include that could not be followed in this round. */
  private waiting: YamlNode[] = [];
  private top: string;
  private reads = 0;

  constructor(
    private readonly sources: Sources,
    private readonly call: KasCall,
  ) {
    this.top = repositoryRoot(sources, posix.dirname(call.files[0] ?? ""));
  }

  project(): KasProject {
    const merged = this.mergeAll();
    const repositories = entriesOf(child(merged, "repos")).map(([id, node]) => this.repository(id, node));
    this.requireCheckedOut(repositories);
    const [main] = this.read.values();
    const layers = repositories
      .flatMap(layersOf)
      .sort((a, b) => b.priority - a.priority || byCodes(a.repository, b.repository) || byCodes(a.name, b.name));
    return { ...this.call, read: this.read, main: main as KasFile, merged, repositories, layers };
  }

  /** A file in another repository can be read only once the files so far have said where that is. */
  private mergeAll(): YamlNode {
    for (;;) {
      this.waiting = [];
      this.reads = 0;
      const merged = this.call.files.flatMap((path) => this.withIncludes(path, undefined, [])).reduce(merge);
      const [first] = this.waiting;
      if (!first) return merged;
      const ids = this.waiting.map((node) => textIn(node));
      const defined = entriesOf(child(merged, "repos")).filter(([id]) => ids.includes(id));
      if (defined.length === 0) this.fail(first, `No entry of \`repos\` is named ${textIn(first) ?? ""}.`);
      this.requireCheckedOut(defined.map(([id, node]) => this.repository(id, node)));
      for (const [id, node] of defined) this.known.set(id, this.repository(id, node).path);
    }
  }

  /** What is to be merged for one file, in order. `trail` holds the includes that led to it. */
  private withIncludes(path: string, repository: string | undefined, trail: YamlNode[]): YamlNode[] {
    const content = this.load(path, trail);
    if (path === this.call.files[0] && trail.length === 0) this.top = this.sourceDirOf(content) ?? this.top;
    const root = repository ?? this.top;
    const included = itemsOf(child(content, "header", "includes")).flatMap((include) => {
      const id = child(include, "repo");
      const name = textIn(child(include, "file") ?? include) ?? "";
      const base = id ? this.known.get(textIn(id) ?? "") : root;
      if (base === undefined) {
        this.waiting.push(id ?? include);
        return [];
      }
      const places = (id ? [base] : [base, posix.dirname(path)]).map((folder) => posix.resolve(folder, name));
      const found = places.find((place) => this.sources.kind(place) === "file");
      if (found === undefined) this.fail(include, `Cannot find the include ${name} in ${toHostPath(base)}.`);
      return this.withIncludes(found, base, [...trail, include]);
    });
    return [...included, content];
  }

  private load(path: string, trail: YamlNode[]): YamlNode {
    const from = trail.at(-1);
    const refuse = (message: string): never => {
      if (from) this.fail(from, message);
      throw new UsageError(message);
    };
    const shown = toHostPath(path);
    if (!hasKasExtension(path)) refuse(`${shown} is no kas file: its name must end in .yml, .yaml or .json.`);
    let file: KasFile | undefined;
    try {
      file = this.sources.source(path) as KasFile | undefined;
    } catch (error) {
      if (!(error instanceof UnreadableFile)) throw error;
      refuse(error.message);
    }
    if (!file) return refuse(`The kas file ${shown} does not exist. Check the path.`);
    if (!("content" in file)) return refuse(`${shown} is a link to a file whose name does not end in .yml or .yaml.`);
    const names = [...trail.map((include) => include.file), file.path];
    if (names.indexOf(file.path) < trail.length)
      refuse(`The includes go round in a circle: ${names.map((name) => posix.basename(name)).join(" -> ")}.`);
    if (++this.reads > MOST_READS) refuse(`More files are included than the limit of ${MOST_READS}.`);
    this.read.set(file.path, file);
    if ("message" in file.content) throw new SetupError(file, file.content, file.content.message);
    return file.content;
  }

  /** `kas menu` notes the repository's root. In a container that is /repo, and it notes the host's too. */
  private sourceDirOf(content: YamlNode): string | undefined {
    return ["_source_dir", "_source_dir_host"]
      .map((key) => textIn(child(content, key)))
      .find((folder) => folder !== undefined && this.sources.kind(folder) === "directory");
  }

  private repository(id: string, node: YamlNode): Repository {
    const name = textIn(child(node, "name")) ?? id;
    const path = textIn(child(node, "path")) ?? (textIn(child(node, "url")) === undefined ? this.top : name);
    return { name, node, path: posix.resolve(this.call.workDir, path) };
  }

  private requireCheckedOut(repositories: Repository[]): void {
    const absent = repositories.filter(({ path }) => this.sources.kind(path) !== "directory");
    const [first, ...others] = absent;
    if (!first) return;
    const { files, workDir } = this.call;
    const command = `kas checkout ${files.map((file) => posix.relative(workDir, file)).join(":")}`;
    const message =
      `The repository ${first.name} is not checked out at ${toHostPath(first.path)}` +
      (others.length > 0
        ? ` (nor ${others.length > 1 ? "are" : "is"} ${others.map(({ name }) => name).join(", ")})`
        : "") +
      `. Run \`${command}\` in ${toHostPath(workDir)}, or set KAS_WORK_DIR to the folder where you did.`;
    const error = new NotCheckedOut(...this.placeOf(first.node), message);
    error.present = this.known.size + repositories.length - absent.length;
    throw error;
  }

  private fail(node: YamlNode, message: string): never {
    throw new SetupError(...this.placeOf(node), message);
  }

  private placeOf({ file, key }: YamlNode): [KasFile, Span] {
    return [this.read.get(file) as KasFile, key];
  }
}

/** Only mappings merge. Anything else replaces, even an empty value. */
function merge(earlier: YamlNode, later: YamlNode): YamlNode {
  if (!(earlier.value instanceof Map && later.value instanceof Map)) return later;
  const value = new Map(earlier.value);
  for (const [key, node] of later.value) {
    const old = value.get(key);
    value.set(key, old ? merge(old, node) : node);
  }
  return { ...later, value };
}

function layersOf(
  repository: Repository,
): { repository: string; name: string; priority: number; path: string; node: YamlNode }[] {
  const listed = child(repository.node, "layers");
  const entries: [string, YamlNode][] = listed ? entriesOf(listed) : [["", repository.node]];
  return entries
    .filter(([, node]) => !isTurnedOff(node))
    .map(([name, node]) => ({
      repository: repository.name,
      name,
      priority: Number(child(node, "prio")?.value ?? 0),
      path: posix.resolve(repository.path, name),
      node,
    }));
}

/** As Python sorts: capitals first. */
export function byCodes(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}

/** The top of the checkout that holds a folder, or for a submodule that of its parent. Without one, the folder. */
function repositoryRoot(sources: Sources, folder: string): string {
  const [own, parent] = ancestors(sources.canonical(folder) ?? folder).filter((above) =>
    [".git", ".hg"].some((name) => sources.kind(posix.join(above, name))),
  );
  const pointer = own === undefined ? undefined : sources.bytes(posix.join(own, ".git"));
  const isSubmodule = pointer !== undefined && decodeText(pointer).text.includes("/modules/");
  return (isSubmodule ? parent : undefined) ?? own ?? folder;
}
