/** A word of PACKAGES_DYNAMIC is no regular expression. */
import { placeOfWord } from "../../../evaluate/configuration";
import { isBadPattern } from "../../../evaluate/layers";
import { blameWithin } from "../../blame";
import type { Rule } from "../../rule";

export const badPackagePattern: Rule = {
  code: "bad-package-pattern",
  severity: "warning",
  summary: "A word of `PACKAGES_DYNAMIC` is no regular expression.",
  explanation: `BitBake tries the patterns of all recipes whenever no package has a wanted name, and stops at this one. So
it breaks most images, even those without the recipe.`,
  example: { wrong: 'PACKAGES_DYNAMIC = "*-plugin"', right: 'PACKAGES_DYNAMIC = "^${PN}-plugin-.*"' },
  *recipe({ workspace, sources, base: { store } }) {
    if (store.read("PACKAGES_DYNAMIC").unknown) return;
    for (const word of store.words("PACKAGES_DYNAMIC")) {
      // To BitBake a `+` is a letter of the name.
      const place = isBadPattern(word.replaceAll("+", "\\+")) && placeOfWord(store, "PACKAGES_DYNAMIC", word);
      const message = `${word} is no valid regular expression, which stops any build that needs a dynamic package.`;
      const report = place && blameWithin(workspace, sources, { message, places: [place] });
      if (report) yield { ...report, cause: word };
    }
  },
};
