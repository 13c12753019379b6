/** S names a folder that nothing makes. */
import { posix } from "node:path";
import { display, isTruthy } from "../../../datastore/model";
import { isWithin } from "../../../host/paths";
import type { CheckedRecipe } from "../../checked-recipe";
import { pathOf } from "../../evidence/shell/follow";
import { taskRuns } from "../../evidence/shell/tasks";
import { isUnpacked, unpackedOf } from "../../evidence/shell/unpacked";
import type { Rule } from "../../rule";

export const noSourceFolder: Rule = {
  code: "no-source-folder",
  severity: "warning",
  unanimous: true,
  summary: "Nothing in `SRC_URI` makes the folder that `S` names.",
  explanation: `The default \`S\` suits an archive. Local files are unpacked beside it, and in older releases a checkout is
in \`git\`. The tasks then run in an empty folder. What an archive holds is not known, so a recipe with one is left alone.`,
  *recipe(checked) {
    const { store, assignments } = checked;
    const sources =
      assignments.findLast(({ key }) => key.text === "S") ?? assignments.find(({ name }) => name === "SRC_URI");
    const unpacked = sources && checked.once(unpackedOf);
    if (!sources || !unpacked?.complete || unpacked.paths.length === 0) return;
    const { folder, variable, checkouts } = unpacked;
    const path = posix.resolve("/", store.text("S"));
    if (path.includes("${")) return;
    if (!isWithin(folder, path) || path === folder || isUnpacked(unpacked, posix.relative(folder, path))) return;
    // BitBake refuses this spelling itself.
    if (variable === "UNPACKDIR" && /^\$\{UNPACKDIR\}\/git$|WORKDIR/.test(display(store.getAssigned("S")))) return;
    const empty = [...store.words("do_unpack", "cleandirs"), ...store.words("do_unpack", "dirs")].includes(path);
    if (checked.base.skip || checked.incomplete || unpacksItself(checked) || (empty && !needsSources(checked, path)))
      return;
    const better = `S = "\${${variable}}${checkouts[0] === undefined ? "" : `/${checkouts[0].replace(store.text("BP"), "${BP}")}`}"`;
    const { source, statement, name } = sources;
    const newline = source.text.includes("\r\n") ? "\r\n" : "\n";
    const { end } = source.lines.span(statement.endLine);
    const edit =
      name === "S" ? { start: statement.start, end, text: better } : { start: end, end, text: newline + better };
    yield {
      source,
      span: statement.key,
      message: `S is \${${variable}}/${posix.relative(folder, path)}, but nothing in SRC_URI is unpacked there. Set ${better}.`,
      fixes: [{ title: `Set ${better}`, edits: [edit], guess: name === "S" || checkouts.length > 1 }],
    };
  },
};

/** Whether the recipe, or a class that is not in every recipe, has a hand in unpacking. */
function unpacksItself({ store, recipe, definitions }: CheckedRecipe): boolean {
  if (!isTruthy(store.getFlag("do_unpack", "task", false)) || isTruthy(store.getFlag("do_unpack", "noexec", false)))
    return true;
  const usual = (file: string | undefined): boolean =>
    file === undefined || /\/(?:base|insane|buildstats|reproducible_build)\.bbclass$/.test(file);
  const global = recipe.configuration.store.history("do_unpack").length;
  const added = store
    .history("do_unpack")
    .slice(global)
    .some(({ origin, flag }) => !usual(origin.place?.file) && flag !== "depends" && flag !== "vardeps");
  // A task of its own before do_patch opens what BitBake cannot, such as a gem.
  const everywhere = recipe.configuration.store.list("do_patch", "deps");
  const opens = store.list("do_patch", "deps").some((task) => task !== "do_unpack" && !everywhere.includes(task));
  return added || opens || definitions.some(({ name }) => name === "do_unpack");
}

/** An empty S is harmless to a recipe that takes its files from elsewhere. */
function needsSources(checked: CheckedRecipe, path: string): boolean {
  const { store } = checked;
  const licensed = store.text("LICENSE") !== "CLOSED" && /file:\/\/[^/.$]/.test(store.text("LIC_FILES_CHKSUM"));
  const checkout = (checked.once(unpackedOf)?.checkouts.length ?? 0) > 0;
  const runs = checked.once(taskRuns);
  const filled = runs.some((run) => run.command?.targets.some((field) => isWithin(path, pathOf(run, field))));
  const read = runs.some((run) =>
    run.command?.sources.some((field) => run.name !== "ln" && isWithin(path, pathOf(run, field))),
  );
  return !filled && (licensed || (checkout && read));
}
