// Finds command words, `$NAME` uses and comments in a shell function. The tree-sitter grammar does not look inside one.
import type { ShellToken } from "./code-tokens";

/** In order of their start. `${NAME}` and `${@...}` are BitBake's, not the shell's, and give no token here. */
export function shellTokens(body: string): ShellToken[] {
  const scanner = new ShellScanner(body);
  scanner.commands();
  return scanner.tokens;
}

/** After these a command still follows. */
const leadingKeywords = new Set(["if", "then", "elif", "else", "while", "until", "do", "!", "{", "time"]);
const otherKeywords = new Set(["fi", "done", "for", "select", "function", "}", "[", "[["]);
/** Real scripts nest a few levels; beyond this a `$(` is plain text, so that no input can exhaust the stack. */
const maximumDepth = 100;

/** What the next word is: `subject` lies between `case` and `in`, and a `pattern` before a branch's `)`. */
type Expected = "command" | "argument" | "subject" | "pattern";

class ShellScanner {
  readonly tokens: ShellToken[] = [];
  private position = 0;
  private depth = 0;
  private hereDocuments: { delimiter: string; expands: boolean }[] = [];

  constructor(private readonly text: string) {}

  /** Reads commands up to the end of the text, or past the closer of a substitution. */
  commands(closer?: ")" | "`"): void {
    let expected: Expected = "command";
    let subshells = 0;
    while (this.position < this.text.length) {
      const start = this.position;
      const inCase: boolean = expected === "pattern" || expected === "subject";
      if (this.take(/(?:[ \t\r]|\\\r?\n)+/y)) continue;
      if (closer === "`" && this.take(/`/y)) return;
      if (this.take(/#[^\r\n]*/y)) this.tokens.push({ kind: "comment", start, end: this.position });
      else if (this.take(/;;&?|;&/y)) expected = "pattern";
      else if (this.take(/\d*<<(?!<)-?[ \t]*/y)) this.announceHereDocument();
      else if (this.take(/\d*[<>]+[&|]?[ \t]*/y)) this.word(closer);
      else if (this.take(/\)/y)) {
        if (!inCase && subshells-- === 0 && closer === ")") return;
        expected = "command";
      } else if (this.take(/[\n;&|(]/y)) {
        if (this.text[start] === "\n") this.skipHereDocuments();
        if (this.text[start] === "(" && !inCase) subshells++;
        if (!inCase) expected = "command";
      } else expected = this.classify(this.word(closer), start, expected);
    }
  }

  private classify(word: string, start: number, expected: Expected): Expected {
    if (expected === "subject") return word === "in" ? "pattern" : "subject";
    if (word === "esac" && expected !== "argument") return "argument";
    if (expected !== "command") return expected;
    if (word === "case") return "subject";
    if (leadingKeywords.has(word) || /^\w+\+?=/.test(word)) return "command";
    const defines = this.take(/[ \t]*\([ \t]*\)/y);
    if (defines) return "command";
    if (!otherKeywords.has(word) && /^[\w./][\w./+:-]*$/.test(word)) {
      this.tokens.push({ kind: "command", name: word, start, end: start + word.length });
    }
    return "argument";
  }

  private word(closer?: string): string {
    const start = this.position;
    for (;;) {
      if (this.take(/[^ \t\r\n;&|()<>'"`$\\]+|\\[^]?|'[^']*'?/y) || this.expansion(closer)) continue;
      if (!this.take(/"/y)) return this.text.slice(start, this.position);
      while (this.take(/[^"`$\\]+|\\[^]?/y) || this.expansion());
      this.take(/"/y);
    }
  }

  /** Reads what starts with `$` or a backquote, and says whether there was any. */
  private expansion(closer?: string): boolean {
    if (this.take(/\$\{@/y)) this.skipBalanced("{", "}");
    else if (this.take(/\$\{[\w+./~:-]+\}/y)) return true;
    else if (this.take(/\$\((?=\()/y)) this.skipBalanced("(", ")", true);
    else if (this.take(/\$\(/y)) this.substitution(")");
    else if (closer !== "`" && this.take(/`/y)) this.substitution("`");
    else if (this.take(/\$\{#?/y)) {
      this.variable(/[A-Za-z_]\w*(?![\w$])/y);
      this.skipBalanced("{", "}", true);
    } else if (this.take(/\$/y)) {
      if (!this.take(/[$#]/y)) this.variable(/[A-Za-z_]\w*/y);
    } else return false;
    return true;
  }

  private variable(pattern: RegExp): void {
    const start = this.position;
    const name = this.take(pattern);
    if (name) this.tokens.push({ kind: "variable", name, start, end: this.position });
  }

  private substitution(closer: ")" | "`"): void {
    if (this.depth === maximumDepth) return;
    this.depth++;
    this.commands(closer);
    this.depth--;
  }

  /** Stops at the line's end too, so that a half-typed expansion hides nothing below it. */
  private skipBalanced(open: string, close: string, hasVariables = false): void {
    for (let level = 1; level > 0;) {
      const next = this.take(/\\\r?\n|[^\n]/y);
      if (!next) return;
      if (next === open) level++;
      else if (next === close) level--;
      else if (next === "$" && hasVariables) this.variable(/[A-Za-z_]\w*/y);
    }
  }

  private announceHereDocument(): void {
    const written = this.take(/[^\s;&|()<>]+/y) ?? "";
    const delimiter = written.replace(/['"\\]/g, "");
    if (delimiter) this.hereDocuments.push({ delimiter, expands: delimiter === written });
  }

  private skipHereDocuments(): void {
    for (const { delimiter, expands } of this.hereDocuments.splice(0)) {
      while (this.position < this.text.length) {
        const start = this.position;
        if (this.take(/[^\n]*\n?/y)?.trim() === delimiter) break;
        if (!expands) continue;
        this.position = start;
        while (this.take(/[^\n`$\\]+|\\[^]?/y) || this.expansion());
        this.take(/\n/y);
      }
    }
  }

  private take(sticky: RegExp): string | undefined {
    sticky.lastIndex = this.position;
    const text = sticky.exec(this.text)?.[0];
    this.position += text?.length ?? 0;
    return text;
  }
}
