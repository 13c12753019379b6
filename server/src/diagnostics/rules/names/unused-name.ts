/** A variable or function that nothing reads, with no sign of what was meant. */
import { unreadNames } from "../../evidence/names/unread";
import type { Rule } from "../../rule";

export const unusedName: Rule = {
  code: "unused-name",
  severity: "information",
  summary: "Nothing in the layers reads a variable, or calls a function.",
  explanation: `It is not exported, and no file of the recipe, class, configuration file, library or script names it. It is
mostly left over from an older version. A tool or a layer that is not here may still read it, so it is no warning.`,
  unanimous: true,
  *recipe(checked) {
    for (const { name, definitions, reason } of checked.once(unreadNames)) {
      const [{ source, key, statement }] = definitions;
      if (reason.kind !== "none") continue;
      yield {
        source,
        span: { start: key.start, end: key.start + name.length },
        message:
          statement.kind === "function"
            ? `Nothing in these layers calls ${name}, so it never runs. Call it from a task, or remove it.`
            : `Nothing in these layers reads ${name}. If it is for a makefile or a script, write "export" before it. Otherwise remove it.`,
      };
    }
  },
};
