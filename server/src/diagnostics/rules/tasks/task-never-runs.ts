/** A recipe gives work to a task that one of its classes has turned off. */
import { posix } from "node:path";
import type { Datastore } from "../../../datastore/datastore";
import { isTruthy, wordsOf, type Place } from "../../../datastore/model";
import { taskHistory } from "../../../graph/recipe-tasks";
import { taskNames } from "../../../graph/summary";
import type { CheckedRecipe, Definition } from "../../checked-recipe";
import { withoutComments } from "../../evidence/names/file-names";
import type { Rule } from "../../rule";
import { relatedAt } from "../../wording";

export const taskNeverRuns: Rule = {
  code: "task-never-runs",
  severity: "warning",
  summary: "A recipe writes a task, or lists sources, although its class turns that task off.",
  explanation: `An image or a package group fetches, compiles and installs nothing of its own: its class deletes those tasks, or sets
their \`noexec\`. Files for the device belong in a recipe that the image installs. A task that the recipe turns off itself is left alone.`,
  unanimous: true,
  ofWholeRecipe: true,
  *recipe(checked) {
    const told = new Set<string>();
    for (const definition of checked.definitions) {
      const task = taskFor(definition);
      if (task === undefined || told.has(task)) continue;
      const [place, ...others] = checked.variants.map(({ store }) => turnedOffAt(store, task));
      if (!place?.file.endsWith(".bbclass") || others.includes(undefined) || isUsedOtherwise(checked, definition))
        continue;
      told.add(task);
      const effect = definition.name === task ? "this never runs" : "nothing of this is unpacked";
      yield {
        source: definition.source,
        span: definition.key,
        message: `${posix.basename(place.file)} turns ${task} off, so ${effect}. Move it to a recipe of its own.`,
        related: relatedAt(checked.workspace, place, "It is turned off here."),
      };
    }
  },
};

function taskFor({ name, statement }: Definition): string | undefined {
  if (statement.kind === "assignment")
    return name === "SRC_URI" && !statement.flag && statement.value.text.includes("://") ? "do_unpack" : undefined;
  if (!/^do_(?:configure|compile|install)$/.test(name)) return undefined;
  const hasWork = wordsOf(withoutComments(statement.body.text)).some((word) => !/^(?::|true|pass)$/.test(word));
  return hasWork ? name : undefined;
}

function turnedOffAt(store: Datastore, task: string): Place | undefined {
  if (!taskNames(store).includes(task)) return taskHistory(store, task).at(-1)?.origin.place;
  if (!isTruthy(store.getFlag(task, "noexec", false))) return undefined;
  return store.history(task).findLast(({ flag }) => flag === "noexec")?.origin.place;
}

/** The recipe may call the function, or run the fetcher, from a task of its own. */
function isUsedOtherwise(checked: CheckedRecipe, { name }: Definition): boolean {
  if (name === "SRC_URI") return checked.own.some(({ text }) => /bb\.fetch|do_unpack|do_fetch/.test(text));
  return checked.own.some(({ text }) => new RegExp(`^\\s+${name}\\b|['"]${name}['"]`, "m").test(text));
}
