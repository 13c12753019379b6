/** `before` or `after` names a task that does not exist. */
import type { Datastore } from "../../../datastore/datastore";
import { taskName } from "../../../evaluate/tasks";
import { edgesInto, taskHistory } from "../../../graph/recipe-tasks";
import { expanded, taskNames } from "../../../graph/summary";
import type { SourceFile } from "../../../syntax/reader";
import type { Directive, Word } from "../../../syntax/statements";
import type { CheckedRecipe } from "../../checked-recipe";
import type { Report, Rule } from "../../rule";
import { nearest, replacement } from "../../wording";

export const unknownTask: Rule = {
  code: "unknown-task",
  severity: "warning",
  summary: "`before` or `after` names a task that does not exist.",
  explanation: `BitBake ignores such an edge without a word, so the task runs too early, or never. A task that \`deltask\` has
removed, or that only another variant has, is not reported. A class may order its tasks against those of classes that
a recipe does not inherit, so there only a name close to that of a real task is reported. It is information where Python
makes tasks of that family, as it does for each of \`IMAGE_FSTYPES\`.`,
  example: { wrong: "addtask stamp after do_compil", right: "addtask stamp after do_compile" },
  unanimous: true,
  ofWholeRecipe: true,
  *recipe(checked) {
    for (const source of checked.sources) {
      for (const statement of source.statements) {
        if (statement.kind !== "directive" || statement.keyword !== "addtask") continue;
        const first = statement.words.findIndex(isKeyword);
        const named = first < 0 ? [] : statement.words.slice(first).filter((word) => !isKeyword(word));
        for (const word of named) yield* check(checked, source, statement, word);
      }
    }
  },
};

function check(checked: CheckedRecipe, source: SourceFile, statement: Directive, word: Word): Report[] {
  const { variants } = checked;
  const { store } = variants[0] ?? checked.base;
  const written = expanded(store, word.text);
  const name = store.context.dialect.prefixedDependencies ? taskName(written) : written;
  const wasTask = variants.some(
    (one) => taskHistory(one.store, name).length > 0 || taskNames(one.store).includes(name),
  );
  if (wasTask || /[${}#\s]/.test(name) || checked.incomplete) return [];
  const tasks = taskNames(store);
  const added = taskName(statement.words[0]?.text ?? "");
  const linked = (later: string, earlier: string): boolean =>
    edgesInto(store, later).some((edge) => edge.earlier === earlier && !edge.removed);
  if (!tasks.includes(added) || !(linked(added, name) || linked(name, added))) return [];

  const others = tasks.filter((task) => task !== added);
  const near = tasks.includes(taskName(name)) ? taskName(name) : nearest(name, others, name.length > 9 ? 2 : 1);
  if (near === undefined && !checked.own.includes(source)) return [];
  const message = `There is no task ${name}, so BitBake ignores this edge.${near ? ` Did you mean ${near}?` : ""}`;
  if (near) return [{ source, span: word, message, fixes: [{ ...replacement(word, near), guess: true }] }];
  return [{ source, span: word, message, ...(isOfComputedFamily(store, name, tasks) && { atMost: "information" }) }];
}

/** Python makes tasks such as `do_image_tar` from a setting, so `do_image_wic` exists in other builds. */
function isOfComputedFamily(store: Datastore, name: string, tasks: readonly string[]): boolean {
  const stem = /^do_[^_]+_/.exec(name)?.[0];
  const isComputed = (task: string): boolean => taskHistory(store, task).some(({ origin }) => origin.run);
  return stem !== undefined && tasks.some((task) => task.startsWith(stem) && isComputed(task));
}

function isKeyword({ text }: Word): boolean {
  return text === "before" || text === "after";
}
