/** A task of the recipe's own changes the installed files as the user who runs the build. */
import { isTruthy } from "../../../datastore/model";
import { isWithin } from "../../../host/paths";
import { buildRuns, isForTarget, siteOfName } from "../../evidence/shell/building";
import { pathOf } from "../../evidence/shell/follow";
import { awaitedBy } from "../../evidence/task-order";
import type { Rule } from "../../rule";

export const missingFakeroot: Rule = {
  code: "missing-fakeroot",
  severity: "warning",
  summary: "A task after `do_install` changes `${D}`, and is no `fakeroot` task.",
  explanation: `\`do_install\` runs under pseudo, which keeps a record of each file's owner. A task that runs without it leaves
files that belong to the user who builds, or makes pseudo abort a later task because its record no longer fits.`,
  unanimous: true,
  ofWholeRecipe: true,
  *recipe(checked) {
    const { store } = checked;
    const isFaked = (task: string): boolean => isTruthy(store.getFlag(task, "fakeroot", false));
    if (!isForTarget(checked) || !isFaked("do_install")) return;
    const told = new Set<string>();
    for (const run of checked.once(buildRuns)) {
      const { task, command, outputs } = run;
      if (told.has(task) || isFaked(task)) continue;
      const changes = [...(command?.targets ?? []), ...outputs].some((field) =>
        isWithin(store.text("D"), pathOf(run, field)),
      );
      const site = changes && awaitedBy(store, task).has("do_install") && siteOfName(checked, run);
      if (!site) continue;
      told.add(task);
      const append = `do_install${store.context.dialect.separator}append`;
      yield {
        ...site,
        message: `${task} changes \${D} behind the back of pseudo, so files get the wrong owner, or a later task aborts. Move this into ${append}, or write "fakeroot" before the function's name.`,
      };
    }
  },
};
