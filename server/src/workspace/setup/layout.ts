/** Decides what a workspace is evaluated with: which build, which layers, which BitBake. It runs no Python. */
import { posix } from "node:path";
import { DEFAULT_VERSION, dialectOf, type Dialect } from "../../datastore/dialect";
import { listLayers } from "../../evaluate/configuration";
import type { Environment } from "../../evaluate/environment";
import type { Sources } from "../../evaluate/results";
import { distPath } from "../../host/assets";
import { fromHostPath } from "../../host/paths";
import type { FileTree } from "../file-tree";
import { UsageError, type Settings } from "../settings";
import { chooseKas } from "./kas/find";
import { openProject, type KasCall, type KasProject } from "./kas/project";
import { kasShell, withWrittenFiles } from "./kas/written";
import { bitbakeNear, isBuild, isLayer, findNearby, readText, type NearbyFolders } from "./nearby";
import { bitbakeSetupShell } from "./shell";

export interface Layout {
  /** `made-up`: there is no build directory, so a configuration is made in memory from the layers found. */
  kind: "build" | "made-up";
  buildDir: string;
  /** Every build directory found, for the user to choose from. */
  builds: string[];
  /** The layers of a made-up configuration, and the fallback where BBLAYERS needs Python that is off. */
  layers: string[];
  /** Set when no layer has a bitbake.conf, so that our minimal one stands in. */
  builtinBase: string | undefined;
  /** The folder that holds the workspace's `lib/bb`. Without one, our small `bb` stands in. */
  bitbake: string | undefined;
  library: string;
  dialect: Dialect;
  mounts: [from: string, to: string][];
  presets: Record<string, string>;
  /** Set where kas files give the build's conf/, which then need not exist. */
  kas: KasCall | undefined;
  /** Why kas files that were found are not used. */
  passedOver: string | undefined;
  /** Set where the tool that made the build gives BitBake another one than ours. */
  environment: Environment | undefined;
}

/** `kasSoFar` are the kas files that were found before. They stay the build, even while an edit breaks them. */
export function findLayout(
  tree: FileTree,
  onDisk: Sources,
  root: string,
  settings: Settings,
  kasSoFar?: string[],
): Layout {
  const given = Object.entries(settings.pathMappings).map(([from, to]): [string, string] => [
    posix.resolve("/", from),
    to,
  ]);
  tree.setMounts(given);
  tree.setPlannedFolder(undefined);
  const found = findNearby(onDisk, root);
  const { chosen, project, passedOver } = chooseBuild(onDisk, root, found.builds, settings, kasSoFar);
  if (project) tree.setPlannedFolder(`${project.buildDir}/conf`);
  const files = project ? withWrittenFiles(onDisk, project, settings.environment) : onDisk;
  const shell = project
    ? kasShell(files, project, settings.environment)
    : chosen === undefined
      ? undefined
      : bitbakeSetupShell(files, chosen, settings.environment);

  const listed = chosen === undefined ? [] : listLayers(chosen, shell?.environment ?? settings.environment, files);
  const literal = listed.filter((layer) => layer.startsWith("/") && !layer.includes("${"));
  // kas says where each layer is, so one that is not there is not looked for elsewhere.
  const missing = project ? [] : literal.filter((layer) => !isLayer(files, layer));
  const nearby = missing.length > 0 && chosen !== undefined ? findNearby(files, posix.dirname(chosen)).layers : [];
  const mounts = [...given, ...inferMounts(files, missing, [...found.layers, ...nearby])];
  tree.setMounts(mounts);

  const complete = chosen !== undefined && literal.length === listed.length;
  const layers = complete
    ? literal
    : usableLayers(
        files,
        found.layers.length > 0 || chosen === undefined ? found : findNearby(files, posix.dirname(chosen)),
      );
  const core = [...literal, ...layers].find((layer) => files.kind(`${layer}/conf/bitbake.conf`));
  const hasCore =
    core !== undefined ||
    (chosen !== undefined && (!complete || files.kind(`${chosen}/conf/bitbake.conf`) !== undefined));
  const near = [core, chosen].flatMap((folder) =>
    folder === undefined ? [] : [folder, files.canonical(folder) ?? folder],
  );
  const bitbake = hasCore
    ? (shell?.bitbake ?? bitbakeNear(files, near.slice(0, 2)) ?? bitbakeNear(files, near) ?? found.bitbakes[0])
    : undefined;
  const standIn = fromHostPath(distPath("assets", "stand-in"));
  return {
    kind: chosen === undefined ? "made-up" : "build",
    buildDir: chosen ?? posix.join(root, "build"),
    builds: [...new Set([...found.builds, ...(chosen === undefined || project ? [] : [chosen])])],
    layers,
    builtinBase: hasCore ? undefined : `${standIn}/meta`,
    bitbake,
    library: `${bitbake ?? standIn}/lib`,
    dialect: bitbake === undefined ? dialectOf(DEFAULT_VERSION) : detectDialect(files, `${bitbake}/lib/bb`),
    mounts,
    presets: chosen === undefined ? madeUpPresets(files, layers) : {},
    kas: project && { files: project.files, workDir: project.workDir, buildDir: project.buildDir },
    passedOver,
    environment: shell?.environment,
  };
}

/** The folder that is to be TOPDIR, and the kas project that stands for its conf/, if one does. */
function chooseBuild(
  files: Sources,
  root: string,
  builds: string[],
  { buildDir, kasFiles, environment }: Settings,
  kasSoFar: string[] | undefined,
): { chosen: string | undefined; project?: KasProject; passedOver?: string } {
  const kept = buildDir === undefined && kasSoFar?.every((file) => files.kind(file)) ? kasSoFar : undefined;
  const named = kasFiles?.length ? kasFiles : kept;
  if (named) {
    const project = openProject(files, named, root, environment, buildDir);
    return { chosen: project.buildDir, project };
  }
  if (buildDir !== undefined) {
    if (isBuild(files, buildDir)) return { chosen: buildDir };
    const reason = files.kind(buildDir) ? "it has no conf/bblayers.conf" : "it does not exist";
    throw new UsageError(`${buildDir} is no build directory: ${reason}. Name the folder that has conf/bblayers.conf.`);
  }
  const fromShell = [environment.BUILDDIR].find((folder) => folder !== undefined && isBuild(files, folder));
  const build = fromShell !== undefined && builds.includes(fromShell) ? fromShell : (builds[0] ?? fromShell);
  // Whoever has entered a build's shell has chosen it, even if kas opened that shell.
  const kas = build !== undefined && build === fromShell ? {} : chooseKas(files, root, environment, build);
  return { ...kas, chosen: kas.project?.buildDir ?? build };
}

/**
 * The version decides, except for what came and went within one version or was carried back to older ones. The master
 * branch keeps a release's number for months, so new statements are looked for too.
 */
function detectDialect(files: Sources, folder: string): Dialect {
  const version = /^__version__ = "([^"]+)"/m.exec(readText(files, `${folder}/__init__.py`))?.[1] ?? DEFAULT_VERSION;
  const evaluation = readText(files, `${folder}/parse/ast.py`);
  const store = readText(files, `${folder}/data_smart.py`);
  const dialect = dialectOf(version);
  if (evaluation === "") return dialect;
  const renames = /^bitbake_renamed_vars = \{([^}]*)/m.exec(store)?.[1] ?? "";
  return {
    ...dialect,
    separator: /^__setvar_keyword__ = \["_/m.test(store) ? "_" : dialect.separator,
    classScopes:
      readText(files, `${folder}/parse/parse_py/BBHandler.py`).includes("__bbclasstype") || dialect.classScopes,
    addpylib: evaluation.includes("PyLibNode") || dialect.addpylib,
    includeAll: evaluation.includes("IncludeAllNode") || dialect.includeAll,
    fragments: evaluation.includes("AddFragmentsNode") || dialect.fragments,
    warnsOfCombination: evaluation.includes("operator combination"),
    warnsOfSpacing: readText(files, `${folder}/parse/parse_py/ConfHandler.py`).includes("lack of whitespace"),
    inheritDefer: evaluation.includes("__BBDEFINHERITS"),
    deferredClasses: evaluation.includes("RecipePreDeferredInherits"),
    deferredVariantClass: /__BBDEFINHERITS|inherit_defer/.test(evaluation.split("def multi_finalize")[1] ?? ""),
    postKeyExpansion: evaluation.includes("RecipePostKeyExpansion"),
    virtualProviders: evaluation.includes("BB_RECIPE_VIRTUAL_PROVIDERS"),
    markedExports: !evaluation.includes("'export_func'"),
    defaultSignatureHandler: "noop",
    excludedFlagWords: /EXCLUDE_FLAGS.*\.split\(/.test(readText(files, `${folder}/data.py`)),
    filters: store.includes("setVarFilter"),
    renamedVariables: new Map([...renames.matchAll(/"(\w+)": *"(.*)"/g)].map(([, old = "", news = ""]) => [old, news])),
  };
}

/** Pairs each missing layer with the one here whose path ends most like it; what differs is the mount. */
function inferMounts(files: Sources, missing: string[], present: string[]): [string, string][] {
  const mounts = new Map<string, string>();
  for (const layer of missing) {
    const wanted = posix.resolve(layer).split("/");
    const matches = present.map((candidate) => {
      const parts = candidate.split("/");
      let shared = 0;
      while (shared < Math.min(wanted.length, parts.length) - 2 && wanted.at(-1 - shared) === parts.at(-1 - shared))
        shared++;
      // A layer mounted by itself at the root, such as /meta-mine, has only its name in common.
      const named = wanted.at(-1) === parts.at(-1);
      return {
        named,
        shared,
        from: wanted.slice(0, wanted.length - shared).join("/"),
        to: parts.slice(0, parts.length - shared).join("/"),
      };
    });
    const best = matches.filter(({ named }) => named).sort((a, b) => b.shared - a.shared)[0];
    if (!best) continue;
    const tail = wanted.slice(wanted.length - best.shared).join("/");
    // A folder that exists here, or that another layer has claimed, must not be hidden.
    const free = !files.kind(best.from) && (mounts.get(best.from) ?? best.to) === best.to;
    if (free) mounts.set(best.from, best.to);
    else mounts.set(wanted.join("/"), posix.join(best.to, tail));
  }
  return [...mounts];
}

/** The layers found, the core first. The test and example layers beside it would change real recipes, and stay out. */
function usableLayers(files: Sources, { layers }: NearbyFolders): string[] {
  const core = layers.find((layer) => files.kind(`${layer}/conf/bitbake.conf`));
  if (core === undefined) return layers;
  return [core, ...layers.filter((layer) => ![core, `${core}-selftest`, `${core}-skeleton`].includes(layer))];
}

function madeUpPresets(files: Sources, layers: string[]): Record<string, string> {
  const machines = layers
    .flatMap((layer) => files.list(`${layer}/conf/machine`) ?? [])
    .filter((name) => name.endsWith(".conf"));
  const machine = machines.find((name) => name === "qemux86-64.conf") ?? machines[0];
  return machine === undefined ? {} : { MACHINE: posix.basename(machine, ".conf") };
}
