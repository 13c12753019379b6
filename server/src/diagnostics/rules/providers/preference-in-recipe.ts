/** A preferred version or provider in a recipe, where BitBake does not look for one. */
import { expandKnown } from "../../evidence/keys";
import { PREFERENCE } from "../../questions/preferences";
import type { Rule } from "../../rule";

export const preferenceInRecipe: Rule = {
  code: "preference-in-recipe",
  severity: "warning",
  summary: "A recipe or bbappend sets `PREFERRED_VERSION` or `PREFERRED_PROVIDER`.",
  explanation: `BitBake chooses versions and providers for the whole build, from the configuration alone. The line
belongs in local.conf, or in the file of the distro or machine.`,
  example: { wrong: 'PREFERRED_VERSION_zlib = "1.3"', right: 'DEPENDS = "zlib"' },
  ofWholeRecipe: true,
  *recipe({ assignments, workspace, recipe, store, incomplete }) {
    for (const { source, statement } of assignments) {
      const [key, variable = "", , written = ""] = PREFERENCE.exec(statement.key.text) ?? [];
      if (key === undefined || incomplete || source.path.includes("/conf/")) continue;
      // The core classes read the preference for what a recipe itself provides, and for the names in this list.
      const read = ["PROVIDES", "BB_RECIPE_VIRTUAL_PROVIDERS"].flatMap((list) => store.words(list));
      const name = expandKnown(store, written);
      if (name === undefined || (variable === "PREFERRED_PROVIDER" && read.includes(name))) continue;
      const reads = (text: string): boolean => ["{", "'", '"'].some((start) => text.includes(start + key));
      if ([...recipe.files()].some((path) => reads(workspace.source(path).text))) continue;
      yield {
        source,
        span: statement.key,
        message: `${variable} has no effect in a recipe: BitBake chooses for the whole build, from the configuration. Move this line to local.conf, or to the distro's or machine's file.`,
      };
    }
  },
};
