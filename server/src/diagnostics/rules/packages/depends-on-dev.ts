/** An ordinary package depends on a -dev or -dbg package. */
import { dependencyNames } from "../../../graph/summary";
import { isForTarget } from "../../evidence/shell/building";
import { listedWords, patternsByPackage } from "../../evidence/shell/shipping";
import { gravityOf } from "../../evidence/shell/tasks";
import type { Rule } from "../../rule";

export const dependsOnDev: Rule = {
  code: "depends-on-dev",
  severity: "warning",
  summary: "`RDEPENDS` of an ordinary package names a -dev or -dbg package.",
  explanation: `That puts headers or debug symbols into every image with the package, and the QA tests \`dev-deps\` and \`debug-deps\`
refuse it at the end of the build. \`ERROR_QA\`, \`WARN_QA\` and \`INSANE_SKIP\` hold.`,
  unanimous: true,
  *recipe(checked) {
    const { store } = checked;
    if (
      !checked.assignments.some(
        ({ name, statement }) => name === "RDEPENDS" && /-d(?:ev|bg)\b/.test(statement.value.text),
      )
    )
      return;
    if (checked.base.skip || checked.incomplete || !isForTarget(checked)) return;
    for (const { source, span, values, owner = "" } of listedWords(checked, /^RDEPENDS$/)) {
      const name = values.find((value) => /-d(?:ev|bg)$/.test(value));
      if (name === undefined || /-dbg|packagegroup-|-image/.test(owner)) continue;
      const test = name.endsWith("-dev") ? "dev-deps" : "debug-deps";
      if ((test === "dev-deps" && /-(?:static)?dev/.test(owner)) || !checked.once(patternsByPackage).has(owner))
        continue;
      if (!gravityOf(checked, test, owner) || !gravityOf(checked, "build-deps", owner)) continue;
      if (!dependencyNames(store.text(`RDEPENDS:${owner}`)).includes(name)) continue;
      const advice =
        test === "dev-deps"
          ? "To build against it, put its recipe into DEPENDS. If the device needs it"
          : "If that is meant";
      const message = `The QA test ${test} refuses that ${owner} depends on ${name}. ${advice}, add ${test} to the package's INSANE_SKIP.`;
      yield { source, span, message };
    }
  },
};
