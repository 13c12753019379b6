/** Rename, for variables and functions. It changes nothing unless it can account for every mention of the name. */
import { posix } from "node:path";
import { locationOf, rangeOf, type Cursor, type Location, type Range } from "../../analysis/locations";
import { libraryFolders } from "../../analysis/python-library";
import { isWrite, referentAt, usesOf, type Use } from "../../analysis/referents";
import { escaped, filesBelow, isMetadata, layerTexts, textsOf, type Search, type Text } from "../../analysis/texts";
import { isWithin } from "../../host/paths";
import { evaluateFile, type EvaluatedFile } from "../../workspace/evaluation";
import { recipeNameOf } from "../../workspace/recipe-files";
import type { Workspace } from "../../workspace/workspace";
import { computedUse, libraryUse, placeText, unclearMention, wholeName, type Renamed } from "./hazards";
import { invalidName, isBitBakesOwn } from "./names";

export interface RenameRequest extends Cursor {
  /** The folders that the user has opened. No file outside them is changed. */
  folders: string[];
  /** Without it, only what holds for any new name is checked. */
  newName?: string;
}

export type Renaming = { refusal: string } | { range: Range; name: string; edits: (Location & { text: string })[] };

export function* rename(workspace: Workspace, request: RenameRequest): Search<Renaming> {
  const evaluated = evaluateFile(workspace, request.file);
  const found = referentAt(evaluated, evaluated.source.lines.offset(request.position));
  if (found?.referent.kind !== "name") return { refusal: "Only variables and functions can be renamed." };
  const { name } = found.referent;
  const refuse = (reason: string): Renaming => ({ refusal: `${name} cannot be renamed: ${reason}.` });
  if (name.includes("${")) return refuse("its name is computed");
  if (isBitBakesOwn(name)) return refuse("BitBake itself gives it a meaning");
  if (evaluated.build.isPartial()) return refuse("layers are missing from this workspace, and they may use it");
  if (evaluated.store.history(name).some(({ origin }) => origin.step === "environment"))
    return refuse("it comes from the environment");

  const { metadata, others } = yield* allTexts(evaluated);
  const texts = scopeOf(evaluated, metadata, name);
  const uses = yield* usesOf(evaluated, found.referent, texts);
  const renamed = { name, role: roleOf(name, uses) };
  const edited = uses.filter((use) => fits(renamed, use));
  const obstacle =
    (yield* libraryUse(evaluated, others, name)) ??
    ownObstacle(evaluated, renamed, edited, request.folders.length > 0 ? request.folders : [workspace.root]) ??
    (yield* unclearMention(evaluated, texts, renamed, edited)) ??
    (yield* computedUse(evaluated, [...texts, ...others], name));
  if (obstacle !== undefined) return refuse(obstacle);

  const answer = { range: rangeOf(evaluated.source, found.occurrence), name };
  const { newName = name } = request;
  if (newName === name) return { ...answer, edits: [] };
  const clash =
    invalidName(evaluated.store, newName, renamed.role) ??
    (yield* collision(evaluated, texts, newName, renamed)) ??
    (yield* libraryUse(evaluated, others, newName)) ??
    (yield* computedUse(evaluated, [...texts, ...others], newName));
  if (clash !== undefined) return { refusal: `The name ${newName} cannot be used: ${clash}.` };
  const edits = edited.map(({ source, occurrence }) => {
    // `addtask` lets the `do_` be left out.
    const short = renamed.role === "task" && occurrence.end - occurrence.start < name.length;
    return { ...locationOf(source, occurrence), text: short ? newName.slice(3) : newName };
  });
  return { ...answer, edits };
}

/** `others` are the Python libraries, and the templates in which BitBake expands `${NAME}`. */
function* allTexts(evaluated: EvaluatedFile): Search<{ metadata: Text[]; others: Text[] }> {
  const { workspace, source } = evaluated;
  const texts = yield* layerTexts(workspace, (file) => isMetadata(file) || file.endsWith(".in"));
  const libraries = (yield* filesBelow(workspace, libraryFolders(evaluated))).filter(
    // Tests are full of made-up names.
    (file) => file.endsWith(".py") && !/\/lib\/(?:bb\/tests|oeqa\/selftest|toaster)\//.test(file),
  );
  const rest = texts.filter(({ file }) => file !== source.path);
  return {
    metadata: [{ file: source.path, text: source.text }, ...rest.filter(({ file }) => !file.endsWith(".in"))],
    others: [...(yield* textsOf(workspace, libraries)), ...rest.filter(({ file }) => file.endsWith(".in"))],
  };
}

/** A name that no shared file mentions belongs to each recipe separately, so other recipes keep theirs. */
function scopeOf({ workspace, recipe, build }: EvaluatedFile, texts: Text[], name: string): Text[] {
  if (!recipe?.path.endsWith(".bb")) return texts;
  const isRecipe = (file: string): boolean => /\.bb(?:append)?$/.test(file);
  const own = [recipe.path, ...recipe.appends].map((path) => workspace.tree.identify(path));
  const stem = name.replace(/^do_/, "");
  const mentions = (text: string): boolean =>
    text.includes(name) || (text.includes(stem) && new RegExp(`task.*\\b${escaped(stem)}\\b`).test(text));
  const mentioning = texts.filter(({ text }) => mentions(text)).map(({ file }) => file);
  const includesRecipe = /^(?:include|require)\s.*\.bb\b/m;
  const prefix = recipeNameOf(recipe.path);
  const shared =
    mentioning.some((file) => !isRecipe(file)) ||
    mentioning.some(
      (file) => own.includes(file) && build.recipeFiles().recipesOf(file).length > 1 && file.endsWith(".bbappend"),
    ) ||
    texts.some(({ file, text }) => {
      const line = includesRecipe.exec(text)?.[0];
      return (
        line !== undefined &&
        (recipe.files().has(file) ||
          line.includes(prefix) ||
          (line.includes("${") && posix.dirname(file) === posix.dirname(recipe.file)))
      );
    });
  // The bbappends for other versions of the recipe are not its own.
  return shared ? texts : texts.filter(({ file }) => !isRecipe(file) || own.includes(file));
}

function roleOf(name: string, uses: Use[]): Renamed["role"] {
  const definitions = uses.flatMap(({ occurrence }) =>
    occurrence.kind === "variable" && occurrence.syntax === "key" ? occurrence.statement : [],
  );
  if (name.startsWith("do_") && uses.some(({ occurrence }) => occurrence.kind === "task")) return "task";
  if (definitions.some(({ kind }) => kind === "def")) return "def";
  const defined = definitions.find((statement) => statement.kind === "function");
  return defined ? (defined.python ? "python" : "shell") : "variable";
}

/** A command or a call may merely be spelled like the variable. */
function fits({ role }: Renamed, { occurrence }: Use): boolean {
  const { kind, statement } = occurrence;
  if (kind === "call") return role === "def" || role === "python";
  if (kind !== "function") return true;
  const inShell = statement.kind === "function" && !statement.python;
  return inShell ? role === "shell" || role === "task" : role !== "variable";
}

function ownObstacle(
  evaluated: EvaluatedFile,
  { name, role }: Renamed,
  uses: Use[],
  folders: string[],
): string | undefined {
  const inside = folders.map((folder) => evaluated.workspace.tree.identify(folder));
  const at = ({ source, occurrence }: Use): string => placeText(source.path, source.text, occurrence.start);
  const outside = uses.filter(({ source }) => !inside.some((folder) => isWithin(folder, source.path)));
  const foreign = outside.find(({ occurrence }) => isWrite(occurrence));
  if (foreign) return `it is defined outside the opened folders, at ${at(foreign)}`;
  if (outside[0]) return `it is used outside the opened folders, at ${at(outside[0])}`;
  if (!uses.some(({ occurrence }) => isWrite(occurrence) || occurrence.kind === "task")) return "no file defines it";

  for (const use of uses) {
    const { statement, kind } = use.occurrence;
    const inKey = kind === "variable" && use.occurrence.syntax === "key";
    const exported =
      statement.kind === "export" ||
      (statement.kind === "assignment" && (statement.exported || statement.flag?.text === "export"));
    if ((inKey && exported) || (role === "variable" && evaluated.store.read(name, "export").value))
      return `it is exported, so programs may read it by this name (${at(use)})`;
    const className = posix.basename(use.source.path, ".bbclass");
    const stub = use.source.statements.some(
      (other) =>
        other.kind === "directive" &&
        other.keyword === "EXPORT_FUNCTIONS" &&
        other.words.some(({ text }) => text === name || `${className}_${text}` === name),
    );
    if (stub) return `EXPORT_FUNCTIONS ties it to the name of another function (${at(use)})`;
  }
  // A function may wrap a program of the same name, which other recipes still mean.
  const defining = new Set(uses.flatMap(({ source, occurrence }) => (isWrite(occurrence) ? source.path : [])));
  const elsewhere = uses.find(
    ({ source }) => !defining.has(source.path) && !evaluated.recipe?.files().has(source.path),
  );
  return role === "shell" && !name.includes("_") && elsewhere
    ? `at ${at(elsewhere)} it may be the name of a program`
    : undefined;
}

function* collision(
  evaluated: EvaluatedFile,
  texts: Text[],
  newName: string,
  { role }: Renamed,
): Search<string | undefined> {
  const [use] = yield* usesOf(evaluated, { kind: "name", name: newName }, texts);
  if (use) return `it is already used at ${placeText(use.source.path, use.source.text, use.occurrence.start)}`;
  if (evaluated.store.table.get(newName)?.listed) return "it is already set";
  // A local name in Python would hide the function.
  const { path, text } = evaluated.source;
  const local = role === "def" ? text.search(new RegExp(`${wholeName(newName)}\\s*(?:=(?!=)|[,)]|in\\b)`)) : -1;
  return local < 0 ? undefined : `it is already used at ${placeText(path, text, local)}`;
}
