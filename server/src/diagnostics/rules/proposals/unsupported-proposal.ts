/** A line uses proposed syntax while proposals are off. */
import { isFilterFlag } from "../../../datastore/filters";
import type { Rule } from "../../rule";

const ADVICE = "To evaluate it all the same, turn on bitbakeLens.proposals or --proposals.";

export const unsupportedProposal: Rule = {
  code: "unsupported-proposal",
  severity: "warning",
  summary: "The line uses a `[filter]` flag, a named anonymous function or its priority, which no BitBake release has.",
  explanation: `BitBake ignores \`[filter]\` and priorities, refuses to parse \`[filter:name]\`, and never runs
\`__anonymous_NAME\`. It is reported while proposals are off.`,
  *file({ build, source }) {
    if (build.configuration().store.context.proposals) return;
    for (const statement of source.statements) {
      if (statement.kind === "function" && statement.python && statement.key?.text.startsWith("__anonymous_")) {
        yield { source, span: statement.key, message: `BitBake never runs ${statement.key.text}. ${ADVICE}` };
      }
      if (statement.kind !== "assignment" || !statement.flag) continue;
      const { key, flag } = statement;
      const priority = key.text.startsWith("__anonymous") && /^(?:priority|__anonprio)$/.test(flag.text);
      const effect = flag.text.includes(":") ? "refuses to parse" : "ignores";
      if (priority || isFilterFlag(flag.text))
        yield { source, span: flag, message: `BitBake ${effect} the flag [${flag.text}]. ${ADVICE}` };
    }
  },
};
