/** A near miss of a per-package variable, which nothing reads. */
import { expandKnown, packageVariables } from "../../evidence/keys";
import { isMentioned } from "../../evidence/mentions";
import { packagesOf } from "../../evidence/packages";
import type { Rule } from "../../rule";
import { nearest, replacement } from "../../wording";

export const misspelledVariable: Rule = {
  code: "misspelled-variable",
  severity: "warning",
  summary: "A name is a near miss of a per-package variable, and nothing reads it.",
  explanation: `The per-package variables are the build's own \`PACKAGEVARS\`. A name that is exported, or that any file
of the recipe or the configuration refers to, is left alone.`,
  example: { wrong: 'RDEPNDS:${PN} = "sh"', right: 'RDEPENDS:${PN} = "sh"' },
  unanimous: true,
  *recipe(checked) {
    const { store, recipe } = checked;
    const known = packageVariables(store);
    for (const { source, key, name, parts } of checked.definitions) {
      if (known.has(name) || name.length < 4) continue;
      const forPackage = parts.some(({ text }) => packagesOf(store).has(expandKnown(store, text) ?? ""));
      const configured = recipe.configuration.store.table.get(name) !== undefined;
      // A missing layer may read it, as the core layer does DEPENDS.
      if (!forPackage && (configured || name.length < 6 || checked.incomplete)) continue;
      const meant = nearest(name, known, forPackage && name.length > 7 ? 2 : 1);
      if (meant === undefined || store.flagNames(name).includes("export")) continue;
      // FILE exists, but nothing reads it for a package.
      if (isMentioned(checked, name, configured ? `${store.context.dialect.separator}[%{$'"]` : undefined)) continue;
      const span = { start: key.start, end: key.start + name.length };
      yield {
        source,
        span,
        message: `Nothing reads ${configured ? key.text : name}. Did you mean ${meant}?`,
        fixes: [{ ...replacement(span, meant), guess: true }],
      };
    }
  },
};
