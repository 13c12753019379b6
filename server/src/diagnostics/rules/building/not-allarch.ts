/** A recipe says that its packages suit every machine, and is not built so. */
import { buildRuns, isForTarget, siteOfName } from "../../evidence/shell/building";
import { inheritFix } from "../../evidence/names/inherit-fix";
import { patternsByPackage } from "../../evidence/shell/shipping";
import type { Rule } from "../../rule";

export const notAllarch: Rule = {
  code: "not-allarch",
  severity: "warning",
  summary:
    'An allarch recipe runs the cross-compiler, or a recipe sets `PACKAGE_ARCH = "all"` without the class `allarch`.',
  explanation: `That class takes the compiler and the tune out of the recipe, so that all machines can share it. Without the class, they share one
package whose signature differs for each tune. With it there is no \`\${CC}\`, or under multilib one machine gets another's programs.`,
  unanimous: true,
  ofWholeRecipe: true,
  *recipe(checked) {
    const { store, assignments } = checked;
    if (!isForTarget(checked) || checked.incomplete) return;
    if (
      store.inherits("allarch") &&
      !store.inherits("packagegroup") &&
      !assignments.some(({ name }) => name === "PACKAGE_ARCH")
    ) {
      const run = checked.once(buildRuns).find(({ word }) => /^\$\{?(?:CC|CXX)\}?$/.test(word.text));
      const site = run && siteOfName(checked, run);
      if (site)
        yield {
          ...site,
          message: "This recipe inherits allarch, so it has no compiler for the target. Do not inherit that.",
        };
    }
    if (checked.once(patternsByPackage).size === 0) return;
    const line = assignments.find(
      ({ key, statement }) => key.text === "PACKAGE_ARCH" && statement.value.text === "all",
    );
    if (!line || store.inherits("allarch") || store.inherits("packagegroup") || store.text("PACKAGE_ARCH") !== "all")
      return;
    yield {
      source: line.source,
      span: line.statement.value,
      message:
        'Without the class allarch this recipe still depends on the tune, so each change of machine builds it again. Write "inherit allarch".',
      fixes: [inheritFix(line.source, line.statement, "allarch")],
    };
  },
};
