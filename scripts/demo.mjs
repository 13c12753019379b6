// For `npm start`: runs the real language server on the example workspace, and prints its hovers and findings.
import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import { startEditor } from "../test/support/lsp-client.mjs";
import { asRead } from "../test/support/markdown.mjs";

const SEVERITIES = ["", "error", "warning", "information", "hint"];
const root = fileURLToPath(new URL("../test/example", import.meta.url));
const file = fileURLToPath(new URL("../test/example/meta-demo/recipes/hello/hello_1.0.bb", import.meta.url));
const name = relative(root, file);

const editor = await startEditor(root);
try {
  console.log(`\nThe language server on test/example, with ${name} open.`);
  await editor.open(file);
  await showHover("Hover on DEPENDS: a history across includes", "DEPENDS");

  const findings = await editor.diagnostics(file);
  show(
    "Findings",
    findings
      .map(({ range: { start }, severity, code, message }) => {
        return `${name}:${start.line + 1}:${start.character + 1}: ${SEVERITIES[severity]} [${code}]\n  ${message}`;
      })
      .join("\n"),
  );

  await editor.request("bitbakeLens/switch", { uri: editor.uri(file), what: "variant", value: "multilib:lib32" });
  await showHover("The same hover in the lib32 variant: a filter chain", "DEPENDS");

  await editor.edit(file, `${editor.text(file)}GREETING = "good day"\n`);
  await showHover('Hover on BANNER, after typing GREETING = "good day" without saving', "BANNER");
} finally {
  await editor.close();
}

async function showHover(title, where) {
  const markdown = await editor.hover(file, where);
  if (!markdown) throw new Error(`The server gave no hover for ${where}.`);
  show(
    title,
    asRead(markdown)
      .replaceAll("~~", "")
      .replace(/\n{3,}/g, "\n\n"),
  );
}

function show(title, text) {
  console.log(`\n── ${title} ──\n\n${text.replace(/^(?=.)/gm, "  ")}`);
}
