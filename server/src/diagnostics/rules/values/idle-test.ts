/** A variable is tested for a word that the layers do not let it have. */
import { listTests } from "../../../analysis/recipe/list-tests";
import type { SourceFile } from "../../../syntax/reader";
import type { Word } from "../../../syntax/statements";
import type { CheckedRecipe } from "../../checked-recipe";
import type { LayerNames } from "../../evidence/names/layer-names";
import { layersOf } from "../../evidence/names/readers";
import { onWord, writtenWords } from "../../evidence/value-words";
import { matchesIn } from "../../evidence/names/references";
import type { Rule } from "../../rule";
import { nearest } from "../../wording";
import { idleComparisons } from "./idle-comparisons";

type Flaw = [message: string, meant?: string | undefined];

const DISTRO_LIST = /^(?:(?:REQUIRED|ANY_OF)_)?DISTRO_FEATURES$/;
/** For any other variable, that is a way to ask whether it has a value. */
const NO_WORD =
  /utils\.(?:contains|contains_any|filter)\(\s*['"](?:\w+_FEATURES|PACKAGECONFIG)['"]\s*,\s*(?:''|"")(?=\s*,)/g;
const FEWEST_USES = 4;

export const idleTest: Rule = {
  code: "idle-test",
  severity: "warning",
  summary: "A list of features, or another variable, is tested for a word that it cannot have.",
  explanation: `An image refuses a feature that no class or recipe defines, as newer releases do \`debug-tweaks\`, so a test for
one never holds. A tune's feature is reported where no tune has it, and the word belongs to another variable or is close to
one that a tune has. A distro feature is reported where no file sets it, and it is the start of one that this build has.
So is a machine's feature that is looked for among the distro's, and the reverse, and a test of features or options for an empty word.

Any other variable may be compared with a word that just misses one which the layers give it. \`contains\` also never holds for a list
with colons, such as \`OVERRIDES\`, for several words where the variable has only one, or with its first two arguments swapped.`,
  standsAlone: true,
  *recipe(checked) {
    for (const definition of checked.definitions) {
      for (const { span } of matchesIn(definition, NO_WORD))
        yield { source: definition.source, span, message: "This tests the list for no word at all. Name the word." };
    }
    for (const source of checked.sources) yield* idleComparisons(checked, source);
    for (const source of checked.incomplete ? [] : checked.sources.filter(({ text }) => text.includes("_FEATURES"))) {
      const required = source.statements.flatMap((statement) =>
        statement.kind === "assignment" && DISTRO_LIST.test(statement.key.text)
          ? { list: "DISTRO_FEATURES", tested: writtenWords(source, statement) }
          : [],
      );
      const told = new Set<string>();
      for (const { list, tested } of [...required, ...listTests(source.text)]) {
        const flaws = tested.map((word): [Word, Flaw | undefined] => [word, flawOf(checked, list, word.text)]);
        // Beside its successor, an old name serves older releases.
        if (list === "IMAGE_FEATURES" && flaws.some(([, flaw]) => !flaw)) continue;
        for (const [word, flaw] of flaws) {
          if (flaw && !told.has(word.text)) yield onWord(source, word, flaw[0], flaw[1]);
          if (flaw) told.add(word.text);
        }
      }
    }
  },
};

function flawOf(checked: CheckedRecipe, list: string, word: string): Flaw | undefined {
  if (!/^[\w-]+$/.test(word) || checked.store.words(list).includes(word)) return undefined;
  if (list === "DISTRO_FEATURES") return ofDistro(checked, word) ?? ofOtherList(checked, word, "DISTRO", "MACHINE");
  if (list === "MACHINE_FEATURES") return ofOtherList(checked, word, "MACHINE", "DISTRO");
  if (list === "TUNE_FEATURES") return ofTune(checked, word);
  return /^(?:EXTRA_)?IMAGE_FEATURES$/.test(list) ? ofImage(layersOf(checked), word) : undefined;
}

function ofImage(layers: LayerNames, word: string): Flaw | undefined {
  const defines = (name: string): RegExp =>
    new RegExp(`validitems.*[\\s"']${name}[\\s"']|FEATURE_PACKAGES_${name}(?![\\w-])|COMPLEMENTARY_GLOB\\[${name}\\]`);
  const isDefined = (name: string): boolean =>
    [...layers.classes().sources(name), ...layers.settings().sources(name)].some(({ text }) =>
      defines(name).test(text.replace(/\\\n/g, " ")),
    );
  if (isDefined(word) || !layers.classes().sources("validitems").length) return undefined;
  if (layers.recipesWith(word).some(({ text }) => defines(word).test(text.replace(/\\\n/g, " ")))) return undefined;
  return [`No image of these layers knows the feature ${word}, so this test never holds. Test for one that exists.`];
}

function ofTune(checked: CheckedRecipe, word: string): Flaw | undefined {
  const layers = layersOf(checked);
  const valid = layers.once(ofTune, () => {
    const texts = [...layers.settings().texts().values()];
    return new Set(texts.flatMap((text) => text.match(/(?<=TUNEVALID\[)[\w.-]+/g) ?? []));
  });
  if (valid.size === 0 || valid.has(word)) return undefined;
  const never = `No tune has the feature ${word}, so this test never holds.`;
  if (/^(?:32|64)$/.test(word)) return [`${never} The width of a word is in SITEINFO_BITS.`];
  if (/^(?:x86[-_]64|i.86|x86|powerpc(?:64)?(?:le)?|mips(?:64)?el|arm64)$/.test(word))
    return [`${never} Test TARGET_ARCH, or use an override.`];
  const meant = /\d$/.test(word) || word.length < 6 ? undefined : nearest(word, valid, 1);
  return meant === undefined ? undefined : [never, meant];
}

function ofDistro(checked: CheckedRecipe, word: string): Flaw | undefined {
  const { store } = checked;
  const meant = word.includes("-") && store.words("DISTRO_FEATURES").find((other) => other.startsWith(`${word}-`));
  if (!meant) return undefined;
  const named = new RegExp(`DISTRO_FEATURES.*[\\s"']${word}[\\s"']`);
  const layers = layersOf(checked);
  const shared = [...layers.settings().sources(word), ...layers.classes().sources(word)];
  if (shared.some((other) => !checked.sources.includes(other) && named.test(other.text))) return undefined;
  return [`No distro or class of these layers names the feature ${word}, so it is never on.`, meant];
}

/** A machine or distro that is not here may have any feature, so the evidence is how the other files use the word. */
function ofOtherList(checked: CheckedRecipe, word: string, asked: string, other: string): Flaw | undefined {
  const layers = layersOf(checked);
  const naming = (sources: SourceFile[], list: string): number => {
    const pattern = new RegExp(`^[^#\\n]*${list}_FEATURES.*[\\s"']${word}[\\s"']`, "m");
    return sources.filter((one) => !checked.sources.includes(one) && pattern.test(one.text.replace(/\\\n/g, " ")))
      .length;
  };
  const [settings, both] = [layers.settings().sources(word), `(?:${asked}|COMBINED)`];
  if (naming(settings, both) > 0 || naming(settings, other) === 0) return undefined;
  const all = [...settings, ...layers.classes().sources(word), ...layers.recipesWith(word)];
  if (naming(all, both) > 0 || naming(all, other) < FEWEST_USES) return undefined;
  return [`All other files have ${word} in ${other}_FEATURES, so this test never holds. Test that list.`];
}
