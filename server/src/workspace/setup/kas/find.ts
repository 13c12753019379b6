/** Finds the kas files of a workspace, and decides whether one of them is to be the build without being asked for. */
import { posix } from "node:path";
import type { Environment } from "../../../evaluate/environment";
import type { Sources } from "../../../evaluate/results";
import { ancestors } from "../../../host/paths";
import { looksLikeKas } from "../../../syntax/kas-files";
import type { SourceFile } from "../../../syntax/reader";
import { UsageError } from "../../settings";
import { isBitbake, isBuild, isLayer, NEVER_ENTERED, readText } from "../nearby";
import { openProject, type KasProject } from "./project";
import { writtenFiles } from "./written";
import { child, textIn } from "./yaml";

export interface KasCandidate {
  file: string;
  /** Or why it cannot be used. */
  project: KasProject | UsageError;
  /** It has a core layer, and no other file builds on it. */
  whole: boolean;
}

/** What `kas menu` writes, and kas reads when no file is named. */
const MENU_FILE = ".config.yaml";
const MOST_DEPTH = 3;
const MOST_FOLDERS = 400;
const MOST_FILES = 300;
/** The parts of a layer in which nobody keeps kas files. */
const LAYER_PARTS = /^(?:classes(?:-\w+)?|lib|files|licenses|dynamic-layers|site|wic)$/;

/**
 * The project to use where no setting names one. A build directory goes first, unless kas wrote it and it is plain from
 * which file. `passedOver` says why the likeliest file is not used.
 */
export function chooseKas(
  sources: Sources,
  root: string,
  environment: Environment,
  build: string | undefined,
): { project?: KasProject; passedOver?: string } {
  if (build !== undefined && !readText(sources, `${build}/conf/bblayers.conf`).endsWith('\nBBFILES ??= ""\n'))
    return {};
  const candidates = kasCandidates(sources, root, environment);
  const projects = candidates.flatMap(({ project }) => (project instanceof UsageError ? [] : [project]));
  const whole = projects.filter((project) => candidates.some((other) => other.project === project && other.whole));
  if (build === undefined) {
    const failure = candidates.map(({ project }) => project).find((project) => project instanceof UsageError);
    return whole[0] ? { project: whole[0] } : { passedOver: failure?.message };
  }
  const own = projects.filter(({ buildDir }) => sources.canonical(buildDir) === sources.canonical(build));
  const only = candidates.every(({ file }) => whole[0]?.read.has(sources.canonical(file) ?? file));
  const wrote = (project: KasProject): boolean =>
    writtenFiles(sources, project, environment).every((file) => gist(file) === gist(sources.source(file.path)));
  return { project: own.find(wrote) ?? own.find((project) => project === whole[0] && (only || isMenu(project))) };
}

/** The likeliest first. */
export function kasCandidates(sources: Sources, root: string, environment: Environment): KasCandidate[] {
  const opened = kasFilesNear(sources, root, environment).map((file) => {
    try {
      return { file, project: openProject(sources, [file], root, environment, undefined) };
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      return { file, project: error };
    }
  });
  const included = new Set(
    opened.flatMap(({ project }) => (project instanceof UsageError ? [] : [...project.read.keys()].slice(1))),
  );
  const has = ({ layers }: KasProject, file: string): boolean =>
    layers.some(({ path }) => sources.kind(`${path}/${file}`));
  const rank = ({ project, whole }: KasCandidate): number => {
    if (project instanceof UsageError) return 4;
    const machine = textIn(child(project.merged, "machine"));
    if (!whole) return 5;
    return isMenu(project) ? 0 : machine === undefined ? 3 : has(project, `conf/machine/${machine}.conf`) ? 1 : 2;
  };
  return opened
    .map(({ file, project }) => {
      if (project instanceof UsageError) return { file, project, whole: false };
      // A debug.yml that includes a board's file does not make that one a mere part.
      const part =
        included.has(project.main.path) &&
        !has(project, `conf/machine/${textIn(child(project.merged, "machine")) ?? ""}.conf`);
      return { file, project, whole: !part && has(project, "conf/bitbake.conf") };
    })
    .sort((a, b) => rank(a) - rank(b));
}

/** Nearest first. Only their text is looked at. */
function kasFilesNear(sources: Sources, root: string, { KAS_WORK_DIR }: Environment): string[] {
  const found = [posix.resolve(root, KAS_WORK_DIR ?? "", MENU_FILE)].filter((file) => sources.kind(file) === "file");
  const start = ancestors(root).find((folder) => isLayer(sources, folder)) ?? root;
  const queue = [{ folder: start, depth: 0 }];
  for (const { folder, depth } of queue) {
    for (const name of sources.list(folder) ?? []) {
      const path = posix.join(folder, name);
      if (/\.ya?ml$/.test(name)) {
        const wanted = found.length < MOST_FILES && !found.includes(path) && !/\.lock\.\w+$/.test(name);
        if (wanted && looksLikeKas(readText(sources, path))) found.push(path);
      } else if (depth < MOST_DEPTH && queue.length < MOST_FOLDERS && mayHoldKas(sources, path, name)) {
        queue.push({ folder: path, depth: depth + 1 });
      }
    }
  }
  return found;
}

function mayHoldKas(sources: Sources, path: string, name: string): boolean {
  if (NEVER_ENTERED.test(name) || LAYER_PARTS.test(name) || sources.kind(path) !== "directory") return false;
  return !isBuild(sources, path) && !isBitbake(sources, path) && !sources.kind(`${path}/oe-init-build-env`);
}

function isMenu({ main }: KasProject): boolean {
  return posix.basename(main.path) === MENU_FILE;
}

/** What a file's statements say, wherever they stand. */
function gist(file: SourceFile | undefined): string {
  return JSON.stringify(
    file?.statements ?? [],
    ["kind", "key", "flag", "operator", "value", "argument", "text"].sort(),
  );
}
