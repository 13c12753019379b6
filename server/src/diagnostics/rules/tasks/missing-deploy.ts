/** A task takes a file that another recipe deploys, and does not wait for that recipe. */
import type { Datastore } from "../../../datastore/datastore";
import { awaitedBy } from "../../evidence/task-order";
import { buildRuns } from "../../evidence/shell/building";
import { siteOfField } from "../../evidence/shell/tasks";
import type { Rule } from "../../rule";

const DEPLOYED = /^"?\$\{DEPLOY_DIR_IMAGE\}\/./;
/** None of these deploys anything. */
const STAGING =
  /(?:^|:)do_(?:populate_sysroot|packagedata|fetch|unpack|patch|configure|compile|install|shared_workdir)$/;

export const missingDeploy: Rule = {
  code: "missing-deploy",
  severity: "warning",
  summary: "A task copies a file from `DEPLOY_DIR_IMAGE`, and waits for no other recipe's `do_deploy`.",
  explanation: `\`DEPENDS\` waits only for another recipe's sysroot. Its \`do_deploy\` may come later, or never, so the task fails
on a clean build, or takes the file of the build before. A recipe that copies what it has deployed itself is left alone.`,
  unanimous: true,
  *recipe(checked) {
    const { store, own } = checked;
    if (!own.some(({ text }) => text.includes("${DEPLOY_DIR_IMAGE}/")) || store.inherits("image")) return;
    // A dependency may stand under a condition that is off, along with the copy.
    if (checked.incomplete || own.some(({ text }) => /:do_(?:deploy|image|build)/.test(text))) return;
    const runs = checked.once(buildRuns).filter(({ name }) => name === "cp" || name === "install");
    if (runs.some(({ command }) => command?.targets.some(({ word }) => word.text.includes("DEPLOY_DIR_IMAGE")))) return;
    for (const run of runs.filter(({ when, tolerated }) => when === "always" && !tolerated)) {
      const field = run.command?.sources.find(({ word }) => DEPLOYED.test(word.text));
      const site = field && !waitsForDeploying(store, run.task) && siteOfField(checked, run, field);
      if (!site) continue;
      const message = `Nothing makes ${run.task} wait until this file is deployed, so it may be missing or old. Add ${run.task}[depends] += "RECIPE:do_deploy", with the recipe that makes it.`;
      yield { ...site, message };
      return;
    }
  },
};

function waitsForDeploying(store: Datastore, task: string): boolean {
  return [...awaitedBy(store, task)].some(
    (earlier) =>
      (earlier !== task && earlier.startsWith("do_deploy") && !earlier.includes("_source_")) ||
      ["depends", "mcdepends", "deptask", "recrdeptask"].some((flag) =>
        store.words(earlier, flag).some((word) => !STAGING.test(word) && !/spdx|_source_/.test(word)),
      ),
  );
}
