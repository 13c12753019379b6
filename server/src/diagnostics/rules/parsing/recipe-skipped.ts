/** The configuration leaves the recipe out. */
import { blameRecipe } from "../../blame";
import type { Rule } from "../../rule";
import { namesOf } from "../../wording";

export const recipeSkipped: Rule = {
  code: "recipe-skipped",
  severity: "information",
  summary: "This configuration skips the recipe, and the finding says why.",
  explanation: `A missing distro feature, another machine or a restricted licence makes BitBake leave a recipe out.
Values and other findings are given all the same. A variant that is skipped alone is not reported.`,
  *recipe(checked) {
    const [shown = checked.base] = checked.variants;
    if (!shown.skip || checked.partial) return;
    const main = checked.sources.filter(({ path }) => path === checked.recipe.file || path.endsWith(".bbappend"));
    const message = `This build skips ${namesOf([shown])}: ${shown.skip.reason}`;
    const report = main.length > 0 && blameRecipe(checked, shown.inclusions, { message, places: shown.skip.places });
    if (report) yield report;
  },
};
