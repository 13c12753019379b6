/** A task spoils what it needs for its next run: the sources are unpacked once, and the task runs again and again. */
import { posix } from "node:path";
import { isWithin } from "../../../host/paths";
import { UNKNOWN } from "../../../syntax/shell-words";
import type { CheckedRecipe } from "../../checked-recipe";
import { buildRuns, siteOfName } from "../../evidence/shell/building";
import { pathOf, type Field } from "../../evidence/shell/follow";
import { mayCover } from "../../evidence/shell/globs";
import type { TaskRun } from "../../evidence/shell/tasks";
import { unpackedOf } from "../../evidence/shell/unpacked";
import type { Repair, Rule } from "../../rule";

interface Trouble {
  what: string;
  advice: string;
  /** The option that mends it. */
  option?: string;
}

const AFTER_PATCHING = /^do_(?:configure|compile|install|deploy)/;

export const notRepeatable: Rule = {
  code: "not-repeatable",
  severity: "warning",
  summary: "A task works only once, because it removes, moves or links a file among the sources.",
  explanation: `When a dependency changes, BitBake runs \`do_configure\` and the later tasks again, and does not unpack anew. A
\`rm\` without \`-f\` or a \`mv\` then finds its file gone, and \`ln -s\` or \`mkdir\` finds it there. It is reported where the
command always runs, and no other command of the recipe makes or removes the file.`,
  example: {
    wrong: 'S = "${WORKDIR}/x"\ndo_configure() {\n    rm ${S}/m4/old.m4\n}\naddtask configure',
    right: 'S = "${WORKDIR}/x"\ndo_configure() {\n    rm -f ${S}/m4/old.m4\n}\naddtask configure',
  },
  unanimous: true,
  *recipe(checked) {
    const told = new Set<string>();
    for (const run of checked.once(buildRuns)) {
      const { task, when, tolerated, name } = run;
      if (when !== "always" || tolerated || !AFTER_PATCHING.test(task) || told.has(task)) continue;
      const trouble = troubleOf(checked, run);
      const site = trouble && siteOfName(checked, run);
      if (!site) continue;
      told.add(task);
      const { what, advice, option } = trouble;
      const edits = [{ start: site.span.end, end: site.span.end, text: ` ${option ?? ""}` }];
      const fixes: Repair[] = option === undefined ? [] : [{ title: `Add ${option}`, edits }];
      const message = `${name} fails when ${task} runs a second time, as after a change to a dependency: ${what}. ${advice}`;
      yield { ...site, message, fixes };
    }
  },
};

function troubleOf(checked: CheckedRecipe, run: TaskRun): Trouble | undefined {
  const { name, command } = run;
  if (!command) return undefined;
  const { options, sources, targets, into } = command;
  const lasts = (field: Field): boolean => outlasts(checked, run, pathOf(run, field));
  if (name === "rm" && !options.has("f") && targets.some(lasts))
    return { what: "the file is gone by then", advice: "Add -f.", option: "-f" };
  if (name === "mv" && sources.some(lasts))
    return { what: "the file is gone by then", advice: "Copy it, or move it in a function that do_unpack runs." };
  if (name === "mkdir" && !options.has("p") && !options.has("--parents") && targets.some(lasts))
    return { what: "the folder is there by then", advice: "Add -p.", option: "-p" };
  const [source, target] = [sources[0], targets[0]];
  if (name !== "ln" || options.has("f") || !source || !target) return undefined;
  const isFolder = into || pathOf(run, target) === checked.store.text("S");
  const link = isFolder ? { ...target, text: posix.join(target.text, posix.basename(source.text)) } : target;
  return lasts(link) ? { what: "the link is there by then", advice: "Add -f and -n.", option: "-fn" } : undefined;
}

/** Whether what the command does to the path is still so when the task starts again. */
function outlasts(checked: CheckedRecipe, run: TaskRun, path: string): boolean {
  const { store } = checked;
  const [sources, build] = [store.text("S"), store.text("B") || store.text("S")];
  const isFetched = (): boolean => {
    const { folder = "", paths = [] } = checked.once(unpackedOf) ?? {};
    return paths.includes(posix.relative(folder, path));
  };
  if (path.includes(UNKNOWN) || !sources || isWithin(store.text("D"), path)) return false;
  // The build, or its `make clean`, may make or remove any file of its own folder.
  const isBuilt = isWithin(build, path) && (build !== sources || run.task !== "do_configure");
  if (!isFetched() && (isBuilt || !isWithin(sources, path))) return false;
  if (store.words(run.task, "cleandirs").some((folder) => isWithin(folder, path))) return false;
  return !checked.once(buildRuns).some((other) => other !== run && mayUndo(other, run, path));
}

function mayUndo(other: TaskRun, run: TaskRun, path: string): boolean {
  const { command, outputs, parameters, task, name } = other;
  const touches = (field: Field): boolean =>
    mayCover(pathOf(other, field), path) || mayCover(path, pathOf(other, field));
  if (outputs.some(touches)) return true;
  if (command) return command.action !== "change" && command.targets.some(touches);
  // A program that runs before it in the same task, such as tar or a generator, may make the file anew.
  const isEarlier = task === run.task && (other.place !== run.place || other.word.start < run.word.start);
  return (isEarlier && !/^(?::|cd|echo|export|\[|test)$/.test(name)) || (name !== "cd" && parameters.some(touches));
}
