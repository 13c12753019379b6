/** `${B}build/x`, where B does not end with a slash. */
import { search } from "../../evidence/paths-in-text";
import type { Rule } from "../../rule";

/** A folder of the build, and then a name that goes on as a path or has a file's ending. */
const GLUED = /\$\{([BDS]|WORKDIR|UNPACKDIR|THISDIR)\}(?=[A-Za-z][\w.-]*(?:\/|\.[a-z]+(?:\s|$)))/g;

export const missingSlash: Rule = {
  code: "missing-slash",
  severity: "warning",
  summary: "A name follows `${S}`, `${B}`, `${D}` or their like without a slash.",
  explanation: "The path then leads to a neighbour of that folder, and not into it.",
  example: {
    wrong: "do_install() {\n    mkdir -p ${D}opt/x\n    rmdir ${D}/opt/x\n}",
    right: "do_install() {\n    mkdir -p ${D}/opt/x\n    rmdir ${D}/opt/x\n}",
  },
  unanimous: true,
  standsAlone: true,
  *recipe(checked) {
    for (const { source, span, match, lead, statement } of search(checked, GLUED)) {
      const [, name = ""] = match;
      const folder = checked.store.text(name);
      // In sed's script, and in Python, the letter may be anything.
      if (!folder || folder.endsWith("/") || /\bsed\b|-e /.test(lead) || ("python" in statement && statement.python))
        continue;
      yield {
        source,
        span,
        message: `${name} does not end with a slash, so this names a folder beside it. Put / after the brace.`,
        fixes: [{ title: "Add the slash", edits: [{ start: span.end, end: span.end, text: "/" }], guess: true }],
      };
    }
  },
};
