/** `cp -a` puts the builder's user into a package. */
import { isWithin } from "../../../host/paths";
import { UNKNOWN } from "../../../syntax/shell-words";
import type { CheckedRecipe } from "../../checked-recipe";
import { fileCommandOf } from "../../evidence/shell/file-commands";
import { pathOf } from "../../evidence/shell/follow";
import { mayCover } from "../../evidence/shell/globs";
import { patternsByPackage } from "../../evidence/shell/shipping";
import { gravityOf, installRuns, siteOfField, taskRuns, type TaskRun } from "../../evidence/shell/tasks";
import type { Rule } from "../../rule";
import { replacement } from "../../wording";

export const copiedOwner: Rule = {
  code: "copied-owner",
  severity: "warning",
  summary: "`cp -a` or `cp -p` into `${D}` keeps the user who runs the build as the owner.",
  explanation: `Sources and what was compiled belong to that user, so on the target the files would too, and the QA test
\`host-user-contaminated\` objects. A later \`chown\` of the same place, or \`--no-preserve=ownership\`, mends it.`,
  *recipe(checked) {
    const { store } = checked;
    const told = new Set<unknown>();
    for (const run of checked.once(taskRuns)) {
      const { command, parameters } = run;
      const option = parameters.find(({ text }) =>
        /^(?:-[a-zA-Z]*[ap]|--archive|--preserve(?:$|=.*(?:all|owner)))/.test(text),
      );
      const [target] = command?.targets ?? [];
      if (run.name !== "cp" || run.task !== "do_install" || !command || !option || !target) continue;
      if (parameters.some(({ text }) => /^--no-preserve=.*(?:owner|all)/.test(text))) continue;
      const built = command.sources
        .map((source) => pathOf(run, source))
        .some((path) => path !== UNKNOWN && !isWithin(store.text("D"), path) && !path.includes("sysroot"));
      const path = pathOf(run, target);
      if (!built || !isWithin(store.text("D"), path) || isGivenAway(checked, run, path)) continue;
      const site = siteOfField(checked, run, option);
      const tested = gravityOf(checked, "host-user-contaminated") && checked.once(patternsByPackage).size > 0;
      if (!site || !tested || told.has(run.place?.statement)) continue;
      told.add(run.place?.statement);
      yield {
        ...site,
        message: `cp ${option.text} keeps the owner, so these files belong to the user who runs the build ("host-user-contaminated"). Add --no-preserve=ownership.`,
        fixes: [replacement(site.span, `${option.word.text} --no-preserve=ownership`)],
      };
    }
  },
};

/** Whether any command may give the copy another owner. */
function isGivenAway(checked: CheckedRecipe, copy: TaskRun, path: string): boolean {
  return [...checked.once(installRuns), ...checked.once(taskRuns)].some((run) => {
    if (run.name !== "chown") return run.name !== copy.name && run.parameters.some(({ text }) => text === "chown");
    const owned = fileCommandOf(run)?.targets.map((target) => pathOf(run, target)) ?? [];
    return owned.some((other) => mayCover(other, path, true));
  });
}
