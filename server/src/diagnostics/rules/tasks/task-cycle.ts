/** Tasks of one recipe that wait for each other. */
import { findCycle } from "../../../graph/directed";
import { recipeEdges } from "../../../graph/recipe-tasks";
import { taskNames } from "../../../graph/summary";
import { blameRecipe } from "../../blame";
import type { Rule } from "../../rule";
import { relatedAt } from "../../wording";

export const taskCycle: Rule = {
  code: "task-cycle",
  severity: "error",
  stage: "resolve",
  summary: "Tasks wait for each other, so none of them can start.",
  explanation: `BitBake reports "dependency loops" only once a build needs one of the tasks. The finding names the cycle, and
links to the line that made each edge. \`bblens tasks\` finds the cycles that span recipes.`,
  example: {
    wrong: "addtask stamp after do_install before do_compile",
    right: "addtask stamp after do_compile before do_install",
  },
  *recipe(checked) {
    // Python may take an edge away.
    if (checked.workspace.pythonOff !== undefined) return;
    for (const { store, inclusions } of checked.variants.filter(({ skip }) => !skip)) {
      const names = new Set(taskNames(store));
      // BitBake drops the edge from a task to itself.
      const cycle = findCycle(names, (name) =>
        store.list(name, "deps").filter((other) => other !== name && names.has(other)),
      )?.reverse();
      if (!cycle) continue;
      const all = recipeEdges(store);
      const edges = cycle.flatMap(
        (name, index) => all.find(({ earlier, later }) => earlier === name && later === cycle[index + 1]) ?? [],
      );
      const message = `These tasks form a cycle, so none of them can run: ${cycle.join(" before ")}.`;
      const report = blameRecipe(checked, inclusions, { message, places: edges.flatMap(({ made }) => made ?? []) });
      const related = edges.flatMap(({ earlier, later, made }) =>
        relatedAt(checked.workspace, made, `This puts ${earlier} before ${later}.`),
      );
      if (report) yield { ...report, related, cause: [...new Set(cycle)].sort().join() };
    }
  },
};
