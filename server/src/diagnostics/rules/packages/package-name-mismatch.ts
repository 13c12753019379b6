/** PACKAGES and a key spell one package differently. */
import type { Variant } from "../../../evaluate/recipe";
import type { CheckedRecipe } from "../../checked-recipe";
import { expandKnown, renamedTo } from "../../evidence/keys";
import { packageKeys, packagesOf, spellings, type PackageKey } from "../../evidence/packages";
import { appliesIn } from "../../evidence/paths-in-text";
import type { Report, Rule } from "../../rule";
import { namesOf, relatedAt, replacement } from "../../wording";

export const packageNameMismatch: Rule = {
  code: "package-name-mismatch",
  severity: "warning",
  summary: "PACKAGES and a key spell one package differently: one with `${PN}`, the other literally.",
  explanation: `A variant changes PN, and renames packages and only some of their variables. The two spellings can
then give two names, and the key is silently ignored. The finding says in which variants that happens. A loose
\`LICENSE\` key also hides the package's licence from \`INCOMPATIBLE_LICENSE\`. A name with no PN in it, such as
\`libshiny\`, is fine. Where no variant that makes packages loses the key it is only information, unless the key is a
licence.
The fix spells the key as PACKAGES does.`,
  example: {
    wrong: 'PACKAGES += "x-extra"\nLICENSE:${PN}-extra = "GPL-3.0-only"',
    right: 'PACKAGES += "${PN}-extra"\nLICENSE:${PN}-extra = "GPL-3.0-only"',
  },
  unanimous: true,
  *recipe(checked) {
    const told = new Set<string>();
    for (const key of checked.once(packageKeys)) {
      if (!packagesOf(checked.store).has(key.package)) continue;
      const written = checked.once(spellings).get(key.package) ?? [];
      const [first] = written;
      if (!first || written.some(({ text }) => usesName(text) === usesName(key.word.text))) continue;
      // Another variable may well hold ${PN}, and ${MLPREFIX} is how to spell a key that multilib does not rename.
      if ([first, key.word].some(({ text }) => /\$\{(?!B?PN\})/.test(text))) continue;
      const report = describe(checked, key, first.text);
      // The same slip in a row of keys is one mistake.
      const repeated = told.has(key.name);
      if (!report.atMost) told.add(key.name);
      yield {
        ...report,
        ...(repeated && { atMost: "information" }),
        related: relatedAt(checked.workspace, first.place, `PACKAGES has ${first.text} from here.`),
      };
    }
  },
};

function usesName(text: string): boolean {
  return text.includes("${PN}");
}

function describe(checked: CheckedRecipe, key: PackageKey, spelling: string): Report {
  const { source, word, name } = key;
  const loose = checked.variantsWithTrial().filter((variant) => appliesIn(variant, key) && comesLoose(variant, key));
  const hidden = name === "LICENSE" ? " Licence exclusion then does not see this package's LICENSE." : "";
  const effect =
    loose.length > 0
      ? `In ${namesOf(loose)} the key names no package, and is ignored.${hidden}`
      : "No variant of this build loses the key, but one that renames the two differently would.";
  // A native variant makes no packages, so nothing there misses the key.
  const onlyNative = loose.length > 0 && loose.every(({ store }) => store.inherits("native"));
  const harmless = name !== "LICENSE" && (onlyNative || loose.length === 0) && checked.multilibs().length > 0;
  // With both spellings in use, one key would replace the other.
  const rival = checked
    .once(packageKeys)
    .some((other) => other.name === name && other.package === key.package && other.word.text !== word.text);
  return {
    source,
    span: word,
    message: `PACKAGES spells this package ${spelling}, but the key says ${word.text}. ${effect} Write ${spelling}.`,
    variants: loose,
    ...(harmless && { atMost: "information" }),
    fixes: [{ ...replacement(word, spelling), guess: rival }],
  };
}

function comesLoose({ store }: Variant, { name, word }: PackageKey): boolean {
  const packages = packagesOf(store);
  const spelled = expandKnown(store, word.text);
  if (spelled === undefined || packages.size === 0 || packages.has(spelled)) return false;
  const key = name + store.context.dialect.separator + spelled;
  return !packages.has(renamedTo(store, key).slice(name.length + 1));
}
