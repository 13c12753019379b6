/** What the user could switch each part of the status bar to. */
import { posix } from "node:path";
import { variantLabel } from "../analysis/labels";
import { evaluateFile, type EvaluatedFile, type Evaluation } from "../workspace/evaluation";
import { SetupError, UsageError } from "../workspace/settings";
import { kasCandidates, type KasCandidate } from "../workspace/setup/kas/find";
import { findNearby } from "../workspace/setup/nearby";
import { standingOf, versionsOf } from "../workspace/standing";
import { likelyUsers, variantReading } from "../workspace/users";
import type { Workspace } from "../workspace/workspace";
import { nameOf } from "./status";

export type Switchable = "build" | "machine" | "distro" | "multiconfig" | "recipe" | "variant";

export interface Alternative {
  label: string;
  description: string;
  /** A line of its own, below. */
  detail?: string;
  /** Absent for going back to what the files and settings say. */
  value: string | undefined;
  current: boolean;
  /** `kas`: the build is a kas file. `version`: the value is a recipe to be opened, not switched to. */
  kind?: "kas" | "version";
}

/** A class may have thousands of users. */
const MOST_RECIPES = 300;
/** To say whether a recipe is built costs its evaluation. */
const MOST_JUDGED = 24;

export function alternatives(workspace: Workspace, { file, what }: { file: string; what: Switchable }): Alternative[] {
  if (what === "build") return builds(workspace);
  const evaluated = evaluateFile(workspace, file);
  switch (what) {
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
      return recipes(evaluated);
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

/** It needs no working set-up, since it is the way to one. */
function builds(workspace: Workspace): Alternative[] {
  const { root, tree, settings } = workspace;
  const layout = workspace.setupProblem() ? undefined : workspace.layout;
  const folders = (layout ?? findNearby(tree.files, root)).builds.map((value) => ({
    label: nameOf(workspace, value),
    description: value,
    value,
    current: value === layout?.buildDir && !layout.kas,
  }));
  const kas = kasCandidates(tree.files, root, settings.environment).map((candidate): Alternative => ({
    label: posix.relative(root, candidate.file),
    description: "kas",
    detail: shortcomingOf(candidate),
    value: candidate.file,
    current: layout?.kas?.files.includes(candidate.file) ?? false,
    kind: "kas",
  }));
  return [...folders, ...kas];
}

function shortcomingOf({ project, whole }: KasCandidate): string | undefined {
  if (project instanceof UsageError) return project instanceof SetupError ? project.reason : project.message;
  return whole ? undefined : "A part, to be included or joined with other files";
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

/** The recipes that read a shared file or, for a recipe, its other versions. */
function recipes(evaluated: EvaluatedFile): Alternative[] {
  const { workspace, build, configuration, recipe, variant, source } = evaluated;
  if (!recipe) return [];
  const fixed = source.path.endsWith(".bb");
  const global = build.configurationFiles().has(source.path);
  const paths = fixed
    ? versionsOf(build, recipe.path).map((path) => workspace.tree.identify(path))
    : users(evaluated, global);
  if (fixed && paths.every((path) => path === recipe.file)) return [];
  return paths.map((value, index) => {
    const other = index < MOST_JUDGED ? build.recipe(value, configuration.multiconfig) : undefined;
    const shown =
      other === recipe
        ? variant
        : fixed
          ? other?.variant(variant?.name ?? "")
          : other && variantReading(other, source.path, global);
    const { kind, reason } = shown ? standingOf(build, shown) : { kind: "unknown", reason: "" };
    const mark = kind === "unknown" ? "" : `${kind === "only" ? "built" : kind} · `;
    return {
      label: posix.basename(value),
      description: mark + (posix.relative(workspace.root, posix.dirname(value)) || "."),
      ...(reason && { detail: reason }),
      value,
      current: value === recipe.file,
      ...(fixed && { kind: "version" }),
    };
  });
}

function users({ workspace, build, recipe, unused, source: { path: file } }: EvaluatedFile, global: boolean): string[] {
  const listed = build.recipeFiles();
  const candidates = file.endsWith(".bbappend")
    ? listed.recipesOf(file)
    : global
      ? listed.recipes
      : likelyUsers(workspace, build, file);
  const found = new Set(unused || !recipe ? [] : [recipe.file]);
  for (const path of candidates) {
    found.add(workspace.tree.identify(path));
    if (!global && found.size >= MOST_RECIPES) break;
  }
  return [...found];
}
