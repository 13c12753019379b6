/** A character that looks like a blank, a dash or a quote, as text that is copied from a web page has them. */
import type { Statement, Span } from "../../../syntax/statements";
import type { Report, Rule } from "../../rule";
import { replacement } from "../../wording";

interface Lookalike {
  pattern: RegExp;
  what: string;
  better: (found: string) => string;
  /** Whether ordinary prose has it too, as the messages of a function may. */
  inProse?: boolean;
}

const LOOKALIKES: Lookalike[] = [
  { pattern: /[\u00a0\u2000-\u200a\u202f\u3000]+/g, what: "a blank", better: (found) => " ".repeat(found.length) },
  { pattern: /[\u200b\u2060\ufeff\ufffc]+/g, what: "nothing", better: () => "" },
  { pattern: /(?<=^|[\s"'-])[\u2010-\u2015\u2212](?=-?[a-zA-Z])/g, what: "the dash of an option", better: () => "-" },
  { pattern: /[\u201c\u201d]/g, what: "a quote", better: () => '"', inProse: true },
];
const PROSE = /SUMMARY|DESCRIPTION|AUTHOR|MAINTAINER|CVE_|REASON|MESSAGE|MSG|TEXT|COMMENT|NOTE/;

export const oddCharacter: Rule = {
  code: "odd-character",
  severity: "warning",
  summary: "A value or a shell function has a character that only looks like a blank, a dash or a quote.",
  explanation: `Such characters come with text that is copied from a web page or a document. The shell and the build's tools take
them for a part of a word. Comments, and variables that hold prose, are left alone.`,
  example: { wrong: 'EXTRA_OEMAKE = "\u2013j1"', right: 'EXTRA_OEMAKE = "-j1"' },
  *file({ source }) {
    if (!/[\u00a0\u2000-\u3000\ufeff\ufffc]/.test(source.text)) return;
    for (const statement of source.statements) {
      const code = codeOf(statement);
      const text = code ? source.text.slice(code.start, code.end) : "";
      for (const { pattern, what, better, inProse } of LOOKALIKES) {
        // Quotes come in pairs, so one finding and one fix serve a line.
        const byLine = new Map<number, Report>();
        for (const { 0: found, index } of text.matchAll(pattern)) {
          const line = text.slice(text.lastIndexOf("\n", index) + 1, index);
          if (/(?:^|\s)#/.test(line) || (inProse && (statement.kind !== "function" || /["']/.test(line)))) continue;
          const start = (code?.start ?? 0) + index;
          const span = { start, end: start + found.length };
          const number = found.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
          const fix = replacement(span, better(found), "Write the plain character");
          const message = `This looks like ${what}, but is the character U+${number}, which a shell takes for a part of a word. Type it anew.`;
          const first = byLine.get(index - line.length);
          if (first) first.fixes?.[0]?.edits.push(...fix.edits);
          else byLine.set(index - line.length, { source, span, message, fixes: [{ ...fix, guess: true }] });
        }
        yield* byLine.values();
      }
    }
  },
};

function codeOf(statement: Statement): Span | undefined {
  if (statement.kind === "function") return statement.python ? undefined : statement.body;
  if (statement.kind !== "assignment" || statement.flag?.text === "doc") return undefined;
  return PROSE.test(statement.key.text) ? undefined : statement.value;
}
