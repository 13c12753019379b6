/** A line with its `\` continuations joined, which still knows where each character stands in the file. */
import { interned } from "../host/interned";
import type { Span, Word } from "./statements";

export class LogicalLine {
  text = "";
  endLine: number;
  private readonly segments: { at: number; offset: number }[] = [];

  constructor(readonly line: number) {
    this.endLine = line;
  }

  add(text: string, offset: number, line: number): void {
    this.segments.push({ at: this.text.length, offset });
    this.text += text;
    this.endLine = line;
  }

  word(from: number, to: number): Word {
    return { text: interned(this.text.slice(from, to)), ...this.span(from, to) };
  }

  get extent(): { start: number; end: number; line: number; endLine: number } {
    const { start, end } = this.span(0, this.text.length);
    return { start, end, line: this.line, endLine: this.endLine };
  }

  offset(index: number): number {
    let low = 0;
    for (let high = this.segments.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if ((this.segments[middle]?.at ?? 0) <= index) low = middle;
      else high = middle - 1;
    }
    const segment = this.segments[low];
    return segment ? segment.offset + index - segment.at : 0;
  }

  private span(from: number, to: number): Span {
    const start = this.offset(from);
    return { start, end: to > from ? this.offset(to - 1) + 1 : start };
  }
}
