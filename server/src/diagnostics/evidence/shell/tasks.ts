/** What the shell tasks of the checked files run, and which line says it. */
import { posix } from "node:path";
import type { Datastore } from "../../../datastore/datastore";
import { display, isTruthy, type Place } from "../../../datastore/model";
import { isWithin } from "../../../host/paths";
import { UNKNOWN } from "../../../syntax/shell-words";
import type { CheckedRecipe } from "../../checked-recipe";
import { fileCommandOf, type FileCommand } from "./file-commands";
import { follow, followDefinition, pathOf, type Field, type Run } from "./follow";
import { shellFunctions, siteOf, type ShellFunction, type Site } from "./functions";
import { mayCover } from "./globs";

export interface TaskRun extends Run {
  task: `do_${string}`;
  command: FileCommand | undefined;
}

/** The commands of each `do_` function that the checked files add to. To be called through `checked.once`. */
export function taskRuns(checked: CheckedRecipe): TaskRun[] {
  const { store } = checked;
  const functions = checked.once(shellFunctions);
  const tasks = new Set(functions.map(taskOf).filter((name): name is TaskRun["task"] => name.startsWith("do_")));
  const isOwn = (place: Place | undefined): boolean => checked.ownSource(place) !== undefined;
  return [...tasks].flatMap((task) => {
    if (isTruthy(store.getFlag(task, "noexec", false))) return [];
    const runs = task === "do_install" ? checked.once(installRuns) : follow(store, task, isOwn);
    const used = new Set(runs.map(({ place }) => place?.statement));
    const unused = functions
      .filter((shell) => taskOf(shell) === task && !used.has(shell.statement))
      .flatMap(({ source, statement }) => followDefinition(store, { file: source.path, statement, offset: 0 }, task));
    return [...runs, ...unused]
      .filter(({ place }) => isOwn(place))
      .map((run) => ({ ...run, task, command: fileCommandOf(run) }));
  });
}

/** EXPORT_FUNCTIONS makes `do_install` of a class's `kit_do_install`. */
function taskOf({ source, name }: ShellFunction): string {
  const prefix = `${posix.basename(source.path, ".bbclass")}_`;
  return name.startsWith(`${prefix}do_`) ? name.slice(prefix.length) : name;
}

/** To be called through `checked.once`. */
export function installRuns({ store }: CheckedRecipe): Run[] {
  return follow(store, "do_install");
}

/** Undefined outside the checked files. */
export function siteOfField(checked: CheckedRecipe, { place }: Run, { word }: Field): Site | undefined {
  const source = checked.ownSource(place);
  const statement = place?.statement;
  return source && statement?.kind === "function" ? siteOf({ source, statement }, word) : undefined;
}

/** Whether a build of the recipe stops if this command fails. */
export function isDecisive(checked: CheckedRecipe, { when, tolerated, task }: Run & { task: string }): boolean {
  const { store, base } = checked;
  if (when !== "always" || tolerated || base.skip || checked.incomplete) return false;
  const isUsual = /^do_(?:configure|compile|install)$/.test(task) && isTruthy(store.getFlag(task, "task", false));
  return isUsual && !/\bset \+e/.test(display(store.attempt(() => store.getRaw(task)).value));
}

/** Whether a command of the recipe, or BitBake before a task, may make the path. */
export function isWritten(checked: CheckedRecipe, path: string): boolean {
  const { store } = checked;
  if (isWithin(path, store.text("B"))) return true;
  const flags = checked.definitions.flatMap(({ key, statement }) =>
    statement.kind === "assignment" && statement.flag?.text.endsWith("dirs")
      ? store.words(key.text, statement.flag.text)
      : [],
  );
  if (flags.some((made) => isWithin(path, made))) return true;
  return checked.once(taskRuns).some((run) => {
    const { command, outputs, parameters } = run;
    const made = command && command.action !== "change" && command.action !== "remove" ? command.targets : [];
    const given = parameters.filter((_, index) => /^-(?:o|C|\w*c\w*f)$/.test(parameters[index - 1]?.text ?? ""));
    return [...made, ...outputs, ...given].some((field) => {
      const target = pathOf(run, field);
      const copied = command?.sources.some(({ text }) => mayCover(posix.join(target, posix.basename(text)), path));
      return (
        target !== UNKNOWN &&
        (isWithin(path, target) || copied === true || (target.includes(UNKNOWN) && mayCover(target, path)))
      );
    });
  });
}

/** By `noexec` or `deltask`. */
export function isTurnedOff(store: Datastore, task: string): boolean {
  return (
    isTruthy(store.getFlag(task, "noexec", false)) ||
    (store.isFunction(task) && !store.list("__BBTASKS").includes(task))
  );
}

/** How the core layer's QA takes a test of this name, for a package. */
export function gravityOf(
  { store }: CheckedRecipe,
  test: string,
  name = store.text("PN"),
): "error" | "warning" | undefined {
  const skipped = [...store.words("INSANE_SKIP"), ...store.words(`INSANE_SKIP:${name}`)];
  if (skipped.includes(test)) return undefined;
  if (isTurnedOff(store, test === "installed-vs-shipped" ? "do_package" : "do_package_qa")) return undefined;
  if (store.words("ERROR_QA").includes(test)) return "error";
  return store.words("WARN_QA").includes(test) ? "warning" : undefined;
}
