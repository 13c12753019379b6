/** For `shell-slip`: a `\` that is missing at the end of a line, or is one too many. */
import type { Command } from "../../../syntax/shell-steps";
import type { Span } from "../../../syntax/statements";
import { nameOf } from "../../evidence/shell/functions";

interface Break {
  at: Span;
  message: string;
}

export function brokenLine(code: string, command: Command): Break | undefined {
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

/** `> file` alone may be meant to empty a file, but not as the indented tail of a command that prints. */
export function strandedRedirection(code: string, command: Command, all: readonly Command[]): Break | undefined {
  const at = command.words.length + command.assignments.length === 0 ? command.redirections[0]?.operator : undefined;
  if (!at?.text.startsWith(">")) return undefined;
  const above = all.find(({ end }) => end <= at.start && /^[ \t]*\n[ \t]*$/.test(code.slice(end, at.start)));
  if (!above || above.redirections.length > 0 || !/^(?:cat|echo|printf|sed|awk|grep)$/.test(nameOf(above)))
    return undefined;
  const column = ({ start }: Span): number => start - code.lastIndexOf("\n", start);
  const message = `The output of ${nameOf(above)} goes to the log, and not into this file. End the line above with \\.`;
  return column(at) > column(above) ? { at, message } : undefined;
}
