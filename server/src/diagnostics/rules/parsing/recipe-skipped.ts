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
  *recipe(subject) {
    const [shown = subject.base] = subject.variants;
    if (!shown.skip || subject.partial) return;
    const main = subject.sources.filter(({ path }) => path === subject.recipe.file || path.endsWith(".bbappend"));
    const message = `This build skips ${namesOf([shown])}: ${shown.skip.reason}`;
    const report = main.length > 0 && blameRecipe(subject, shown.inclusions, { message, places: shown.skip.places });
    if (report) yield report;
  },
};
