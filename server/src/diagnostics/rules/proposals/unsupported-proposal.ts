/** A line uses proposed syntax while proposals are off. */
import type { Rule } from "../../rule";
import { attachesFilter } from "./filter-lines";

const ADVICE = "To evaluate it all the same, turn on bitbakeLens.proposals or --proposals.";

export const unsupportedProposal: Rule = {
  code: "unsupported-proposal",
  severity: "error",
  summary: "The line uses a `[filter]` flag, a named anonymous function or its priority, which no BitBake release has.",
  explanation: `BitBake ignores \`[filter]\` and priorities, refuses to parse \`[filter:name]\`, and never runs
\`__anonymous_NAME\`. It is reported while proposals are off, and only the refusal is an error.`,
  *file({ build, source }) {
    if (build.configuration().store.context.proposals) return;
    for (const statement of source.statements) {
      if (statement.kind === "function" && statement.python && statement.key?.text.startsWith("__anonymous_")) {
        yield {
          source,
          span: statement.key,
          message: `BitBake never runs ${statement.key.text}. ${ADVICE}`,
          atMost: "warning",
        };
      }
      if (statement.kind !== "assignment" || !statement.flag) continue;
      const { key, flag } = statement;
      const priority = key.text.startsWith("__anonymous") && /^(?:priority|__anonprio)$/.test(flag.text);
      const refused = flag.text.includes(":");
      const message = `BitBake ${refused ? "refuses to parse" : "ignores"} the flag [${flag.text}]. ${ADVICE}`;
      if (priority || attachesFilter(statement))
        yield { source, span: flag, message, ...(!refused && { atMost: "warning" }) };
    }
  },
};
