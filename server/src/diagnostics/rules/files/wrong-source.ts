/** One local file is installed under the name of another, which is then never used. */
import { posix } from "node:path";
import { pathOf } from "../../evidence/shell/follow";
import { siteOfField, taskRuns } from "../../evidence/shell/tasks";
import { codeOfRecipe, unpackedOf } from "../../evidence/shell/unpacked";
import type { Rule } from "../../rule";

export const wrongSource: Rule = {
  code: "wrong-source",
  severity: "warning",
  summary: "A file of `SRC_URI` is installed under the name of another one, which nothing uses.",
  explanation: "Mostly the line was copied, and only its target was changed.",
  *recipe(checked) {
    for (const run of checked.once(taskRuns)) {
      const { sources: [from, ...more] = [], targets: [to] = [] } = run.command ?? {};
      if (!from || !to || more.length > 0 || !/^(?:install|cp)$/.test(run.name)) continue;
      const [taken, made] = [posix.basename(from.text), posix.basename(to.text)];
      const unpacked = taken === made ? undefined : checked.once(unpackedOf);
      if (!unpacked?.paths.includes(made) || !unpacked.paths.includes(taken)) continue;
      if (posix.dirname(pathOf(run, from)) !== unpacked.folder) continue;
      const isUsed = checked
        .once(taskRuns)
        .some((other) => other.parameters.some((field) => pathOf(other, field) === `${unpacked.folder}/${made}`));
      // The recipe that a bbappend adds to may use it.
      const isNamed = (): boolean => codeOfRecipe(checked, () => true).includes(`DIR}/${made} `);
      const site = !isUsed && !isNamed() && siteOfField(checked, run, from);
      // A bbappend installs its own file in the place of the recipe's.
      if (site && site.source.text.includes(`file://${made}`))
        yield {
          ...site,
          message: `This installs ${taken} as ${made}, and the ${made} of SRC_URI is not used. Did you mean that file?`,
        };
    }
  },
};
