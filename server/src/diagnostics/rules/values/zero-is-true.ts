/** "0" for a variable whose readers only ask whether it is empty. */
import type { CheckedRecipe } from "../../checked-recipe";
import { filesRead } from "../../evidence/names/readers";
import { possibleWords } from "../../evidence/value-words";
import type { Rule } from "../../rule";
import { replacement } from "../../wording";

export const zeroIsTrue: Rule = {
  code: "zero-is-true",
  severity: "warning",
  summary: 'A variable is set to "0" or "false", and the code that reads it takes any text for yes.',
  explanation: `To Python's \`if d.getVar("X")\` only an empty value is false. It is reported where every use of the name in the
recipe's files and classes is such a test.`,
  example: {
    wrong: 'QUIET = "0"\npython () {\n    if d.getVar("QUIET"):\n        d.setVar("SUMMARY", "")\n}',
    right: 'QUIET = ""\npython () {\n    if d.getVar("QUIET"):\n        d.setVar("SUMMARY", "")\n}',
  },
  unanimous: true,
  *recipe(checked) {
    for (const { source, statement, name } of checked.assignments) {
      if (!/^(?:0|false|no|off)$|^\$\{@.*['"]0['"]/i.test(statement.value.text) || !/^\w+$/.test(name)) continue;
      const word = possibleWords(source, statement).find(({ text }) => /^(?:0|false|no|off)$/i.test(text));
      if (!word || !isOnlyTested(checked, name)) continue;
      const span = { start: word.start, end: word.end };
      yield {
        source,
        span,
        message: `The code that reads ${name} asks only whether it is empty, so "${word.text}" means yes. For no, leave it empty.`,
        fixes: [{ ...replacement(span, "", "Leave it empty"), guess: true }],
      };
    }
  },
};

function isOnlyTested(checked: CheckedRecipe, name: string): boolean {
  const test = new RegExp(
    `\\b(?:if|not|and|or) \\(?d\\.getVar\\(['"]${name}['"](?:, *\\w+)?\\)\\)?(?= *:| (?:and|else) | or (?!['"\\[\\d]))`,
    "g",
  );
  const code = checked
    .once(filesRead)
    .filter(({ text }) => text.includes(name))
    .flatMap(({ statements }) => statements)
    .flatMap((one) => ("body" in one ? one.body.text : one.kind === "assignment" && !one.flag ? one.value.text : []))
    .join("\n");
  const rest = code.replace(test, "");
  return rest !== code && !new RegExp(`(?<!setVar\\()['"{$]${name}['"}\\s]`).test(rest);
}
