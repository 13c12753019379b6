/** Works out, for each layer, the files that a new bbappend or an overridden file needs. The editor writes them. */
import { posix } from "node:path";
import { filesPath } from "../../analysis/file-search";
import type { Position } from "../../analysis/locations";
import { chooseFile, fileEntryAt } from "../../analysis/recipe/file-entries";
import { isMetadata } from "../../analysis/texts";
import { layerOf } from "../../evaluate/layers";
import { ancestors, isWithin } from "../../host/paths";
import { evaluateFile, type EvaluatedFile } from "../../workspace/evaluation";
import type { Workspace } from "../../workspace/workspace";
import { appendPathIn } from "./place";

export interface AppendQuestion {
  /** A file of the recipe or, with `override`, also the file that is to be overridden. */
  file: string;
  /** Which `file://` entry, if `file` is metadata: by its name, or else by the cursor. */
  override?: { name?: string; position?: Position };
}

export interface AppendPlans {
  recipe: string;
  /** The file that is used today, for an override. */
  used?: { name: string; file: string };
  /** The layers of the highest priority come first. */
  plans: AppendPlan[];
}

export interface AppendPlan {
  layer: string;
  append: string;
  exists: boolean;
  /** Lines to add at its end. */
  addition: string;
  /** Where the overriding file belongs. */
  copy?: string;
}

/** A file is looked for in this many of the recipes near it. */
const MOST_RECIPES = 12;

export function appendPlans(workspace: Workspace, question: AppendQuestion): AppendPlans | { refusal: string } {
  const subject = subjectOf(workspace, question);
  if (typeof subject === "string") return { refusal: subject };
  const { evaluated, used } = subject;
  const { recipe, configuration } = evaluated;
  if (!recipe?.path.endsWith(".bb")) return { refusal: "Open a recipe, or a file that a recipe reads." };
  const priority = (layer: string): number => layerOf(configuration.collections, `${layer}/`)?.priority ?? 0;
  const plans = [...configuration.layers]
    .reverse()
    .sort((a, b) => priority(b) - priority(a))
    .flatMap((layer): AppendPlan[] => {
      const append = appendPathIn(evaluated, recipe.path, layer);
      if (append === undefined) return [];
      const exists = workspace.tree.files.kind(append) !== undefined;
      const addition = exists ? "" : `# This layer's changes to ${posix.basename(recipe.path)}.\n`;
      return [
        { layer: posix.resolve(layer), append, exists, addition, ...(used && overriding(evaluated, append, used)) },
      ];
    });
  if (plans.length === 0) return { refusal: "No layer of this build has .bbappend files in its BBFILES." };
  return { recipe: posix.basename(recipe.path), used, plans };
}

type Subject = { evaluated: EvaluatedFile } & Pick<AppendPlans, "used">;

/** A string says why there is none. */
function subjectOf(workspace: Workspace, { file, override }: AppendQuestion): Subject | string {
  if (!isMetadata(file)) {
    if (!override) return "Open a recipe, or a file that a recipe reads.";
    return userOf(workspace, workspace.tree.identify(file)) ?? "No recipe near this file uses it in this build.";
  }
  const evaluated = evaluateFile(workspace, file);
  if (!override) return { evaluated };
  const { source } = evaluated;
  const written =
    override.name ?? (override.position && fileEntryAt(source, source.lines.offset(override.position))?.written);
  if (written === undefined) return "Put the cursor on a file:// entry, or open the file itself.";
  const { name, found } = chooseFile(evaluated, written);
  const [used] = found;
  if (name === undefined || used === undefined) return `There is no file ${written} along FILESPATH.`;
  if (name.startsWith("/") || name.split("/").includes("..")) return `${name} lies outside the folders of FILESPATH.`;
  if (workspace.tree.files.kind(used) !== "file") return `${name} is a folder. Only a file can be overridden.`;
  return { evaluated, used: { name, file: used } };
}

/** A recipe's own files lie in a folder beside it or beside one of its bbappends. */
function userOf(workspace: Workspace, file: string): Subject | undefined {
  const near = ancestors(posix.dirname(file))
    .flatMap((folder) => (workspace.tree.files.list(folder) ?? []).map((name) => posix.join(folder, name)))
    .filter((path) => /\.bb(?:append)?$/.test(path));
  for (const path of near.slice(0, MOST_RECIPES)) {
    const evaluated = evaluateFile(workspace, path);
    for (const url of evaluated.store.words("SRC_URI")) {
      const written = /^file:\/\/([^/;][^;]*)/.exec(url)?.[1];
      const choice = written === undefined ? undefined : chooseFile(evaluated, written);
      const [used] = choice?.found ?? [];
      if (
        choice?.name !== undefined &&
        used !== undefined &&
        choice.found.includes(file) &&
        !choice.name.includes("../")
      )
        return { evaluated, used: { name: choice.name, file: used } };
    }
  }
  return undefined;
}

function overriding(
  evaluated: EvaluatedFile,
  append: string,
  { name, file }: { name: string; file: string },
): Pick<AppendPlan, "addition" | "copy"> {
  const { store, workspace } = evaluated;
  const beside = posix.dirname(append);
  const listed = store
    .text("FILESEXTRAPATHS")
    .split(":")
    .filter((folder) => folder.startsWith("/"))
    .map((folder) => posix.resolve(folder))
    .find((folder) => isWithin(beside, folder));
  const { value, unknown } = store.read("BPN");
  const own = typeof value === "string" && !unknown && /^[\w+.-]+$/.test(value) ? value : undefined;
  // A folder for an override comes before the plain folders of all layers, so the copy needs the same one.
  const holder = filesPath(evaluated).find((folder) => workspace.tree.files.canonical(`${folder}/${name}`) === file);
  const last = posix.basename(holder ?? "");
  const inner = store.text("FILESOVERRIDES").split(":").includes(last) ? last : "";
  const line = `FILESEXTRAPATHS${store.context.dialect.separator}prepend := "\${THISDIR}/${own ? "${BPN}" : "files"}:"\n`;
  return { addition: listed ? "" : line, copy: posix.join(listed ?? `${beside}/${own ?? "files"}`, inner, name) };
}
