/** A substitution of `sed` that a value breaks, or that its quotes keep from the value. */
import { UNKNOWN } from "../../../syntax/shell-words";
import type { CheckedRecipe } from "../../checked-recipe";
import { nameOf, shellFunctions, siteOf } from "../../evidence/shell/functions";
import { isDecisive, siteOfField, taskRuns } from "../../evidence/shell/tasks";
import type { Report, Rule } from "../../rule";

export const sedScript: Rule = {
  code: "sed-script",
  severity: "error",
  summary: "A value holds the delimiter of sed's `s` command, or single quotes hide a shell variable from it.",
  explanation: `\`s/@DIR@/\${bindir}/\` has too many slashes once BitBake has put the value in, and \`sed\` fails. It is an error
where the task always runs the line, and otherwise a warning. Between single quotes, \`$name\` is written into the file as it
stands; that is a warning where the same function sets \`name\`. So is \`&&\` in the replacement, which repeats the match.`,
  example: {
    wrong: 'do_compile() {\n    sed -i "s/@DIR@/${bindir}/" a\n}',
    right: 'do_compile() {\n    sed -i "s|@DIR@|${bindir}|" a\n}',
  },
  standsAlone: true,
  *recipe(checked) {
    if (!checked.own.some(({ text }) => text.includes("sed "))) return;
    yield* brokenByValues(checked);
    yield* misreadReplacements(checked);
  },
};

function* brokenByValues(checked: CheckedRecipe): Generator<Report> {
  for (const run of checked.once(taskRuns).filter(({ name }) => name === "sed")) {
    for (const field of run.parameters) {
      const [, written = ""] = /^["']?(s[^\w\s\\].*?)["']?$/.exec(field.word.text) ?? [];
      const [delimiter = "", { text }] = [written[1], field];
      if (!written.includes("${") || /[;\n[\\]|\$\{@/.test(written) || text.includes(UNKNOWN)) continue;
      const parts = (script: string): number => script.replace(/\\./g, "").split(delimiter).length;
      if (parts(written) !== 4 || !text.startsWith(`s${delimiter}`) || parts(text) <= 4) continue;
      const site = siteOfField(checked, run, field);
      const other = ["|", "#", ":", ","].find((sign) => !text.includes(sign));
      if (!site) continue;
      yield {
        ...site,
        message: `A value here holds ${delimiter}, which ends the part, so sed fails. Use another delimiter${other ? `, such as ${other}` : ""}.`,
        ...(isDecisive(checked, run) ? { stage: run.task } : { atMost: "warning" }),
      };
    }
  }
}

function* misreadReplacements(checked: CheckedRecipe): Generator<Report> {
  for (const shell of checked.once(shellFunctions)) {
    const code = shell.statement.body.text;
    for (const word of shell.script.commands.flatMap((one) => (nameOf(one) === "sed" ? one.words : []))) {
      const [, , replaced = ""] = /^'s([^\w\s\\'])(?:(?!\1)[^'])*\1((?:(?!\1)[^'])*)\1\w*'$/.exec(word.text) ?? [];
      if (/(?<!\\)\s&&\s/.test(replaced)) {
        const message =
          "In sed's replacement each & stands for the text that was matched. Write \\&\\& for the shell's &&.";
        yield { ...siteOf(shell, word), message, atMost: "warning" };
      }
      const [, name] = /(?<!\\)\$\{?([A-Za-z_]\w+)/.exec(replaced) ?? [];
      if (name === undefined || checked.store.table.get(name)) continue;
      if (!new RegExp(`^\\s*(?:local )?${name}=|\\bfor ${name} in `, "m").test(code)) continue;
      yield {
        ...siteOf(shell, word),
        message: `Between single quotes the shell does not fill in $${name}, so sed writes that very text. Use double quotes.`,
        atMost: "warning",
      };
    }
  }
}
