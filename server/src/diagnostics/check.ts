/** Runs the rules. These are generators, which let other requests in between variants and between rules. */
import { posix } from "node:path";
import type { Recipe, Variant } from "../evaluate/recipe";
import { isWithin } from "../host/paths";
import type { SourceFile } from "../syntax/reader";
import type { Build } from "../workspace/build";
import { evaluateFile } from "../workspace/evaluation";
import type { Workspace } from "../workspace/workspace";
import { CheckedRecipe } from "./checked-recipe";
import { findingsOf, merge, type Outcome } from "./findings";
import { RULES } from "./registry";
import type { CheckedConfiguration, Finding } from "./rule";

type Steps<Result> = Generator<undefined, Result>;

/** Each recipe that an include is checked through costs an evaluation on every edit. */
const MOST_USERS = 4;

/** The findings in one file of any kind. With `alone`, only those that need no evaluation of it. */
export function* findings(workspace: Workspace, { file, alone }: { file: string; alone?: boolean }): Steps<Finding[]> {
  const source = workspace.source(file);
  const evaluated = alone ? undefined : evaluateFile(workspace, file);
  // Layers keep other programs' settings in conf/ too, such as ccache's.
  if (evaluated?.unused && file.endsWith(".conf") && source.statements.length === 0) return [];
  const outcomes = [checkFiles(workspace, [source])];
  if (!evaluated || evaluated.unused) return merge(outcomes);

  const { build, configuration, recipe, variant } = evaluated;
  outcomes.push(checkConfiguration({ workspace, build, configuration, sources: [source] }));
  if (!recipe) return merge(outcomes);
  outcomes.push(yield* checkThrough(workspace, build, recipe, variant, () => [source]));
  for (const path of otherUsers(workspace, build, source.path, recipe)) {
    yield;
    const other = build.recipe(path, configuration.multiconfig);
    if (other.files().has(source.path))
      outcomes.push(yield* checkThrough(workspace, build, other, undefined, () => [source]));
  }
  return merge(outcomes);
}

/** The findings in a recipe, and in those of its includes and bbappends that lie in its layer or below `roots`. */
export function* recipeFindings(
  workspace: Workspace,
  { file, roots }: { file: string; roots: string[] },
): Steps<Outcome & { read: string[] }> {
  const build = workspace.build();
  const recipe = build.recipe(workspace.source(file).path);
  const { files } = workspace.tree;
  const layerRoot = recipe.configuration.layers
    .map((folder) => files.canonical(folder) ?? folder)
    .filter((folder) => isWithin(folder, recipe.file))
    .sort((a, b) => b.length - a.length)[0];
  const wanted = [layerRoot ?? posix.dirname(recipe.file), ...roots];
  const sources = (): SourceFile[] =>
    [...recipe.files()]
      .filter((path) => !path.endsWith(".bbclass") && wanted.some((root) => isWithin(root, path)))
      .map((path) => workspace.source(path));
  const { findings: found, through } = yield* checkThrough(workspace, build, recipe, undefined, sources);
  return { findings: [...checkFiles(workspace, sources()).findings, ...found], through, read: [...recipe.files()] };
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
    RULES.flatMap((rule) => findingsOf(workspace, rule, () => rule.file?.({ workspace, build, source }))),
  );
  return { findings: found, through: [] };
}

function checkConfiguration(checked: CheckedConfiguration): Outcome {
  const found = RULES.flatMap((rule) => findingsOf(checked.workspace, rule, () => rule.configuration?.(checked)));
  return { findings: found, through: [] };
}

function* checkThrough(
  workspace: Workspace,
  build: Build,
  recipe: Recipe,
  shown: Variant | undefined,
  sources: () => SourceFile[],
): Steps<Outcome> {
  for (const name of recipe.variantNames()) {
    yield;
    recipe.variant(name);
  }
  const variants = [...new Set([shown ?? recipe.base(), ...recipe.variants()])];
  const checked = new CheckedRecipe(workspace, build, recipe, variants, sources());
  const found: Finding[] = [];
  let pause = 0;
  for (const rule of RULES) {
    // Most rules take less time than a pause does.
    if (performance.now() > pause) {
      yield;
      pause = performance.now() + 3;
    }
    found.push(...findingsOf(workspace, rule, () => rule.recipe?.(checked), checked));
  }
  return { findings: found, through: checked.sources.map(({ path }) => path) };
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
