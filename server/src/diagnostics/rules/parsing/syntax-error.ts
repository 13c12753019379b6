/** A line that BitBake cannot read. */
import { inEveryFileRead } from "../../evidence/files-read";
import { syntaxErrorsIn } from "../../evidence/grammar";
import type { Rule } from "../../rule";

export const syntaxError: Rule = {
  code: "syntax-error",
  severity: "error",
  summary: "This release of BitBake cannot read the line.",
  explanation: `Evaluation goes on at the next line. A syntax error in an include or a class is also shown at the line
that reads that file, since it stops the recipe too. Releases before scarthgap silently drop an unclosed function if
the file has read another one; that is a warning.`,
  example: { wrong: "SUMMARY = no quotes", right: 'SUMMARY = "quotes"' },
  ...inEveryFileRead("a syntax error", ({ workspace, source }) => syntaxErrorsIn(source, workspace.layout.dialect)),
};
