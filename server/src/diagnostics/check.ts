/** Runs the rules. These are generators, which let other requests in between variants and between rules. */
import { posix } from "node:path";
import type { Recipe, Variant } from "../evaluate/recipe";
import { isWithin } from "../host/paths";
import type { SourceFile } from "../syntax/reader";
import type { Build } from "../workspace/build";
import { evaluateFile, type EvaluatedFile } from "../workspace/evaluation";
import { recipeIndex } from "../workspace/index/recipe-index";
import type { Workspace } from "../workspace/workspace";
import { CheckedRecipe } from "./checked-recipe";
import { findingsOf, merge, type Outcome } from "./findings";
import { answersFromIndex } from "./questions/answers";
import { dependenciesOf, installedBy } from "./questions/dependencies";
import { preferencesIn } from "./questions/preferences";
import type { Question } from "./questions/question";
import { RULES } from "./registry";
import type { CheckedConfiguration, Finding, Rule } from "./rule";
import { isLeftOut, isUnread, unreached } from "./unreached";

const FILE_RULES = RULES.filter((rule) => rule.file);
const CONFIGURATION_RULES = RULES.filter((rule) => rule.configuration);
const RECIPE_RULES = RULES.filter((rule) => rule.recipe);

type Steps<Result> = Generator<undefined, Result>;

/** Each recipe that an include is checked through costs an evaluation on every edit. */
const MOST_USERS = 4;
/** A package group asks hundreds, and an edit elsewhere should not wait for them all. */
const QUESTIONS_A_STEP = 50;

export interface FileQuestion {
  file: string;
  /** Only what needs no evaluation of the file. */
  alone?: boolean;
}

/** The findings in one file of any kind. Those that other recipes decide need the editor's index. */
export function* findings(workspace: Workspace, asked: FileQuestion): Steps<Finding[]> {
  const outcomes = yield* outcomesOf(workspace, asked, workspace.index !== undefined);
  const questions = outcomes.flatMap((outcome) => outcome.questions ?? []);
  for (let at = 0; at < questions.length; at += QUESTIONS_A_STEP) {
    yield;
    outcomes.push({ findings: answersFromIndex(workspace, questions.slice(at, at + QUESTIONS_A_STEP)), through: [] });
  }
  return merge(outcomes);
}

/** The same for a batch worker, with those left as questions. */
export function* fileFindings(workspace: Workspace, asked: FileQuestion): Steps<Outcome> {
  const outcomes = yield* outcomesOf(workspace, asked, true);
  return { findings: merge(outcomes), through: [], questions: outcomes.flatMap(({ questions = [] }) => questions) };
}

function* outcomesOf(workspace: Workspace, { file, alone }: FileQuestion, asking: boolean): Steps<Outcome[]> {
  const source = workspace.source(file);
  const evaluated = alone ? undefined : evaluateFile(workspace, file);
  // Layers keep other programs' settings in conf/ too, such as ccache's.
  if (evaluated?.unused && file.endsWith(".conf") && source.statements.length === 0) return [];
  const unread = evaluated !== undefined && isUnread(evaluated);
  const inText = checkFiles(workspace, [source]);
  const outcomes = [unread ? unreached(workspace, inText, "warning") : inText];
  if (evaluated?.unused && evaluated.recipe) outcomes.push(checkUnused(evaluated));
  if (evaluated?.unused && !evaluated.recipe) outcomes.push(checkUnchosen(evaluated));
  if (!evaluated || evaluated.unused) return outcomes;

  const { build, configuration, recipe, variant } = evaluated;
  const checked = { workspace, build, configuration, sources: [source] };
  const questions = asking && !recipe ? configurationQuestions(checked, source) : [];
  const configured = checkConfiguration(checked);
  outcomes.push({ ...(unread ? unreached(workspace, configured, "warning") : configured), questions });
  if (!recipe) return outcomes;
  outcomes.push(yield* checkThrough(workspace, build, recipe, variant, () => [source], asking));
  for (const path of otherUsers(workspace, build, source.path, recipe)) {
    yield;
    const other = build.recipe(path, configuration.multiconfig);
    if (other.files().has(source.path))
      outcomes.push(yield* checkThrough(workspace, build, other, undefined, () => [source], asking));
  }
  return outcomes;
}

/** The findings in a recipe, and in those of its includes and bbappends that lie in its layer or below `roots`. */
export function* recipeFindings(
  workspace: Workspace,
  { file, roots }: { file: string; roots: string[] },
): Steps<Outcome & { read: string[] }> {
  const build = workspace.build();
  const recipe = build.recipe(workspace.source(file).path);
  const sources = (): SourceFile[] =>
    checkedWith(workspace, recipe.file, recipe.files(), roots).map((path) => workspace.source(path));
  if (workspace.pythonOff === undefined) recipeIndex(workspace).feed(recipe);
  const { findings: found, ...rest } = yield* checkThrough(workspace, build, recipe, undefined, sources, true);
  const leftOut = isLeftOut(workspace, build, recipe.file);
  const inText = checkFiles(workspace, sources());
  const all = [...(leftOut ? unreached(workspace, inText, "warning") : inText).findings, ...found];
  // The files of a recipe that is left out may still be read by one that is not.
  return { ...rest, findings: all, read: leftOut ? [] : [...recipe.files()] };
}

/** Those of the files that a recipe has read which are checked along with it. */
export function checkedWith(
  workspace: Workspace,
  recipe: string,
  read: Iterable<string>,
  roots: readonly string[],
): string[] {
  const { files } = workspace.tree;
  const layerRoot = workspace
    .build()
    .configuration()
    .layers.map((folder) => files.canonical(folder) ?? folder)
    .filter((folder) => isWithin(folder, recipe))
    .sort((a, b) => b.length - a.length)[0];
  const wanted = [layerRoot ?? posix.dirname(recipe), ...roots];
  return [...read].filter((path) => !path.endsWith(".bbclass") && wanted.some((root) => isWithin(root, path)));
}

/** What is wrong with the configuration, each at its own line. It stops every recipe, so it is told of only once. */
export function configurationFindings(workspace: Workspace): Finding[] {
  const build = workspace.build();
  return merge(
    build
      .configurations()
      .map((configuration) => checkConfiguration({ workspace, build, configuration, sources: undefined })),
  );
}

function checkFiles(workspace: Workspace, sources: SourceFile[]): Outcome {
  const build = workspace.build();
  const found = sources.flatMap((source) =>
    FILE_RULES.flatMap((rule) => findingsOf(workspace, rule, () => rule.file?.({ workspace, build, source }))),
  );
  return { findings: found, through: [] };
}

/** A class that a user may turn on, or a bbappend for a layer that they may add, still has lines to be read. */
function checkUnused({ workspace, build, recipe, source }: EvaluatedFile): Outcome {
  const checked = recipe && new CheckedRecipe(workspace, build, recipe, [recipe.base()], [source]);
  const rules = RULES.filter(({ standsAlone }) => standsAlone);
  const found = checked ? rules.flatMap((rule) => runOn(checked, rule)) : [];
  return unreached(workspace, { findings: found, through: [] }, "warning");
}

/** So has a tune's or a distro's include that this build does not read. */
function checkUnchosen({ workspace, build, configuration, source }: EvaluatedFile): Outcome {
  const rules = CONFIGURATION_RULES.filter(({ standsAlone }) => standsAlone);
  return unreached(
    workspace,
    checkConfiguration({ workspace, build, configuration, sources: [source] }, rules),
    "warning",
  );
}

function checkConfiguration(checked: CheckedConfiguration, rules = CONFIGURATION_RULES): Outcome {
  const found = rules.flatMap((rule) => findingsOf(checked.workspace, rule, () => rule.configuration?.(checked)));
  return { findings: found, through: [] };
}

function configurationQuestions(checked: CheckedConfiguration, source: SourceFile): Question[] {
  const { workspace, build } = checked;
  const own = workspace.build();
  if (build.isPartial() || own.isPartial() || workspace.pythonOff !== undefined) return [];
  return [...installedBy(checked, source), ...preferencesIn(checked, source)];
}

function* checkThrough(
  workspace: Workspace,
  build: Build,
  recipe: Recipe,
  shown: Variant | undefined,
  sources: () => SourceFile[],
  asking: boolean,
): Steps<Outcome> {
  for (const name of recipe.variantNames()) {
    yield;
    recipe.variant(name);
  }
  const variants = [...new Set([shown ?? recipe.base(), ...recipe.variants()])];
  const checked = new CheckedRecipe(workspace, build, recipe, variants, sources());
  const found: Finding[] = [];
  let pause = 0;
  for (const rule of RECIPE_RULES) {
    // Most rules take less time than a pause does.
    if (performance.now() > pause) {
      yield;
      pause = performance.now() + 3;
    }
    found.push(...runOn(checked, rule));
  }
  const outcome = { findings: found, through: checked.sources.map(({ path }) => path) };
  if (isLeftOut(workspace, build, recipe.file)) return unreached(workspace, outcome, "information");
  if (build !== workspace.build()) return unreached(workspace, outcome, "warning");
  if (asking) yield;
  return { ...outcome, questions: asking ? dependenciesOf(checked) : [] };
}

function runOn(all: CheckedRecipe, rule: Rule): Finding[] {
  const checked = rule.ofWholeRecipe ? all.withoutClasses() : all;
  return findingsOf(checked.workspace, rule, () => rule.recipe?.(checked), checked);
}

/** The other recipes that a bbappend applies to, or that stand beside an include and name it. */
function otherUsers(workspace: Workspace, build: Build, file: string, first: Recipe): string[] {
  const listed = build.recipeFiles();
  const { files } = workspace.tree;
  const folder = posix.dirname(file);
  const beside = (): string[] =>
    (files.list(folder) ?? [])
      .flatMap((name) => (name.endsWith(".bb") ? (listed.spelling(`${folder}/${name}`) ?? []) : []))
      .filter((path) => /^(?:require|include)\s/m.test(Buffer.from(files.bytes(path) ?? []).toString("latin1")));
  const paths = file.endsWith(".bbappend") ? listed.recipesOf(file) : file.endsWith(".inc") ? beside() : [];
  return paths.filter((path) => path !== first.path).slice(0, MOST_USERS - 1);
}
