/** Converts between offsets and lines. LF, CRLF and a lone CR each end a line, as they do for BitBake and for LSP. */
import type { Span } from "./statements";

/** Both count from 1; a column counts UTF-16 units. */
export interface Position {
  line: number;
  column: number;
}

export class Lines {
  private readonly starts = [0];

  constructor(readonly text: string) {
    for (const end of text.matchAll(/\r\n?|\n/g)) this.starts.push(end.index + end[0].length);
  }

  get count(): number {
    return this.starts.length;
  }

  /** A line without its line end. Lines past the last are empty. */
  span(line: number): Span {
    const start = this.starts[Math.max(line, 1) - 1] ?? this.text.length;
    let end = this.starts[Math.max(line, 1)] ?? this.text.length;
    while (end > start && (this.text[end - 1] === "\n" || this.text[end - 1] === "\r")) end--;
    return { start, end };
  }

  /** A line without the blanks around it. */
  trimmedSpan(line: number): Span {
    const { start, end } = this.span(line);
    const text = this.text.slice(start, end).trimEnd();
    return { start: start + text.length - text.trimStart().length, end: start + text.length };
  }

  lineText(line: number): string {
    const { start, end } = this.span(line);
    return this.text.slice(start, end);
  }

  position(offset: number): Position {
    let low = 0;
    for (let high = this.starts.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if ((this.starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - (this.starts[low] ?? 0) + 1 };
  }

  offset({ line, column }: Position): number {
    const { start, end } = this.span(line);
    return Math.min(start + Math.max(column, 1) - 1, end);
  }
}
