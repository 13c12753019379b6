/** Shell commands that parse, and do something else than they seem to. */
import type { Command } from "../../../syntax/shell-steps";
import type { Span } from "../../../syntax/statements";
import { nameOf, shellFunctions, siteOf } from "../../evidence/shell/functions";
import type { Rule } from "../../rule";
import { replacement } from "../../wording";

interface Slip {
  at: Span;
  message: string;
  better?: string;
  harmless?: boolean;
}

export const shellSlip: Rule = {
  code: "shell-slip",
  severity: "warning",
  summary: "A shell command is written in a way that cannot be meant.",
  explanation: `These are: an assignment with blanks around its \`=\`, as BitBake's have; options on a line of their own,
after a lost \`\\\`; a \`\\\` that joins two commands into one; \`sed -ie\` on an installed file, which leaves a backup
in the package; and, as information, \`chown user.group\`.`,
  example: { wrong: 'do_compile() {\n    MODE = "fast"\n}', right: 'do_compile() {\n    MODE="fast"\n}' },
  *recipe(checked) {
    for (const shell of checked.once(shellFunctions)) {
      for (const command of shell.script.commands) {
        const code = shell.statement.body.text;
        const slip = spacedAssignment(command) ?? brokenLine(code, command) ?? misreadArgument(command);
        if (!slip) continue;
        const site = siteOf(shell, slip.at);
        const fixes = slip.better === undefined ? [] : [replacement(site.span, slip.better)];
        yield { ...site, message: slip.message, fixes, atMost: slip.harmless ? "information" : undefined };
      }
    }
  },
};

function spacedAssignment(command: Command): Slip | undefined {
  const exported = /^(?:export|local)$/.test(nameOf(command));
  const [name, operator, value] = command.words.slice(exported ? 1 : 0);
  if (!name || !operator || !/^[+?:]?=$/.test(operator.text)) return undefined;
  if (!/^[A-Za-z_]\w*$/.test(name.text) || /^(?:echo|printf|grep|tr|bb\w+)$/.test(name.text)) return undefined;
  return {
    at: { start: name.start, end: value?.start ?? operator.end },
    message: `Inside a shell function this is no assignment, and the command fails. Write ${name.text}=value, with no blanks.`,
    better: operator.text === "=" ? `${name.text}=` : undefined,
  };
}

function brokenLine(code: string, command: Command): Slip | undefined {
  const { words } = command;
  const [first] = words;
  const startsLine = ({ start }: Span): boolean => code.slice(code.lastIndexOf("\n", start) + 1, start).trim() === "";
  // The second half of a test that `&&` has cut is another rule's.
  if (first && /^--?[A-Za-z]/.test(first.text) && startsLine(first) && words.at(-1)?.text !== "]") {
    const message = `${first.text} is run as a command. End the line above with \\, and put no comment or empty line between them.`;
    return { at: first, message };
  }
  if (!/^(?:install|cp|mv|ln|rm|mkdir|chmod|chown)$/.test(nameOf(command))) return undefined;
  const second = words.find(
    (word, index) =>
      index > 1 &&
      /^(?:install|cp|ln|rm|mkdir)$/.test(word.text) &&
      startsLine(word) &&
      words[index + 1]?.text[0] === "-",
  );
  return (
    second && {
      at: second,
      message: `The line above ends with \\, so this is no command but more arguments of ${nameOf(command)}. Remove that \\.`,
    }
  );
}

function misreadArgument(command: Command): Slip | undefined {
  const { words } = command;
  const backup = words.find(({ text }) => text === "-ie");
  if (nameOf(command) === "sed" && backup && words.at(-1)?.text.includes("${D}")) {
    const message = 'To sed, -ie asks for a backup whose name ends in "e", and that is installed too. Write -i -e.';
    return { at: backup, message, better: "-i -e" };
  }
  const owner = words.slice(1).find(({ text }) => !text.startsWith("-"));
  if (nameOf(command) !== "chown" || !owner || !/^\w+\.\w+$/.test(owner.text)) return undefined;
  const better = owner.text.replace(".", ":");
  return {
    at: owner,
    message: `A dot between user and group is obsolete, and chown warns of it. Write ${better}.`,
    better,
    harmless: true,
  };
}
