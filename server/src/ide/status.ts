/** What a file is being evaluated with, and what the user could switch each part to. */
import { posix } from "node:path";
import { recipeLabel, variantLabel } from "../analysis/labels";
import { evaluateFile, type Evaluation } from "../workspace/evaluation";
import { likelyUsers } from "../workspace/users";
import type { Workspace } from "../workspace/workspace";

export type Switchable = "build" | "machine" | "distro" | "multiconfig" | "recipe" | "variant";

export interface Status {
  /** The file's canonical path. */
  file: string;
  buildDir: string;
  /** Where the configuration is not a build directory's own. */
  standIn: "made-up" | "built-in" | undefined;
  pythonOff: string | undefined;
  machine: Setting;
  distro: Setting;
  /** Absent where the build has no multiconfig; "" for its default configuration. */
  multiconfig: string | undefined;
  recipe: { file: string; label: string; fixed: boolean } | undefined;
  variant: { label: string; skipped: string | undefined } | undefined;
}

interface Setting {
  value: string;
  /** Set in place of the build's own. */
  tried: boolean;
}

export interface Alternative {
  label: string;
  description: string;
  /** Absent for going back to what the files and settings say. */
  value: string | undefined;
  current: boolean;
}

/** A class may have thousands of users. */
const MOST_RECIPES = 300;

export function status(workspace: Workspace, { file }: { file: string }): Status {
  const { path } = workspace.source(file);
  const { build, configuration, recipe, variant, unused } = evaluateFile(workspace, path);
  const { layout, pythonOff } = workspace;
  const setting = (name: string): Setting => ({
    value: configuration.store.read(name).unknown ? "" : configuration.store.text(name),
    tried: build.trial.forced?.[name] !== undefined,
  });
  return {
    file: path,
    buildDir: layout.buildDir,
    standIn: layout.builtinBase !== undefined ? "built-in" : layout.kind === "made-up" ? "made-up" : undefined,
    pythonOff,
    machine: setting("MACHINE"),
    distro: setting("DISTRO"),
    multiconfig: build.configurations().length > 1 ? configuration.multiconfig : undefined,
    recipe: recipe && {
      file: recipe.file,
      label: unused ? "no recipe" : recipeLabel(recipe.file),
      fixed: path.endsWith(".bb"),
    },
    variant: variant && { label: variantLabel(variant.name), skipped: variant.skip?.reason },
  };
}

export function alternatives(workspace: Workspace, { file, what }: { file: string; what: Switchable }): Alternative[] {
  const { path } = workspace.source(file);
  const evaluated = evaluateFile(workspace, path);
  const near = (folder: string): string => posix.relative(workspace.root, folder) || ".";
  switch (what) {
    case "build": {
      const { builds, buildDir, kind } = workspace.layout;
      return [...new Set([...builds, ...(kind === "build" ? [buildDir] : [])])].map((value) => ({
        label: posix.basename(value),
        description: value,
        value,
        current: value === buildDir,
      }));
    }
    case "machine":
    case "distro":
      return configurationFiles(workspace, evaluated, what);
    case "multiconfig":
      return evaluated.build.configurations().map(({ multiconfig, store }) => ({
        label: multiconfig || "default",
        description: store.text("MACHINE"),
        value: multiconfig,
        current: multiconfig === evaluated.configuration.multiconfig,
      }));
    case "recipe":
      return users(workspace, evaluated, path).map((value) => ({
        label: posix.basename(value),
        description: near(posix.dirname(value)),
        value,
        current: value === evaluated.recipe?.file,
      }));
    case "variant":
      return (evaluated.recipe?.variants() ?? []).map((variant) => ({
        label: variantLabel(variant.name),
        description: variant.skip
          ? `skipped: ${variant.skip.reason}`
          : variant.store.read("PN").unknown
            ? ""
            : variant.store.text("PN"),
        value: variant.name,
        current: variant === evaluated.variant,
      }));
  }
}

function configurationFiles(
  workspace: Workspace,
  { configuration }: Evaluation,
  what: "machine" | "distro",
): Alternative[] {
  const { files } = workspace.tree;
  const present = configuration.store.text(what.toUpperCase());
  const found = [workspace.layout.buildDir, ...configuration.layers].flatMap((layer) =>
    (files.list(`${layer}/conf/${what}`) ?? [])
      .filter((name) => name.endsWith(".conf"))
      .map((name) => posix.basename(name, ".conf"))
      .map((value) => ({ label: value, description: posix.basename(layer), value, current: value === present })),
  );
  const back = { label: "The build's own", description: "stop trying another", value: undefined, current: false };
  return [...(workspace.settings[what] ? [back] : []), ...found.sort((a, b) => a.label.localeCompare(b.label))];
}

function users(workspace: Workspace, { build, recipe, unused }: Evaluation, file: string): string[] {
  if (!recipe || file.endsWith(".bb")) return [];
  const { files } = workspace.tree;
  const listed = build.recipeFiles();
  const global = build.configurationFiles().has(file);
  const candidates = file.endsWith(".bbappend")
    ? listed.recipesOf(file)
    : global
      ? listed.recipes
      : likelyUsers(build, files, file);
  const found = new Set(unused ? [] : [recipe.file]);
  for (const path of candidates) {
    found.add(workspace.tree.identify(path));
    if (!global && found.size >= MOST_RECIPES) break;
  }
  return [...found];
}
