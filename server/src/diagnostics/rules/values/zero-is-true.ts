/** "0" for a variable whose readers only ask whether it is empty, or "true" for one that they compare with "1". */
import { inRecipesAndSettings, type Lines } from "../../evidence/judged-lines";
import { possibleWords } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";
import { replacement } from "../../wording";

export const zeroIsTrue: Rule = {
  code: "zero-is-true",
  severity: "warning",
  summary:
    'A variable is set to "0" or "false", and the code that reads it takes any text for yes; or to "true", and it takes only "1".',
  explanation: `To Python's \`if d.getVar("X")\` only an empty value is false. It is reported where every use of the name in the
recipe's files, its classes and the libraries, or for a configuration in all the layers, is such a test, or in the second case a comparison with "1".`,
  example: {
    wrong: 'QUIET = "0"\npython () {\n    if d.getVar("QUIET"):\n        d.setVar("SUMMARY", "")\n}',
    right: 'QUIET = ""\npython () {\n    if d.getVar("QUIET"):\n        d.setVar("SUMMARY", "")\n}',
  },
  unanimous: true,
  ...inRecipesAndSettings((lines) => [...notOne(lines), ...notEmpty(lines)]),
};

function* notEmpty({ assignments, codeFor }: Lines): Generator<Report> {
  for (const { source, statement, name } of assignments) {
    if (!/^(?:0|false|no|off)$|^\$\{@.*['"]0['"]/i.test(statement.value.text) || !/^\w+$/.test(name)) continue;
    const word = possibleWords(source, statement).find(({ text }) => /^(?:0|false|no|off)$/i.test(text));
    if (!word || !isOnlyUsedIn(codeFor(name), name, testOf(name))) continue;
    const span = { start: word.start, end: word.end };
    yield {
      source,
      span,
      message: `The code that reads ${name} asks only whether it is empty, so "${word.text}" means yes. For no, leave it empty.`,
      fixes: [{ ...replacement(span, "", "Leave it empty"), guess: true }],
    };
  }
}

function* notOne({ assignments, codeFor }: Lines): Generator<Report> {
  for (const { source, statement, name } of assignments) {
    const { value } = statement;
    if (!/^(?:true|yes|y|on)$/i.test(value.text) || !/^\w+$/.test(name)) continue;
    const comparison = new RegExp(
      `(?:getVar\\(['"]${name}['"](?:, *\\w+)?\\) *[!=]=|"\\$\\{${name}\\}" !?=|conditional\\(['"]${name}['"],) *['"]1['"]`,
      "g",
    );
    if (!isOnlyUsedIn(codeFor(name), name, comparison)) continue;
    const message = `The code that reads ${name} compares it with "1", so "${value.text}" means no. Write "1".`;
    yield { source, span: value, message, fixes: [{ ...replacement(value, "1"), guess: true }] };
  }
}

function testOf(name: string): RegExp {
  return new RegExp(
    `\\b(?:if|not|and|or) \\(?d\\.getVar\\(['"]${name}['"](?:, *\\w+)?\\)\\)?(?= *:| (?:and|else) | or (?!['"\\[\\d]))`,
    "g",
  );
}

function isOnlyUsedIn(parts: string[], name: string, test: RegExp): boolean {
  const code = parts.join("\n");
  const rest = code.replace(test, "");
  return rest !== code && !new RegExp(`(?<!setVar\\()['"{$]${name}['"}\\s]`).test(rest);
}
