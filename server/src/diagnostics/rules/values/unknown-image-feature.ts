/** A word of IMAGE_FEATURES is none that the image knows, so the image skips itself. */
import type { Datastore } from "../../../datastore/datastore";
import type { Variant } from "../../../evaluate/recipe";
import type { Build } from "../../../workspace/build";
import { didYouMean, onWord, possibleWords, respelling, siteOfWord } from "../../evidence/value-words";
import type { Rule } from "../../rule";
import { listed, nearest } from "../../wording";

export const unknownImageFeature: Rule = {
  code: "unknown-image-feature",
  severity: "error",
  stage: "resolve",
  summary: "A word of `IMAGE_FEATURES` or `EXTRA_IMAGE_FEATURES` is no feature, so the image skips itself.",
  explanation: `The features are those of \`IMAGE_FEATURES[validitems]\`, \`COMPLEMENTARY_GLOB\` and \`FEATURE_PACKAGES_*\`. A
word in the configuration is tried on \`core-image-minimal\`, and is a warning, since other images may know it.`,
  *recipe(checked) {
    const variant = checked.base;
    if (!refusesFeature(variant) || checked.incomplete) return;
    const known = featuresOf(variant.store);
    for (const word of variant.store.words("IMAGE_FEATURES").filter((one) => !known.includes(one))) {
      const site = siteOfWord(checked, variant, "IMAGE_FEATURES", word);
      const meant = nearest(word, known, 3);
      const message = `${word} is no image feature, so the image cannot be built.${didYouMean(meant) || choices(known)}`;
      if (site) yield { ...site, message, cause: word, fixes: respelling(site, word, meant) };
    }
  },
  *configuration({ build, configuration, sources = [] }) {
    for (const source of sources.filter(({ path }) => path.endsWith(".conf"))) {
      for (const statement of source.statements) {
        if (statement.kind !== "assignment" || !/^(?:EXTRA_)?IMAGE_FEATURES\b(?!.*remove)/.test(statement.key.text))
          continue;
        const image = statement.flag || build.isPartial() ? undefined : plainImage(build, configuration.multiconfig);
        if (!image || !refusesFeature(image)) continue;
        const known = featuresOf(image.store);
        for (const word of possibleWords(source, statement)) {
          if (known.includes(word.text) || !image.store.words("IMAGE_FEATURES").includes(word.text)) continue;
          const meant = nearest(word.text, known, 3);
          const message = `${word.text} is no image feature, so core-image-minimal and its like cannot be built.`;
          yield { ...onWord(source, word, message + (meant ? "" : choices(known)), meant), atMost: "warning" };
        }
      }
    }
  },
};

export function refusesFeature({ skip }: Variant): boolean {
  return skip?.reason.includes("not a valid image feature") ?? false;
}

function plainImage(build: Build, multiconfig: string): Variant | undefined {
  const path = build.recipeFiles().recipes.find((recipe) => recipe.endsWith("/core-image-minimal.bb"));
  return path === undefined ? undefined : build.recipe(path, multiconfig).base();
}

function featuresOf(store: Datastore): string[] {
  const packaged = store.keys().flatMap((key) => /^FEATURE_PACKAGES_(.+)/.exec(key)?.[1] ?? []);
  return [...store.words("IMAGE_FEATURES", "validitems"), ...store.flagNames("COMPLEMENTARY_GLOB"), ...packaged].sort();
}

function choices(known: string[]): string {
  return ` There are ${listed(known, 50)}.`;
}
