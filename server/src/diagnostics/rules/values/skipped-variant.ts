/** BBCLASSEXTEND asks for a variant that COMPATIBLE_MACHINE skips on every machine. */
import { recipeNameOf } from "../../../workspace/recipe-files";
import type { CheckedRecipe } from "../../checked-recipe";
import { siteOfValue } from "../../evidence/value-words";
import type { Rule } from "../../rule";
import { namesOf } from "../../wording";

const NAME = "COMPATIBLE_MACHINE";

export const skippedVariant: Rule = {
  code: "skipped-variant",
  severity: "warning",
  summary: "`COMPATIBLE_MACHINE` shuts out the native or nativesdk variant, whatever the machine.",
  explanation: `These variants belong to no machine, so no name of one matches. It is reported where one file has both the restriction
and the \`BBCLASSEXTEND\`. A fork of another recipe is left alone: that one may be meant to supply these variants.`,
  unanimous: true,
  *recipe(checked) {
    const skipped = checked.variants.filter(
      ({ name, skip, store }) =>
        /^native(?:sdk)?$/.test(name) && skip?.reason.includes(NAME) && !store.text("MACHINEOVERRIDES"),
    );
    const [first] = skipped;
    const lines = checked.assignments.filter(({ name }) => name === NAME);
    if (!first || lines.some(({ parts }) => parts.some(({ text }) => text.startsWith("class-")))) return;
    const site = siteOfValue(checked, first, NAME);
    if (
      !checked.assignments.some(({ key, source }) => key.text === "BBCLASSEXTEND" && source === site?.source) ||
      !site
    )
      return;
    if (isFork(checked)) return;
    const key = `${NAME}${checked.store.context.dialect.separator}class-target`;
    yield {
      ...site,
      message: `This skips ${namesOf(skipped)} on every machine. Write ${key}, or remove the variant from BBCLASSEXTEND.`,
    };
  },
};

function isFork({ build, recipe, assignments }: CheckedRecipe): boolean {
  const namesakes = build.recipeFiles().byName().get(recipeNameOf(recipe.file)) ?? [];
  return namesakes.length > 1 || assignments.some(({ name }) => name === "PROVIDES");
}
