/** Two assignments on one line, which BitBake reads as one. */
import type { Rule } from "../../rule";

/** A closing quote, and then the start of an assignment. Shell code in a value has no blanks around its `=`. */
const SECOND = /(?<!\\)"([ \t]*)(?=([A-Z][\w:${}-]*(?:\[[\w.-]+\])?) (?:\?\??|[:+.])?=[+.]? ")/;

export const joinedLines: Rule = {
  code: "joined-lines",
  severity: "warning",
  summary: "A second assignment stands on the line of the first, and becomes a part of its value.",
  explanation: "A value runs from the first quote of a line to the last, whatever lies between.",
  example: { wrong: 'SUMMARY = "A tool" SECTION = "base"', right: 'SUMMARY = "A tool"\nSECTION = "base"' },
  *file({ source }) {
    for (const statement of source.statements) {
      if (statement.kind !== "assignment" || !statement.value.text.includes('"')) continue;
      const { start, end } = statement.value;
      const found = source.text[end] === '"' ? SECOND.exec(source.text.slice(start, end)) : null;
      const [whole = "", , name] = found ?? [];
      if (!found || name === undefined || source.text.slice(start, start + found.index).includes('"')) continue;
      const at = start + found.index + whole.length;
      const edit = { start: start + found.index + 1, end: at, text: /\r?\n/.exec(source.text)?.[0] ?? "\n" };
      yield {
        source,
        span: { start: at, end: at + name.length },
        message: `This is a part of the value of ${statement.key.text}, so ${name} is not set. Start a new line here.`,
        fixes: [{ title: "Start a new line", edits: [edit], guess: true }],
      };
    }
  },
};
