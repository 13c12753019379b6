/** A task that waits for a task which the other recipe does not have. */
import { nearest } from "../../../graph/missing";
import { search } from "../../../workspace/index/lookup";
import type { Rule } from "../../rule";
import { isPassedOver } from "./passed-over";
import { respelling } from "./respelling";

export const missingTask: Rule = {
  code: "missing-task",
  severity: "error",
  stage: "resolve",
  summary: "A task's `[depends]` or `[rdepends]` names a task that the other recipe does not have.",
  explanation: `BitBake stops with "depends upon non-existent task", whether or not the waiting task is to run. It is a
warning where only a variant is concerned, or where nothing says which of several recipes provides the name.`,
  *question(question, judge) {
    const { source, lookup } = judge;
    if (question.kind !== "dependency" || question.task === undefined) return;
    const { namespace, task } = question;
    for (const need of question.needs) {
      const { name, variant } = need;
      const providers = search(lookup, namespace, name);
      const { ranked, decidedBy } = providers.choose(namespace, name);
      const [chosen] = providers.isAssumed(name) ? [] : ranked;
      if (!chosen || chosen.doubt !== undefined || chosen.taskNames.includes(task)) continue;
      const certain = chosen.name === name || decidedBy.length > 0 || providers.setting(`PREFERRED_PROVIDER_${name}`);
      const meant = chosen.taskNames.includes(`do_${task}`) ? `do_${task}` : nearest(task, chosen.taskNames);
      const who = chosen.name === name ? name : `${chosen.name}, which provides ${name},`;
      const advice = meant ? `Did you mean ${meant}?` : `\`bblens tasks ${chosen.name}\` lists those that it runs.`;
      yield {
        source,
        span: question,
        cause: task,
        message: `${who} has no task ${task}. ${advice}`,
        fixes: respelling(source, question, task, meant),
        atMost: variant === "" && certain && !isPassedOver(question, need, judge) ? "error" : "warning",
      };
      return;
    }
  },
};
