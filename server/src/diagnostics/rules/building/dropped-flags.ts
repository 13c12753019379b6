/** `CFLAGS = ` in a recipe for the target puts aside all that the distro compiles with. */
import { wordsOf } from "../../../datastore/model";
import { isForTarget } from "../../evidence/shell/building";
import type { Rule } from "../../rule";
import { replacement } from "../../wording";

const FLAGS = /^(?:TARGET_)?(?:C|CXX)FLAGS$/;
/** Whoever gives these has chosen the flags as a whole. */
const WHOLE = /\$\{|(?:^|\s)-(?:O\w?|ffreestanding|nostdinc|fno-builtin)(?=\s|$)/;

export const droppedFlags: Rule = {
  code: "dropped-flags",
  severity: "warning",
  summary: "`=` replaces `CFLAGS` or `CXXFLAGS` with a few flags that were meant to be added.",
  explanation: `The code is then built without optimisation and debug information, and the build's paths get into the package. An
empty value, one with a reference, and one with its own \`-O\` are taken to be meant.`,
  unanimous: true,
  *recipe(checked) {
    const { assignments, store } = checked;
    for (const { source, statement, key } of assignments) {
      const { operator, operatorSpan, value } = statement;
      if (!FLAGS.test(key.text) || operator !== "=" || !value.text.trim() || WHOLE.test(value.text)) continue;
      const level = store.words("SELECTED_OPTIMIZATION").find((word) => word.startsWith("-O"));
      const final = store.read(key.text.replace("TARGET_", ""));
      if (level === undefined || final.unknown || wordsOf(final.value).includes(level) || !isForTarget(checked))
        continue;
      yield {
        source,
        span: { start: key.start, end: operatorSpan.end },
        message: `This = drops the distro's flags, such as ${level} and those that keep the build's paths out of the package. Use +=.`,
        fixes: [{ ...replacement(operatorSpan, "+="), guess: true }],
      };
    }
  },
};
