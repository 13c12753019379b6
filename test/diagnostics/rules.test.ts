// The manual's page of rules, and the examples on it.
import { expect, test } from "vitest";
import { RULES } from "../../server/src/diagnostics/registry";
import { checked } from "./support";

test.each(RULES.filter(({ example }) => example))(
  "$code: its example is found, and the mended one is clean",
  ({ code, example }) => {
    expect(checked(example.wrong).found.map((finding) => finding.code)).toContain(code);
    expect(checked(example.right).found).toEqual([]);
  },
);

test("docs/rules.md is what the rules' files say; `npm run docs` writes it", async () => {
  const rows = RULES.map(({ code, severity, summary }) => `| [\`${code}\`](#${code}) | ${severity} | ${summary} |`);
  const entries = RULES.map(({ code, summary, explanation, example }) => {
    const lines = example && `\n\n\`\`\`bitbake\n# Found:\n${example.wrong}\n\n# Fine:\n${example.right}\n\`\`\``;
    return `## ${code}\n\n${summary}\n\n${explanation}${lines ?? ""}\n`;
  });
  const head = `# Rules

<!-- Made from server/src/diagnostics/rules/ by \`npm run docs\`. Change a rule's text in its own file. -->

[Checking](check.md) says how to change a severity or silence a line. The examples are lines of a recipe named \`x\`.

| Code | Severity | What it catches |
| --- | --- | --- |`;
  await expect([head, ...rows, "", ...entries].join("\n")).toMatchFileSnapshot("../../docs/rules.md");
});
