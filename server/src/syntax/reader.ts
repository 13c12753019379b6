/** Splits a file into statements by BitBake's own rules, and goes on at the next line after a bad one. */
import type { Encoding } from "../host/text";
import { Lines } from "./lines";
import { LogicalLine } from "./logical-line";
import { readSingleLine } from "./single-line";
import type { Directive, Span, Statement, SyntaxProblem, Word } from "./statements";

export interface SourceFile {
  /** The canonical path. */
  path: string;
  text: string;
  encoding: Encoding;
  lines: Lines;
  statements: Statement[];
  comments: Span[];
  problems: SyntaxProblem[];
  /** For a file that kas would write: the files in which its statements lie, each with only those, in order. */
  parts?: SourceFile[];
  /** For a kas file: whether it is still the same YAML around its statements once `text` replaces the span. */
  allowsEdit?: (edit: Span & { text: string }) => boolean;
}

export function readSource(path: string, text: string, encoding: Encoding = "utf-8"): SourceFile {
  const lines = new Lines(text);
  const source: SourceFile = { path, text, encoding, lines, statements: [], comments: [], problems: [] };
  new Reader(source).readAll();
  return source;
}

/** The statement that holds `offset`. */
export function statementAt({ statements }: SourceFile, offset: number): Statement | undefined {
  return statements.find(({ start, end }) => start <= offset && offset <= end);
}

const FUNCTION_HEAD = /^((?:(?:python(?=[\s(])|fakeroot(?=\s))\s*)*)([\p{L}\p{N}_.\-+{}$:]*)$/u;
const DEF_HEAD = /^(def\s+)([\p{L}\p{N}_]+)/u;

class Reader {
  private next = 1;
  private readonly configuration: boolean;
  /** Set once a search for `}` has reached the end, so that many unclosed functions cost one search. */
  private noClosingBraceLeft = false;

  constructor(private readonly source: SourceFile) {
    this.configuration = source.path.endsWith(".conf");
  }

  readAll(): void {
    while (this.next <= this.source.lines.count) {
      if (this.lineText(this.next).startsWith("#")) {
        this.readComment();
        continue;
      }
      const line = this.readLogicalLine();
      if (!line) continue;
      if (line.text.trim() === "") {
        if (line.text) this.complain(this.source.lines.trimmedSpan(line.line), "This `\\` continues no statement.");
        continue;
      }
      const result = this.readFunction(line) ?? this.readDef(line) ?? readSingleLine(line, this.configuration);
      if (typeof result === "string") this.complain(line.extent, result);
      else this.source.statements.push(result);
      if (typeof result !== "string" && result.kind === "directive") this.checkComment(result);
    }
  }

  private lineText(line: number): string {
    return this.source.lines.lineText(line).trimEnd();
  }

  private complain({ start, end }: Span, message: string, unfinished = false): void {
    this.source.problems.push({ start, end, message, ...(unfinished && { unfinished }) });
  }

  private checkComment({ keyword, comment }: Directive): void {
    if (!comment || keyword === "addtask" || keyword === "deltask") return;
    const advice = "Move the comment to a line of its own.";
    this.complain(comment, `\`${keyword}\` takes the words of this comment for more names. ${advice}`);
  }

  private readComment(): void {
    const line = this.next++;
    const span = this.source.lines.span(line);
    this.source.comments.push(span);
    if (this.lineText(line).endsWith("\\") && !this.lineText(line + 1).startsWith("#")) {
      this.complain(span, "This comment ends with `\\`, but the next line is not a comment.");
    }
  }

  /** None where the file ends inside a statement. */
  private readLogicalLine(): LogicalLine | undefined {
    const { lines } = this.source;
    const logical = new LogicalLine(this.next);
    while (this.next <= lines.count) {
      const line = this.next++;
      const text = this.lineText(line);
      if (line > logical.line && text.startsWith("#") && !this.configuration) {
        this.complain(lines.span(line), "A comment cannot stand inside a statement of several lines.");
        continue;
      }
      const continued = text.endsWith("\\");
      logical.add(continued ? text.slice(0, -1) : text, lines.span(line).start, line);
      if (!continued) break;
      if (lines.span(this.next).start >= this.source.text.length && !this.configuration) {
        this.complain(lines.trimmedSpan(line), "The file ends with `\\`, in the middle of a statement.", true);
        return undefined;
      } else if (text === "\\" && line === logical.line && !this.configuration) {
        this.complain(lines.span(line), "A statement cannot start with a line that holds only `\\`.");
      }
    }
    return logical;
  }

  private readFunction(head: LogicalLine): Statement | string | undefined {
    const parenthesis = head.text.endsWith("{") ? head.text.indexOf("(") : -1;
    if (parenthesis < 0 || !/^\(\s*\)\s*\{$/.test(head.text.slice(parenthesis))) return undefined;
    const before = head.text.slice(0, parenthesis).trimEnd();
    const match = FUNCTION_HEAD.exec(/(?:^|\s)(?:python|fakeroot)$/.test(before) ? `${before} ` : before);
    if (!match) return undefined;
    const [, keywords = "", name = ""] = match;

    const bodyLine = this.next;
    const closing = this.closingBrace();
    const after = closing ?? this.firstUnindentedLine();
    if (closing === undefined)
      this.complain(head.extent, "This function has no closing `}` in the first column.", true);
    this.next = closing === undefined ? after : after + 1;
    if (this.configuration) return "A .conf file cannot define functions. Move this to a class or an .inc file.";

    const anonymous = name === "" || name === "__anonymous";
    const body = this.block(bodyLine, after);
    return {
      kind: "function",
      ...head.extent,
      end: Math.max(this.source.lines.trimmedSpan(this.next - 1).end, body.end),
      endLine: this.next - 1,
      key: name ? head.word(keywords.length, keywords.length + name.length) : undefined,
      anonymous,
      python: anonymous || keywords.includes("python"),
      fakeroot: keywords.includes("fakeroot"),
      body: { ...body, text: after > bodyLine ? `${body.text}\n` : "" },
      bodyLine,
    };
  }

  private closingBrace(): number | undefined {
    for (let line = this.next; !this.noClosingBraceLeft && line <= this.source.lines.count; line++) {
      if (this.lineText(line) === "}") return line;
    }
    this.noClosingBraceLeft = true;
    return undefined;
  }

  private firstUnindentedLine(): number {
    let line = this.next;
    while (line <= this.source.lines.count && !/^[^\s#]/.test(this.lineText(line))) line++;
    return line;
  }

  private readDef(head: LogicalLine): Statement | string | undefined {
    const match = head.text.includes(":") ? DEF_HEAD.exec(head.text) : null;
    if (!match) return undefined;
    const first = this.next;
    this.next = this.firstUnindentedLine();
    if (this.configuration) return "A .conf file cannot define Python functions. Move this to a class.";

    let after = this.next;
    while (after > first && /^(#|$)/.test(this.lineText(after - 1))) after--;
    let trailer = "";
    for (let line = after; line < this.next; line++) {
      const span = this.source.lines.span(line);
      // What follows the file's last line end is no line.
      if (span.start < this.source.text.length) trailer += `\n${this.lineText(line)}`;
      if (this.lineText(line)) this.source.comments.push(span);
    }
    const body = this.block(head.line, after);
    return {
      kind: "def",
      ...head.extent,
      end: body.end,
      endLine: after - 1,
      key: head.word(match[1]?.length ?? 0, match[0].length),
      body,
      trailer,
    };
  }

  /** The lines from `first` up to, but without, `after`. */
  private block(first: number, after: number): Word {
    const texts = [];
    for (let line = first; line < after; line++) texts.push(this.lineText(line));
    const { start } = this.source.lines.span(first);
    return { text: texts.join("\n"), start, end: after > first ? this.source.lines.span(after - 1).end : start };
  }
}
