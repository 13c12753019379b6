/** The comment that silences a line: `# bblens: ignore CODE, CODE -- reason`, on a line of its own above it. */
import { statementAt, type SourceFile } from "../syntax/reader";
import type { Repair, Report } from "./rule";

const COMMENT = /^\s*#\s*bblens:\s*ignore(?=\s|$)(.*?)(?:\s--.*)?$/;

/** It is asked for each dependency, of which a package group has hundreds. */
const hasAny = new WeakMap<SourceFile, boolean>();

export function isSilenced(code: string, { source, span }: Report): boolean {
  if (!hasAny.has(source)) hasAny.set(source, source.text.includes("bblens:"));
  if (!hasAny.get(source)) return false;
  const lines = [logicalStart(source, span.start), statementAt(source, span.start)?.line ?? 0];
  // Nothing stands above a finding about the whole file, which goes to its first line.
  return names(source.lines.lineText(lines[0] ?? 1), code) || lines.some((line) => hasComment(source, line, code));
}

export function silencer(code: string, { source, span }: Report): Repair {
  const statement = statementAt(source, span.start);
  // A comment inside a here-document would become part of it.
  const quoted = statement?.kind === "function" && source.text.slice(statement.start, span.start).includes("<<");
  const { start } = source.lines.span(quoted ? statement.line : logicalStart(source, span.start));
  const indent = /^[ \t]*/.exec(source.text.slice(start, span.start))?.[0] ?? "";
  const text = `${indent}# bblens: ignore ${code}${/\r\n?|\n/.exec(source.text)?.[0] ?? "\n"}`;
  return { title: `Silence ${code} on this line`, edits: [{ start, end: start, text }] };
}

function hasComment({ lines }: SourceFile, line: number, code: string): boolean {
  for (let above = line - 1; above > 0 && /^\s*#/.test(lines.lineText(above)); above--) {
    if (names(lines.lineText(above), code)) return true;
  }
  return false;
}

function names(text: string, code: string): boolean {
  const list = COMMENT.exec(text)?.[1];
  return list !== undefined && (list.trim() === "" || list.split(/[\s,]+/).includes(code));
}

/** No comment can stand between lines that are joined by `\`. */
function logicalStart({ lines }: SourceFile, offset: number): number {
  let { line } = lines.position(offset);
  while (line > 1 && /^(?!\s*#).*\\\s*$/.test(lines.lineText(line - 1))) line--;
  return line;
}
