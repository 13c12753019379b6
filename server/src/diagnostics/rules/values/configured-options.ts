/** The words that a configuration file gives to the PACKAGECONFIG of a recipe. */
import { optionNames } from "../../../analysis/recipe/options";
import type { Assignment } from "../../../syntax/statements";
import type { Definition } from "../../checked-recipe";
import { isEdit } from "../../evidence/keys";
import { onWord, possibleWords, slipOf } from "../../evidence/value-words";
import { settingsIn } from "../../evidence/word-flaws";
import type { CheckedConfiguration, Report } from "../../rule";
import { listed } from "../../wording";

export function* configuredOptions(checked: CheckedConfiguration): Generator<Report> {
  const { workspace, build } = checked;
  for (const setting of settingsIn(checked).filter(({ name }) => name === "PACKAGECONFIG")) {
    const { source, key, parts, statement } = setting;
    // An include of a recipe is read as a configuration only when nothing is found that uses it.
    if (!source.path.includes("/conf/") || parts.some(({ text }) => text.includes("${"))) continue;
    const recipe = parts.find(({ text }) => text.startsWith("pn-"))?.text.slice("pn-".length);
    if (recipe !== undefined) {
      if (workspace.pythonOff === undefined && !build.isPartial()) yield* ofRecipe(checked, setting, recipe);
    } else if (parts.every((part) => isEdit(part) && part.text !== "remove") && statement.value.text.trim()) {
      const message = "This gives the option to every recipe, and most do not have it. Add :pn- and the recipe's name.";
      yield { source, span: key, message, atMost: "warning" };
    }
  }
}

function* ofRecipe(checked: CheckedConfiguration, setting: Definition<Assignment>, name: string): Generator<Report> {
  const { source, statement, parts } = setting;
  const options = optionsOf(checked, name);
  if (!options) return;
  const removes = parts.some(({ text }) => text === "remove");
  for (const word of possibleWords(source, statement)) {
    if (options.includes(word.text)) continue;
    const meant = slipOf(word.text, options);
    // A removal may be meant for another release.
    if (meant === undefined && removes) continue;
    const choice = meant === undefined && options.length > 0 ? ` It has ${listed(options, 12)}.` : "";
    yield { ...onWord(source, word, `${name} has no option ${word.text}.${choice}`, meant), atMost: "warning" };
  }
}

/** Those of any of its versions. Undefined where there is no such recipe, or it cannot be read whole. */
function optionsOf({ build, configuration }: CheckedConfiguration, name: string): string[] | undefined {
  const recipes = build.recipeFiles().byName();
  const paths = recipes.get(name) ?? recipes.get(name.replace(/^nativesdk-|-native$/, "")) ?? [];
  const variants = paths.map((path) => build.recipe(path, configuration.multiconfig).base());
  if (
    variants.length === 0 ||
    variants.some(({ problems }) => problems.some(({ code }) => code.startsWith("missing-")))
  )
    return undefined;
  return [...new Set(variants.flatMap(({ store }) => optionNames(store)))];
}
