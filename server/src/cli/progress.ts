/** A progress bar on standard error, if that is a terminal. */
import { posix } from "node:path";
import { visible } from "../explain/markdown";

const BAR_COLUMNS = 24;
const REDRAW_MS = 80;
const ERASE_LINE = "\r\x1b[K";

type Terminal = Pick<NodeJS.WriteStream, "isTTY" | "columns" | "write">;

export class Progress {
  private done = 0;
  private drawnAt = -Infinity;
  private readonly shown: boolean;

  constructor(
    private readonly total: number,
    private readonly terminal: Terminal = process.stderr,
  ) {
    this.shown = terminal.isTTY && process.env.TERM !== "dumb";
    this.draw("reading the configuration");
  }

  advance(file: string): void {
    this.done++;
    if (performance.now() - this.drawnAt >= REDRAW_MS || this.done === this.total) this.draw(posix.basename(file));
  }

  clear(): void {
    if (this.shown) this.terminal.write(ERASE_LINE);
  }

  private draw(label: string): void {
    if (!this.shown) return;
    const bar = "#".repeat(Math.floor((BAR_COLUMNS * this.done) / this.total)).padEnd(BAR_COLUMNS, "-");
    const line = `[${bar}] ${this.done}/${this.total} ${visible(label).replace(/\s/g, " ")}`;
    this.terminal.write(ERASE_LINE + line.slice(0, (this.terminal.columns || 80) - 1));
    this.drawnAt = performance.now();
  }
}
