/** What a file is being evaluated with, and which recipe the user came to it from. */
import { posix } from "node:path";
import { recipeLabel, variantLabel } from "../analysis/labels";
import { evaluateFile } from "../workspace/evaluation";
import { standingOf, type Standing } from "../workspace/standing";
import { variantReading } from "../workspace/users";
import type { Workspace } from "../workspace/workspace";

export interface Status {
  /** The file's canonical path. */
  file: string;
  buildDir: string;
  /** What to call the build: its folder, its set-up or its kas files. */
  buildName: string;
  kasFiles: string[] | undefined;
  /** Where the configuration is not a build directory's own. */
  standIn: "made-up" | "built-in" | undefined;
  /** Why kas files that were found are not used. */
  passedOver: string | undefined;
  pythonOff: string | undefined;
  machine: Setting;
  distro: Setting;
  /** Absent where the build has no multiconfig; "" for its default configuration. */
  multiconfig: string | undefined;
  recipe: { file: string; label: string; fixed: boolean; standing: Standing | undefined } | undefined;
  variant: { label: string; skipped: string | undefined } | undefined;
}

/** Nothing can be evaluated until another build is chosen, or this is mended. */
export interface BrokenSetup {
  problem: string;
}

interface Setting {
  value: string;
  /** Set in place of the build's own. */
  tried: boolean;
}

export function status(workspace: Workspace, { file }: { file: string }): Status | BrokenSetup {
  const problem = workspace.setupProblem();
  if (problem) return { problem: problem.message };
  const { source, build, configuration, recipe, variant, unused } = evaluateFile(workspace, file);
  const { layout, pythonOff } = workspace;
  const setting = (name: string): Setting => ({
    value: configuration.store.read(name).unknown ? "" : configuration.store.text(name),
    tried: build.trial.forced?.[name] !== undefined,
  });
  return {
    file: source.path,
    buildDir: layout.buildDir,
    buildName: layout.kas?.files.map((path) => posix.basename(path)).join(":") ?? nameOf(workspace, layout.buildDir),
    kasFiles: layout.kas?.files,
    standIn: layout.builtinBase !== undefined ? "built-in" : layout.kind === "made-up" ? "made-up" : undefined,
    passedOver: layout.passedOver,
    pythonOff,
    machine: setting("MACHINE"),
    distro: setting("DISTRO"),
    multiconfig: build.configurations().length > 1 ? configuration.multiconfig : undefined,
    recipe: recipe && {
      file: recipe.file,
      label: unused ? "no recipe" : recipeLabel(recipe.file),
      fixed: source.path.endsWith(".bb"),
      standing: unused || !variant ? undefined : standingOf(build, variant),
    },
    variant: variant && { label: variantLabel(variant.name), skipped: variant.skip?.reason },
  };
}

/** bitbake-setup calls every build directory `build`, and names the folder above. */
export function nameOf({ tree }: Workspace, buildDir: string): string {
  return posix.basename(tree.files.kind(`${buildDir}/init-build-env`) ? posix.dirname(buildDir) : buildDir);
}

const lastShown = new WeakMap<Workspace, string>();

/** Notes that the user has gone to a file. True where it is now shown through another recipe than before. */
export function visit(workspace: Workspace, { file }: { file: string }): boolean {
  if (workspace.setupProblem()) return false;
  const { path } = workspace.source(file);
  const build = workspace.build();
  const [previous, before] = [lastShown.get(workspace), workspace.lastUsers.get(path)];
  if (previous !== undefined && /\.(?:inc|bbclass|bbappend)$/.test(path) && workspace.tree.files.kind(previous)) {
    const recipe = build.recipe(previous, workspace.choices.multiconfig);
    if (variantReading(recipe, path, build.configurationFiles().has(path))) workspace.cameFrom.set(path, previous);
  }
  const shown = evaluateFile(workspace, path).recipe?.path;
  if (shown?.endsWith(".bb")) lastShown.set(workspace, shown);
  const changed = before !== undefined && before !== workspace.lastUsers.get(path);
  if (changed) workspace.revision++;
  return changed;
}
