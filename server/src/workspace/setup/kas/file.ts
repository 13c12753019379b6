/**
 * One kas file as a source of BitBake statements: those of its headers, and its `machine` and `distro`. They lie where
 * the YAML has them, so histories, findings and hovers need to know nothing of kas.
 */
import type { DecodedText } from "../../../host/text";
import { Lines } from "../../../syntax/lines";
import { readSource, type SourceFile } from "../../../syntax/reader";
import type { Assignment, Operator, Span, Statement, SyntaxProblem } from "../../../syntax/statements";
import { faultOf } from "./schema";
import { child, entriesOf, parseYaml, textIn, type YamlNode } from "./yaml";

export interface KasFile extends SourceFile {
  /** What it holds, or why kas would refuse it. */
  content: YamlNode | SyntaxProblem;
  statementsOf: Map<YamlNode, Statement[]>;
}

export function readKasFile(path: string, { text, encoding }: DecodedText): KasFile {
  const lines = new Lines(text);
  const parsed = parseYaml(path, text);
  const stray = encoding === "latin-1" ? text.search(/[\x80-\xff]/) : -1;
  const unreadable = stray >= 0 && { start: stray, end: stray + 1, message: "Save this file as UTF-8." };
  const fault = "message" in parsed ? parsed : faultOf(parsed);
  const content = unreadable || (fault ? (falseBlankNear(fault, text, lines) ?? fault) : parsed);
  const file: KasFile = {
    path,
    text,
    // Whatever this file has, kas writes UTF-8 for BitBake.
    encoding: "utf-8",
    lines,
    statements: [],
    comments: [],
    problems: [],
    content,
    statementsOf: new Map(),
  };
  if ("message" in content) return file;
  const headers = ["bblayers_conf_header", "local_conf_header"].flatMap((key) => entriesOf(child(content, key)));
  for (const [, node] of headers) readHeader(file, node);
  file.allowsEdit = (edit) => headers.some(([, node]) => staysInBlock(text, node, edit));
  for (const name of ["machine", "distro"]) {
    const node = child(content, name);
    if (node) file.statementsOf.set(node, [settingOf(file, node, name.toUpperCase())]);
  }
  file.statements = [...file.statementsOf.values()].flat().sort((a, b) => a.start - b.start);
  return file;
}

/** Text pasted from a web page has these. YAML then complains of something else, on that line or the one before. */
function falseBlankNear(fault: SyntaxProblem, text: string, lines: Lines): SyntaxProblem | undefined {
  const { line } = lines.position(fault.start);
  for (const found of text.matchAll(/^[ -]*(?:[\w.-]+:)?(?! )\p{Zs}/gmu)) {
    const end = found.index + found[0].length;
    if (![line, line + 1].includes(lines.position(end).line)) continue;
    const code = text
      .charCodeAt(end - 1)
      .toString(16)
      .toUpperCase()
      .padStart(4, "0");
    return { start: end - 1, end, message: `This looks like a space but is U+${code}. Type a plain space.` };
  }
  return undefined;
}

/** A line that kas writes by itself, placed at the key that is the reason for it. */
export function assignmentAt(file: SourceFile, at: Span, key: string, operator: Operator, value: string): Assignment {
  const { line } = file.lines.position(at.start);
  const after = { start: at.end, end: at.end };
  return {
    kind: "assignment",
    ...at,
    line,
    endLine: line,
    exported: false,
    key: { ...at, text: key },
    flag: undefined,
    operator,
    operatorSpan: after,
    value: { ...after, text: value },
  };
}

function settingOf(file: KasFile, node: YamlNode, name: string): Assignment {
  const text = textIn(node) ?? "";
  const statement = assignmentAt(file, node.key, name, "??=", text);
  const start = file.text.indexOf(text, node.key.end);
  const end = start + text.length;
  return start < 0 || end > node.span.end ? statement : { ...statement, end, value: { text, start, end } };
}

function readHeader(file: KasFile, node: YamlNode): void {
  const text = textIn(node) ?? "";
  const { statements, comments, problems } = readSource("local.conf", text);
  const offsets = align(text, file.text, node.span);
  const move = (part: unknown): void => {
    if (Array.isArray(part)) return part.forEach(move);
    if (!isSpan(part)) return;
    const start = offsets[part.start] ?? node.span.end;
    Object.assign(part, { start, end: part.end > part.start ? (offsets[part.end - 1] ?? start) + 1 : start });
    Object.values(part).forEach(move);
  };
  move([statements, comments, problems]);
  for (const statement of statements) {
    statement.line = file.lines.position(statement.start).line;
    statement.endLine = file.lines.position(statement.end).line;
  }
  file.statementsOf.set(node, statements);
  file.comments.push(...comments);
  file.problems.push(...problems);
}

/** Only in a `|` block is the text BitBake's own, with no escapes or folds, and only while each line keeps its indent. */
function staysInBlock(text: string, { key, span }: YamlNode, edit: Span & { text: string }): boolean {
  const literal = /^\s*:\s*(?:&\S+\s+)?\|/.test(text.slice(key.end, span.start));
  if (!literal || edit.start < span.start || edit.end > span.end) return false;
  const indent = /^ *(?=\S)/m.exec(text.slice(span.start, span.end))?.[0] ?? "";
  const edited = text.slice(span.start, edit.start) + edit.text + text.slice(edit.end, span.end);
  return edited.split(/[\r\n]/).every((line) => line.trim() === "" || line.startsWith(indent));
}

function isSpan(part: unknown): part is Span {
  return typeof part === "object" && part !== null && "start" in part && "end" in part;
}

/** Where each character of a value is written. In every style of YAML they come in order, between blanks and escapes. */
function align(value: string, written: string, { start, end }: Span): number[] {
  let next = /["']/.test(written.charAt(start)) ? start + 1 : start;
  return value.split("").map((character) => {
    const blank = /\s/.test(character);
    const found = blank ? (written[next] === character ? next : -1) : written.indexOf(character, next);
    if (found < 0 || found >= end) return next;
    next = found + 1;
    return found;
  });
}
