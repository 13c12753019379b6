/** A recipe sets a name that nothing reads, with no near name and no class that would. */
import { unreadNames } from "../../evidence/names/unread";
import type { Rule } from "../../rule";

export const unreadVariable: Rule = {
  code: "unread-variable",
  severity: "warning",
  summary:
    "A recipe changes a variable that no file of the layers reads, sets one that looks like a class's, or has a function that nothing calls.",
  explanation: `A line that adds to a variable, or removes from it, expects something to use it. Most often the name is that of an
older release, or one that only a Makefile knows. A plain assignment may be a note for people or for tools. It is reported only if a class of the
recipe reads a name with the same first or last two words. Nothing is reported where the core layer does not document its variables, since tools outside the layers read some.`,
  yieldsTo: "misspelled-variable",
  unanimous: true,
  ofAbsence: true,
  ofWholeRecipe: true,
  *recipe(checked) {
    for (const { name, definitions, reason } of checked.once(unreadNames)) {
      const [{ source, key }] = definitions;
      const span = { start: key.start, end: key.start + name.length };
      if (reason.kind === "uncalled") {
        const message = `No file of these layers calls ${name} or lists it, so it never runs. Call it from a task, list it in a hook, or remove it.`;
        yield { source, span, message };
      }
      if (reason.kind !== "none") continue;
      yield {
        source,
        span,
        message: `No file of these layers reads ${name}, and it is not exported, so this does nothing. ${reason.relative === undefined ? "Remove it, or pass it on to the build" : `Remove it, unless ${reason.relative} is meant, which this recipe's classes read`}.`,
      };
    }
  },
};
