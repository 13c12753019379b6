// Cuts Python into logical lines that tree-sitter-bitbake can parse alone, without moving any character.
// The grammar lacks `\` continuations and `class`, reads `a-b` as one name, and recovers badly from an open bracket.
import type { CodeSpan, LiteralToken } from "./code-tokens";

export interface LogicalLine extends CodeSpan {
  indent: number;
  /** The line as one complete statement: same offsets, with whatever it left open closed at the end. */
  text: string;
}

export function scanPython(code: string): { lines: LogicalLine[]; literals: LiteralToken[] } {
  const pieces = [...code.matchAll(piecePattern)].map(toPiece);
  const closed = closedBrackets(pieces);
  const literals = pieces.flatMap(({ kind, start, text }) =>
    kind === "string" || kind === "comment" ? [{ kind, start, end: start + text.length }] : [],
  );

  const groups: Piece[][] = [[]];
  let depth = 0;
  for (const piece of pieces) {
    if (closed.has(piece)) depth += piece.kind === "open" ? 1 : -1;
    if (piece.kind === "newline" && depth === 0) groups.push([]);
    else groups.at(-1)?.push(piece);
  }
  return { lines: groups.flatMap(toLine), literals };
}

const kinds = ["comment", "string", "newline", "space", "open", "close", "other"] as const;

interface Piece {
  kind: (typeof kinds)[number];
  start: number;
  text: string;
  /** The quote that an unfinished string lacks. */
  missing: string;
}

const piecePattern = new RegExp(
  [
    String.raw`(?<comment>#[^\r\n]*)`,
    String.raw`(?<string>[rRbBuUfF]{0,2}(?:(?<long>'''|""")(?:\\[^]|[^\\])*?\k<long>|` +
      String.raw`(?<quote>['"])(?:\\\r?\n|\\.|(?!\k<quote>)[^\\\r\n])*(?<closing>\k<quote>)?))`,
    String.raw`(?<newline>\n)`,
    String.raw`(?<space>[ \t\r\f]+|\\[ \t\r]*(?:\n|$))`,
    String.raw`(?<open>[(\[{])`,
    String.raw`(?<close>[)\]}])`,
    String.raw`(?<other>\$\{[\w+./~:-]+\}|\w+|->|[^])`,
  ].join("|"),
  "g",
);

const closers: Record<string, string> = { "(": ")", "[": "]", "{": "}" };

function toPiece({ 0: text, index: start, groups = {} }: RegExpExecArray): Piece {
  const kind = kinds.find((name) => groups[name] !== undefined) ?? "other";
  return { kind, start, text, missing: groups.closing ? "" : (groups.quote ?? "") };
}

/** The brackets that have a partner. Only these carry a statement over a line end. */
function closedBrackets(pieces: Piece[]): Set<Piece> {
  const closed = new Set<Piece>();
  const open: Piece[] = [];
  for (const piece of pieces) {
    const last = open.at(-1);
    if (piece.kind === "open") open.push(piece);
    else if (piece.missing) open.length = 0;
    else if (last && closers[last.text] === piece.text) {
      closed.add(last).add(piece);
      open.pop();
    }
  }
  return closed;
}

function toLine(group: Piece[]): LogicalLine[] {
  const pieces = group.slice(group.findIndex(isCode), group.findLastIndex(isCode) + 1);
  const [first, last] = [pieces[0], pieces.at(-1)];
  if (!first || !last) return [];
  const unclosed: string[] = [];
  for (const { kind, text } of pieces) {
    if (kind === "open") unclosed.push(closers[text] ?? "");
    else if (text === unclosed.at(-1)) unclosed.pop();
  }
  const text = pieces.map(parsable).join("") + last.missing + unclosed.reverse().join("");
  const indent = first.start - (group[0] ?? first).start;
  return [{ start: first.start, end: last.start + last.text.length, indent, text: standalone(text) }];
}

function isCode({ kind }: Piece): boolean {
  return kind !== "space" && kind !== "newline" && kind !== "comment";
}

function parsable(piece: Piece): string {
  if (!isCode(piece)) return " ".repeat(piece.text.length);
  if (piece.text === "-") return "+";
  // BitBake expands ${X} in an inline expression before Python sees it.
  return piece.text.startsWith("${") ? "_".repeat(piece.text.length) : piece.text;
}

/** Turns a clause that needs its neighbours, or a header that needs a body, into a statement. */
function standalone(line: string): string {
  const text = line
    .replace(/^(?:(?:else|try|finally|except)\s*:|@)/, (clause) => " ".repeat(clause.length))
    .replace(/^(?:elif|except|class)\b/, (keyword) => "if".padEnd(keyword.length));
  if (text.endsWith(":")) return `${text} pass`;
  const isHeader = /^(?:if|for|while|with|def)\b/.test(text);
  const outside = text.replace(/"[^"]*"|'[^']*'/g, "").replace(/\[[^[\]]*\]/g, "");
  return isHeader && !outside.includes(":") ? `${text}: pass` : text;
}
