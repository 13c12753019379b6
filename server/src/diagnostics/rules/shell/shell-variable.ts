/** A name is filled in by another party than the author expected: BitBake, the task's shell, or a script that runs later. */
import type { Command } from "../../../syntax/shell-steps";
import type { Span } from "../../../syntax/statements";
import type { CheckedRecipe } from "../../checked-recipe";
import { filesRead, isExported } from "../../evidence/names/readers";
import { isShellVariable, readsScript } from "../../evidence/names/references";
import { isPackageScript, shellFunctions, siteOf, type ShellFunction } from "../../evidence/shell/functions";
import type { Report, Rule } from "../../rule";
import { replacement } from "../../wording";

export const shellVariable: Rule = {
  code: "shell-variable",
  severity: "warning",
  summary:
    "BitBake fills in a `${NAME}` that the shell has just set, or the task fills in a `$name` that is for a later script.",
  explanation: `BitBake replaces \`\${NAME}\` before the shell starts, so it never shows what the function has assigned; \`$NAME\`
does. In a here-document without quotes around its word, the task's own shell replaces \`$1\`, \`$@\` and any \`$name\`, and
what nothing has set there vanishes from the file.`,
  example: {
    wrong: 'MODE = "slow"\ndo_compile() {\n    MODE=fast\n    make ${MODE}\n}',
    right: 'MODE = "slow"\ndo_compile() {\n    MODE=fast\n    make $MODE\n}',
  },
  standsAlone: true,
  *recipe(checked) {
    for (const shell of checked.once(shellFunctions)) {
      yield* filledByBitBake(checked, shell);
      if (shell.statement.body.text.includes("<<") && !isPackageScript(shell))
        for (const command of shell.script.commands) yield* filledTooSoon(checked, shell, command);
    }
  },
};

function* filledByBitBake({ store }: CheckedRecipe, shell: ShellFunction): Generator<Report> {
  const { commands, words } = shell.script;
  const code = shell.statement.body.text;
  const told = new Set<string>();
  for (const assignment of commands.flatMap((one) => (one.words.length === 0 ? one.assignments : []))) {
    const name = assignment.text.replace(/=.*/s, "");
    // An exported one reaches the programs that the function starts, so it is of use without a reference.
    if (told.has(name) || store.getAssigned(name) === null || isExported(store, name)) continue;
    if (new RegExp(`\\$${name}\\b|\\bexport\\b.*\\b${name}\\b|\\$\\{${name}[^\\w}]`).test(code)) continue;
    // A fallback for the builds in which BitBake has no value.
    if (new RegExp(`-z +"\\$\\{${name}\\}"`).test(code.slice(0, assignment.start))) continue;
    const use = words.find(
      ({ start, text }) => start > assignment.end && text.includes(`\${${name}}`) && !text.startsWith(`${name}=`),
    );
    if (!use || assignment.text.replaceAll('"', "") === `${name}=\${${name}}`) continue;
    told.add(name);
    const start = use.start + use.text.indexOf(`\${${name}}`);
    const site = siteOf(shell, { start, end: start + name.length + 3 });
    yield {
      ...site,
      message: `BitBake puts its own ${name} here before the shell runs, so what this function assigns to ${name} is never used. Give the shell's variable another name.`,
    };
  }
}

function* filledTooSoon(checked: CheckedRecipe, shell: ShellFunction, { redirections }: Command): Generator<Report> {
  const { store } = checked;
  const code = shell.statement.body.text;
  for (const { operator, hereDocument } of redirections) {
    if (!hereDocument || /^\s*['"\\]/.test(code.slice(operator.end))) continue;
    const isEmpty = (name: string): boolean =>
      /^[\d@*]/.test(name)
        ? store.flagNames(shell.name).includes("task") && !/\bset --/.test(code)
        : !isExported(store, name) && !readsScript(shell) && !isSetOutside(checked, shell, hereDocument, name);
    const text = code.slice(hereDocument.start, hereDocument.end);
    const found = [...text.matchAll(/(?<![\\$])\$([1-9@*]|[A-Za-z_]\w*)/g)].find(([, name = ""]) => isEmpty(name));
    if (!found || checked.incomplete) continue;
    const start = hereDocument.start + found.index;
    const site = siteOf(shell, { start, end: start + found[0].length });
    yield {
      ...site,
      message: `The task's shell fills in ${found[0]} while it writes this text, and there it is empty. To keep it, write \\${found[0]}.`,
      fixes: [{ ...replacement(site.span, `\\${found[0]}`), guess: true }],
    };
  }
}

/** An assignment inside the document is only its text, unless it stands in a command whose output the document takes. */
function isSetOutside(checked: CheckedRecipe, shell: ShellFunction, document: Span, name: string): boolean {
  const { source, statement } = shell;
  const { text } = statement.body;
  const commands = text.slice(document.start, document.end).match(/(?<!\\)(?:\$\(|`).*/g) ?? [];
  const outside = [text.slice(0, document.start), ...commands, text.slice(document.end)].join("\n");
  const body = { ...statement.body, text: outside };
  const statements = source.statements.map((other) => (other === statement ? { ...statement, body } : other));
  const others = checked.once(filesRead).filter((other) => other !== source);
  return isShellVariable([{ text: source.text, statements }, ...others], name);
}
