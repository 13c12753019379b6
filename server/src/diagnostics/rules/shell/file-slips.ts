/** Commands that are meant to copy or change a file, and that miss it or destroy it. */
import type { Command } from "../../../syntax/shell-steps";
import { wordPieces } from "../../../syntax/shell-words";
import type { Span } from "../../../syntax/statements";
import { nameOf, stepsIn, type ShellFunction } from "../../evidence/shell/functions";

export interface Slip {
  at: Span;
  message: string;
  better?: string;
  /** Whether `better` does something that has not been done so far. */
  guess?: boolean;
  harmless?: boolean;
}

export function quotedPattern(command: Command): Slip | undefined {
  if (!/^(?:install|cp|mv|rm|chmod|chown)$/.test(nameOf(command))) return undefined;
  const isHidden = (text: string): boolean =>
    wordPieces(text).some((piece) => piece.kind === "literal" && piece.quoted && piece.text.includes("*"));
  const at = command.words.find(({ text }) => /^"[^"]*\/[^"]*"$/.test(text) && !text.includes("${@") && isHidden(text));
  const message = `In quotes a * is no pattern, so ${nameOf(command)} finds no file. Put the * outside the quotes.`;
  return at && { at, message };
}

/** The shell empties the target of `>` before the command starts. */
export function emptiedInput(command: Command): Slip | undefined {
  if (!/^(?:sed|cat|grep|awk|sort|head|tail)$/.test(nameOf(command))) return undefined;
  const at = command.redirections.find(
    ({ operator, target }) => operator.text === ">" && command.words.slice(1).some(({ text }) => text === target?.text),
  )?.target;
  const advice = nameOf(command) === "sed" ? "Use sed -i." : "Write to another file, and move that.";
  const message = `The shell empties this file before ${nameOf(command)} reads it. ${advice}`;
  return at && !at.text.startsWith("/dev/") ? { at, message } : undefined;
}

export function printedEdit({ name, script }: ShellFunction, command: Command): Slip | undefined {
  const [first, ...rest] = command.words;
  // What another function prints may be its result.
  if (first?.text !== "sed" || !name.startsWith("do_") || command.redirections.length > 0) return undefined;
  const isPlain = ({ text }: { text: string }): boolean => !/^(?:-[a-zA-Z]*[in]|--(?:in-place|quiet)|\$)/.test(text);
  const file = rest.at(-1);
  if (
    !file ||
    !/^"?\$\{[BDS]\}./.test(file.text) ||
    !rest.slice(0, -1).every((word) => isPlain(word) || /^\$\{[BDS]\}/.test(word.text))
  )
    return undefined;
  const steps = script.steps.filter((step) => step.kind !== "braces" && step.kind !== "for");
  if (!stepsIn(steps).includes(command)) return undefined;
  const message = "Without -i, sed only prints the changed text into the log, and the file stays as it is.";
  return { at: first, message, better: "sed -i", guess: true };
}
