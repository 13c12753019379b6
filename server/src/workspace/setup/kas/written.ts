/** What kas would hand to BitBake: bblayers.conf, local.conf and the environment. None of it is put on the disk. */
import { posix } from "node:path";
import { wordsOf, type Place } from "../../../datastore/model";
import type { Environment } from "../../../evaluate/environment";
import type { Sources } from "../../../evaluate/results";
import { readSource, type SourceFile } from "../../../syntax/reader";
import type { Operator, Statement } from "../../../syntax/statements";
import { isLayer } from "../nearby";
import { enterBuild, type BuildShell } from "../shell";
import { assignmentAt, type KasFile } from "./file";
import { byCodes, type KasProject } from "./project";
import { child, entriesOf, itemsOf, textIn, type YamlNode } from "./yaml";

/** Statements, and the kas file in which they lie. */
type Part = [file: KasFile, statements: Statement[]];

const SYSTEM_PATH = "/usr/sbin:/usr/bin:/sbin:/bin";
const LET_THROUGH = ["SSTATE_DIR", "SSTATE_MIRRORS", "DL_DIR", "TMPDIR"];
const FROM_CALLER = wordsOf(`HOME SHELL TERM SSH_AUTH_SOCK GIT_PROXY_COMMAND NO_PROXY
  http_proxy https_proxy ftp_proxy no_proxy BB_NUMBER_THREADS PARALLEL_MAKE`);

/** `sources` with the two files in the build's conf/, over any that an earlier run of kas left there. */
export function withWrittenFiles(sources: Sources, project: KasProject, caller: Environment): Sources {
  const written = new Map(writtenFiles(sources, project, caller).map((file) => [file.path, file]));
  const find = (path: string): SourceFile | undefined =>
    path.endsWith(".conf") ? written.get(posix.normalize(path)) : undefined;
  return {
    ...sources,
    kind: (path) => (find(path) ? "file" : sources.kind(path)),
    source: (path) => find(path) ?? sources.source(path),
  };
}

export function writtenFiles(sources: Sources, project: KasProject, caller: Environment): SourceFile[] {
  const local = localConf(project, caller);
  const layers = layersConf(sources, project);
  // A file that gives no statement of its own is still one of the configuration's.
  const silent = [...project.read.values()].filter((file) => ![...layers, ...local].some(([other]) => other === file));
  return [
    madeOf(`${project.buildDir}/conf/bblayers.conf`, [...layers, ...silent.map((file): Part => [file, []])]),
    madeOf(`${project.buildDir}/conf/local.conf`, local),
  ];
}

/** kas starts from an empty environment, so the caller's MACHINE and DISTRO do not count. */
export function kasShell(
  sources: Sources,
  { merged, repositories, buildDir }: KasProject,
  caller: Environment,
): BuildShell {
  const script = `${textIn(child(merged, "build_system"))?.startsWith("isar") ? "isar" : "oe"}-init-build-env`;
  const core = repositories.find(({ path }) => sources.kind(`${path}/${script}`))?.path;
  const own = entriesOf(child(merged, "env"));
  const names = [...LET_THROUGH, ...own.map(([name]) => name)];
  const start = { PATH: SYSTEM_PATH, LC_ALL: "en_US.UTF-8", LANG: "en_US.UTF-8" };
  const { environment, bitbake, passthrough } = enterBuild(sources, core, buildDir, start);
  const values = [
    ...passthrough.map((list) => [list, `${environment[list] ?? ""} ${names.join(" ")}`]),
    ...own.map(([name, node]) => [name, textIn(node)]),
    ...[...names, ...FROM_CALLER].map((name) => [name, caller[name]]),
  ].filter((entry): entry is [string, string] => entry[1] !== undefined);
  return { environment: { ...environment, ...Object.fromEntries(values) }, bitbake, passthrough };
}

/** The line of each variable of `env` whose value there is the one that counts. */
export function environmentPlaces(project: KasProject, caller: Environment): Record<string, Place> {
  const given = entriesOf(child(project.merged, "env")).filter(([name]) => caller[name] === undefined);
  return Object.fromEntries(
    given.map(([name, node]) => {
      const { line } = fileOf(project, node).lines.position(node.key.start);
      return [name, { file: node.file, statement: undefined, offset: line }];
    }),
  );
}

function layersConf(sources: Sources, project: KasProject): Part[] {
  const { layers, buildDir, merged } = project;
  const list = layers.map(({ path }) => `\${TOPDIR}/${posix.relative(buildDir, path) || "."}`);
  // One statement lists them all. If a layer is missing, its line is the one to be led to.
  const reason = layers.find(({ path }) => !isLayer(sources, path))?.node ?? child(merged, "repos");
  return [
    ...headers(project, "bblayers_conf_header"),
    ownLine(project, reason, "BBLAYERS", "?=", `     ${list.join("     ")}`),
    ownLine(project, undefined, "BBPATH", "?=", "${TOPDIR}"),
    ownLine(project, undefined, "BBFILES", "??=", ""),
  ];
}

function localConf(project: KasProject, caller: Environment): Part[] {
  const { merged } = project;
  const setting = (name: string, fallback: string): Part => {
    const node = child(merged, name.toLowerCase());
    const given = caller[`KAS_${name}`];
    return node && given === undefined
      ? partOf(project, node)
      : ownLine(project, undefined, name, "??=", given ?? fallback);
  };
  const named = wordsOf(caller.KAS_TARGET);
  const targets = named.length > 0 ? named : itemsOf(child(merged, "target")).map((node) => textIn(node) ?? "");
  const multiconfigs = new Set(targets.flatMap((target) => /^(?:mc|multiconfig):([^:]*)/.exec(target)?.[1] ?? []));
  const system = child(merged, "build_system");
  return [
    ...headers(project, "local_conf_header"),
    setting("MACHINE", "qemux86-64"),
    setting("DISTRO", "nodistro"),
    ownLine(project, child(merged, "target"), "BBMULTICONFIG", "?=", [...multiconfigs].join(" ")),
    ...(textIn(system) === "isar-rootless" ? [ownLine(project, system, "ISAR_ROOTLESS", "?=", "1")] : []),
  ];
}

function headers(project: KasProject, name: string): Part[] {
  const entries = entriesOf(child(project.merged, name));
  // Keys such as 9 and 10 are numbers to YAML unless they are quoted, and kas then sorts them as numbers.
  const numbered = entries.every(([, node]) =>
    /^\d+$/.test(fileOf(project, node).text.slice(node.key.start, node.key.end)),
  );
  return entries
    .sort(([a], [b]) => (numbered ? Number(a) - Number(b) : byCodes(a, b)))
    .map(([, node]) => partOf(project, node));
}

function partOf(project: KasProject, node: YamlNode): Part {
  const file = fileOf(project, node);
  return [file, file.statementsOf.get(node) ?? []];
}

/** With no key to account for it, a line is put at the first file's `header`. */
function ownLine(
  project: KasProject,
  reason: YamlNode | undefined,
  key: string,
  operator: Operator,
  value: string,
): Part {
  const header = child(project.main.content as YamlNode, "header") as YamlNode;
  const node = reason ?? header;
  const file = fileOf(project, node);
  return [file, [assignmentAt(file, node.key, key, operator, value)]];
}

function fileOf({ read }: KasProject, { file }: YamlNode): KasFile {
  return read.get(file) as KasFile;
}

function madeOf(path: string, all: Part[]): SourceFile {
  const parts: SourceFile[] = [];
  for (const [file, statements] of all) {
    const last = parts.at(-1);
    if (last?.path === file.path) last.statements.push(...statements);
    else parts.push({ ...file, statements: [...statements] });
  }
  return { ...readSource(path, ""), statements: parts.flatMap(({ statements }) => statements), parts };
}
