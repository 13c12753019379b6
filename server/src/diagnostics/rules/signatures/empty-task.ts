/** A task has no function, which the older releases cannot make a signature of. */
import { blameRecipe } from "../../blame";
import { signedInputs, stopsEarlier } from "../../evidence/parse-reads";
import type { Rule } from "../../rule";

export const emptyTask: Rule = {
  code: "empty-task",
  severity: "error",
  summary: "Before kirkstone, `addtask` names a task that has no function.",
  explanation: 'BitBake says that the task "seems to be empty", even with `[noexec]`. Later releases accept it.',
  *recipe(checked) {
    if (checked.store.context.dialect.selectiveContains || checked.partial) return;
    for (const variant of checked.variants) {
      const found = signedInputs(checked, variant);
      for (const task of found?.tasks ?? []) {
        const input = found?.inputs.get(task);
        if (input?.value !== null || input.unknown || input.error || stopsEarlier(checked, variant)) continue;
        // Python that did not run to its end may be what defines it.
        if (variant.problems.some(({ code }) => code === "not-evaluated")) continue;
        const added = variant.store.history(task).filter(({ flag }) => flag === "task");
        const message = `The task ${task} has no function. Define one, with : for its body if it is to do nothing.`;
        const places = added.flatMap(({ origin }) => origin.place ?? []);
        const report = blameRecipe(checked, variant.inclusions, { message, places });
        if (report) yield { ...report, cause: task };
      }
    }
  },
};
