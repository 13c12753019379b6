/** `deltask`, or a `task-` override, names a task that nothing in the layers adds. */
import type { SourceFile } from "../../../syntax/reader";
import type { Word } from "../../../syntax/statements";
import { taskNames } from "../../../graph/summary";
import type { CheckedRecipe } from "../../checked-recipe";
import type { LayerNames } from "../../evidence/names/layer-names";
import { layersOf } from "../../evidence/names/readers";
import { onWord } from "../../evidence/value-words";
import type { Rule } from "../../rule";
import { nearest } from "../../wording";

interface Naming {
  source: SourceFile;
  word: Word;
  /** Without `do_`. */
  task: string;
}

export const noSuchTask: Rule = {
  code: "no-such-task",
  severity: "warning",
  summary: "`deltask` or a `task-` override names a task that no class or recipe has.",
  explanation: `BitBake says nothing, so the line is left behind when a task is renamed. A \`deltask\` is reported only where a
task of nearly that name exists, since it may be for another release or layer.`,
  yieldsTo: "no-such-override",
  standsAlone: true,
  *recipe(checked) {
    const own = new Set(checked.variants.flatMap(({ store }) => taskNames(store).map((name) => name.slice(3))));
    for (const { source, word, task } of namings(checked).filter((one) => !own.has(one.task))) {
      const layers = layersOf(checked);
      const known = layers.once(tasksOfClasses, tasksOfClasses);
      if (known.has(task) || checked.incomplete || isMadeElsewhere(layers, task)) continue;
      const longer = [...known].filter((other) => other.startsWith(`${task}_`));
      const meant = nearest(task, known, task.length > 9 ? 2 : 1) ?? (longer.length === 1 ? longer[0] : undefined);
      const isOverride = word.text.startsWith("task-");
      if (meant === undefined && !isOverride) continue;
      const spelt = meant && (isOverride ? `task-${meant.replaceAll("_", "-")}` : word.text.replace(task, meant));
      yield onWord(source, word, `No class or recipe has a task do_${task}, so this line does nothing.`, spelt);
    }
  },
};

function namings({ sources, definitions, store }: CheckedRecipe): Naming[] {
  // With `_`, the end of a task's name cannot be told from a further override.
  const keys = store.context.dialect.separator === ":" ? definitions : [];
  const overrides = keys.flatMap(({ source, parts }) =>
    parts
      .filter(({ text }) => /^task-[a-z\d-]+$/.test(text))
      .map((word) => ({ source, word, task: word.text.slice("task-".length).replaceAll("-", "_") })),
  );
  const deleted = sources.flatMap((source) =>
    source.statements
      .flatMap((statement) =>
        statement.kind === "directive" && statement.keyword === "deltask" ? statement.words : [],
      )
      .filter(({ text }) => /^\w+$/.test(text))
      .map((word) => ({ source, word, task: word.text.replace(/^do_/, "") })),
  );
  return [...overrides, ...deleted];
}

function tasksOfClasses(layers: LayerNames): Set<string> {
  const texts = [...layers.classes().texts().values()];
  return new Set(
    texts.flatMap((text) => [...text.matchAll(/\baddtask[ (]['"]?(?:do_)?(\w+)/g)].map(([, name = ""]) => name)),
  );
}

/** By a recipe, or under a name that Python puts together, as those of the image types are. */
function isMadeElsewhere(layers: LayerNames, task: string): boolean {
  const adds = new RegExp(`\\baddtask[ (]['"]?(?:do_)?${task}\\b`);
  const stem = `do_${task.split("_")[0] ?? ""}_`;
  const computes = new RegExp(`['"]${stem}(?:%s|\\{|['"] *\\+)`);
  return (
    task.endsWith("_setscene") ||
    layers
      .classes()
      .sources(stem)
      .some(({ text }) => computes.test(text)) ||
    layers.recipesWith(task).some(({ text }) => adds.test(text))
  );
}
