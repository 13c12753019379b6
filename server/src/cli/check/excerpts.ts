/** The text that findings point at, read from their files. */
import fs from "node:fs";
import type { Finding } from "../../diagnostics/rule";
import { toHostPath } from "../../host/paths";
import { decodeText } from "../../host/text";
import { Lines } from "../../syntax/lines";

const MOST_CHARACTERS = 200;

/** Findings come sorted by file, so only the last file is kept. */
export class Excerpts {
  private last: { file: string; lines: Lines } | undefined;

  linesOf(file: string): Lines {
    if (this.last?.file !== file) this.last = { file, lines: new Lines(textOf(file)) };
    return this.last.lines;
  }

  /** The first line of what is marked. With the code, it tells a finding from others wherever its line has moved. */
  marked({ file, range: { start, end } }: Finding): string {
    const text = this.linesOf(file).lineText(start.line);
    const marked = text.slice(start.column - 1, end.line === start.line ? end.column - 1 : undefined);
    return marked
      .replace(/\\\s*$/, "")
      .replace(/\s+/g, " ")
      .trim()
      .slice(0, MOST_CHARACTERS);
  }
}

/** A file may have gone since it was checked, or exist only in the server's memory. */
function textOf(file: string): string {
  try {
    return decodeText(fs.readFileSync(toHostPath(file))).text;
  } catch {
    return "";
  }
}
