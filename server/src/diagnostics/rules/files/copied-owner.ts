/** `cp -a` puts the builder's user into a package. */
import { posix } from "node:path";
import { isWithin } from "../../../host/paths";
import { UNKNOWN } from "../../../syntax/shell-words";
import type { CheckedRecipe } from "../../checked-recipe";
import { expandKnown } from "../../evidence/keys";
import { fileCommandOf } from "../../evidence/shell/file-commands";
import { pathOf } from "../../evidence/shell/follow";
import { mayCover } from "../../evidence/shell/globs";
import { patternsByPackage } from "../../evidence/shell/shipping";
import { gravityOf, installRuns, siteOfField, taskRuns, type TaskRun } from "../../evidence/shell/tasks";
import { smallText } from "../../evidence/shell/unpacked";
import type { Rule } from "../../rule";
import { replacement } from "../../wording";

export const copiedOwner: Rule = {
  code: "copied-owner",
  severity: "warning",
  summary: "`cp -a` or `cp -p` into `${D}` keeps the user who runs the build as the owner.",
  explanation: `Sources and what was compiled belong to that user, so on the target the files would too, and the QA test
\`host-user-contaminated\` objects. A later \`chown\` of the same place, or \`--no-preserve=ownership\`, mends it, and so do the
tables of \`FILESYSTEM_PERMS_TABLES\` for headers and manuals.`,
  standsAlone: true,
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
      if (isResetByTable(checked, path.slice(store.text("D").length)) || isMadeAsRoot(checked, run)) continue;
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

/** Packaging gives an owner to all files below some folders. A line is: path, mode, user, group, whether it walks. */
function isResetByTable(checked: CheckedRecipe, path: string): boolean {
  const { store } = checked;
  const folders = store.text("BBPATH").split(":");
  return store
    .words("FILESYSTEM_PERMS_TABLES")
    .flatMap((table) => folders.map((folder) => smallText(checked, posix.resolve("/", folder, table)) ?? ""))
    .flatMap((text) => [...text.matchAll(/^([^#\s]\S*)(?:[ \t]+\S+){3}[ \t]+true[ \t]+\S+[ \t]+\w/gim)])
    .some(([, folder = ""]) => isWithin(expandKnown(store, folder) ?? UNKNOWN, path));
}

/** What `do_install` itself has made, in a folder of its own, belongs to root. */
function isMadeAsRoot(checked: CheckedRecipe, copy: TaskRun): boolean {
  const { store } = checked;
  const shared = ["S", "B", "WORKDIR", "UNPACKDIR"].map((name) => store.text(name));
  const sources = copy.command?.sources.map((source) => pathOf(copy, source)) ?? [];
  const runs = checked.once(installRuns);
  const index = runs.findIndex(({ parameters }) => parameters === copy.parameters);
  return runs.slice(0, Math.max(index, 0)).some((run) => {
    const command = fileCommandOf(run);
    if (run.name === "cd" || run.name === "cp" || run.tolerated || command?.action === "change") return false;
    return (command?.targets ?? run.parameters)
      .map(({ text }) => pathOf(run, { text: text.replace(/^[\w-]+=/, "") }))
      .some((made) => !shared.some((top) => isWithin(made, top)) && sources.some((path) => isWithin(made, path)));
  });
}
