/** `${A}${B}`, where B already starts with A. */
import type { Variant } from "../../../evaluate/recipe";
import type { CheckedRecipe } from "../../checked-recipe";
import { appliesIn, search, type Hit } from "../../evidence/paths-in-text";
import type { Report, Rule } from "../../rule";
import { replacement } from "../../wording";

export const doubledPath: Rule = {
  code: "doubled-path",
  severity: "warning",
  summary: "A folder stands before a variable that already starts with it, as in `${prefix}${bindir}`.",
  explanation: `\`\${bindir}\` is \`/usr/bin\`, so \`\${prefix}\${bindir}\` is \`/usr/usr/bin\`. In a nativesdk variant the same holds for
\`\${SDKPATHNATIVE}\${bindir}\`. It is reported if it is so in every variant in which the line applies.
An ending is found too, as in \`\${IMAGE_NAME}\${IMAGE_NAME_SUFFIX}\` where the first has the second.`,
  example: {
    wrong: 'TOP = "/opt/x"\nPLUGINS = "${TOP}/plugins"\nFILES:${PN} += "${TOP}${PLUGINS}"',
    right: 'TOP = "/opt/x"\nPLUGINS = "${TOP}/plugins"\nFILES:${PN} += "${PLUGINS}"',
  },
  unanimous: true,
  standsAlone: true,
  *recipe(checked) {
    yield* doubledEndings(checked);
    for (const hit of search(checked, /\$\{(?!D\})(\w+)\}\/?(?=\$\{(\w+)\})/g)) {
      const [, outer = "", inner = ""] = hit.match;
      const doubles = ({ store }: Variant): boolean => {
        const folder = store.text(outer);
        return /^\/./.test(folder) && `${store.text(inner)}/`.startsWith(`${folder}/`);
      };
      const variants = checked.variants.filter((variant) => appliesIn(variant, hit));
      // What moves a misplaced file has to name the wrong path, and sed's script is no path.
      if (variants.length === 0 || !variants.every(doubles) || /\b(?:mv|rm|rmdir|sed|if)\s/.test(hit.lead)) continue;
      if (isCleared(hit, `\${${outer}}\${${inner}}`)) continue;
      yield {
        source: hit.source,
        span: hit.span,
        message: `${inner} already starts with ${outer}, so the path has that folder twice. Write \${${inner}} alone.`,
        fixes: [{ ...replacement(hit.span, "", `Remove \${${outer}}`), guess: true }],
      };
    }
  },
};

/** The function removes the doubled folder, so it knows that a build has made it. */
function isCleared({ statement }: Hit, doubled: string): boolean {
  const lines = statement.kind === "function" ? statement.body.text.split("\n") : [];
  return lines.some((line) => /^\s*(?:rm|rmdir|mv)\s/.test(line) && line.includes(doubled));
}

function* doubledEndings(checked: CheckedRecipe): Generator<Report> {
  const { store } = checked;
  for (const { source, span, match } of search(checked, /(?<=\$\{(\w+)\})\$\{(\w+_SUFFIX)\}/g)) {
    const [, name = "", ending = ""] = match;
    if (!store.text(ending) || !store.text(name).includes(store.text(ending))) continue;
    const message = `${name} already holds ${ending} in this release, so the name has it twice. Write \${${name}} alone.`;
    yield { source, span, message, fixes: [{ ...replacement(span, "", `Remove ${match[0]}`), guess: true }] };
  }
}
