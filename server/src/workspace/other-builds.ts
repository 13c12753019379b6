/** Finds the machines and distros under which a file may be read that the user's own build passes over. */
import { posix } from "node:path";
import type { Build } from "./build";
import { filesMentioning } from "./mentions";
import { mentioning } from "./users";
import type { Workspace } from "./workspace";

/** The file that a value of MACHINE or DISTRO chooses. */
const CHOSEN = /\/conf\/(machine|distro)\/([^/]+)\.conf$/;
/** Each costs an evaluation of the configuration. */
const MOST_BUILDS = 2;
const MOST_STEPS = 5;

/** For the file itself, or else for those that include it. Their text gives candidates, which the caller confirms. */
export function buildsChoosing(workspace: Workspace, file: string): Build[] {
  const reached = new Set([file]);
  for (let step = 0, wanted = [file]; step < MOST_STEPS && !wanted.some(isChosen); step++) {
    const holders = wanted.flatMap((path) => filesMentioning(workspace, posix.basename(path)));
    const settings = [...new Set(holders)].filter((path) => path.includes("/conf/") && !reached.has(path));
    wanted = mentioning(workspace.tree.files, settings, wanted);
    for (const path of wanted) reached.add(path);
  }
  const chosen = [...reached].filter((path) => isChosen(path) && (path === file || isInBuild(workspace, path)));
  return chosen.slice(0, MOST_BUILDS).map((path) => buildOf(workspace, path));
}

/** For a recipe's include whose name has a machine's, as `require x-${MACHINE}.inc` wants it, or that a key for a machine names. */
export function buildsNamedBy(workspace: Workspace, file: string): Build[] {
  const name = posix.basename(file);
  const overrides = filesMentioning(workspace, name)
    .flatMap((path) => workspace.tree.files.source(path)?.statements ?? [])
    .flatMap((one) => (one.kind === "assignment" && one.value.text.includes(name) ? one.key.text.split(/[:_]/) : []));
  const machines = machineFiles(workspace).sort((a, b) => posix.basename(b).length - posix.basename(a).length);
  const isNamed = (machine: string): boolean =>
    overrides.includes(machine) || `-${name.replace(/_|\.inc$/g, "-")}`.includes(`-${machine}-`);
  // An override is often that of a family, whose machines start with it.
  const isOfFamily = (machine: string): boolean => overrides.some((family) => machine.startsWith(`${family}-`));
  const chosen = [isNamed, isOfFamily].flatMap((fits) =>
    machines.filter((path) => fits(posix.basename(path, ".conf"))),
  );
  return [...new Set(chosen)].slice(0, MOST_BUILDS).map((path) => buildOf(workspace, path));
}

function isChosen(file: string): boolean {
  return CHOSEN.test(file);
}

function buildOf(workspace: Workspace, file: string): Build {
  const [, folder = "", name = ""] = CHOSEN.exec(file) ?? [];
  return workspace.build({ forced: { [folder.toUpperCase()]: name } });
}

function isInBuild(workspace: Workspace, file: string): boolean {
  const { layers } = workspace.build().configuration();
  return layers.some((layer) => workspace.tree.identify(layer) === file.replace(CHOSEN, ""));
}

function machineFiles(workspace: Workspace): string[] {
  return workspace
    .build()
    .configuration()
    .layers.flatMap((layer) =>
      (workspace.tree.files.list(`${layer}/conf/machine`) ?? []).map((name) => `${layer}/conf/machine/${name}`),
    )
    .filter(isChosen);
}
