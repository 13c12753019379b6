/** Reads the statements that take one logical line: assignments, `export`, `unset` and the directives. */
import { interned } from "../host/interned";
import { splitWords } from "./expansions";
import type { LogicalLine } from "./logical-line";
import { DIRECTIVES, type Assignment, type Directive, type Operator, type Statement } from "./statements";

const NAME = /[\w\-+.${}/~:]*/y;
const FLAG = /\[([\w\-+.][\w\-+.@/]*|filter:[\w.]+)\]/y;
const OPERATOR = /(\s*)(:=|\?\?=|\?=|\+=|\.=|=\+|=\.|=)\s*/y;
const IN_CONFIGURATION = new Set(["include", "include_all", "require", "addpylib", "addfragments"]);

/** The statement, or why the line is none. */
export function readSingleLine(line: LogicalLine, configuration: boolean): Statement | string {
  const exported = /^export\s+(?=[\w${])/.exec(line.text);
  const assignment = readAssignment(line, exported?.[0].length ?? 0);
  if (typeof assignment === "object") return assignment;

  const [, keyword, blank = ""] = /^(\w+)(\s+)\S/.exec(line.text) ?? [];
  const from = (keyword?.length ?? 0) + blank.length;
  const directive = DIRECTIVES.find((known) => known === keyword);
  if (directive) return readDirective(line, directive, from, configuration);
  if (assignment) return assignment;
  if (keyword === "export" || keyword === "unset") return readNamed(line, keyword, from);
  if (/^\s/.test(line.text)) {
    return line.text.trimStart().startsWith("#")
      ? "A comment must start in the first column."
      : "A statement must start in the first column. Is a `\\` missing on the line above?";
  }
  return 'This is not a BitBake statement. An assignment looks like `NAME = "value"`.';
}

function matchAt(pattern: RegExp, text: string, index: number): RegExpExecArray | null {
  pattern.lastIndex = index;
  return pattern.exec(text);
}

function readAssignment(line: LogicalLine, from: number): Assignment | string | undefined {
  const { text } = line;
  let keyEnd = from + (matchAt(NAME, text, from)?.[0].length ?? 0);
  // In `A+="x"` the last character that could belong to the name belongs to the operator.
  if (keyEnd > from && text[keyEnd] === "=" && ":+.".includes(text.charAt(keyEnd - 1))) keyEnd--;
  const flag = matchAt(FLAG, text, keyEnd);
  const flagEnd = keyEnd + (flag?.[0].length ?? 0);
  const found = matchAt(OPERATOR, text, flagEnd);
  if (!found) return undefined;
  if (keyEnd === from) return "The assignment has no variable name.";

  const [whole, blank = "", operator = "="] = found;
  const opening = flagEnd + whole.length;
  const quote = text.charAt(opening);
  if (quote !== '"' && quote !== "'") return "The value must stand in quotes.";
  const quotes = text.slice(opening).split(quote).length - 1;
  if (quotes === 1) return "The value has no closing quote. To go on in the next line, end this one with `\\`.";
  if (!text.endsWith(quote)) return "Nothing may follow the closing quote, not even a comment.";
  if (quotes === 3) return "The value has a stray quote.";

  const { start, end } = line.word(flagEnd + blank.length, flagEnd + blank.length + operator.length);
  return {
    kind: "assignment",
    ...line.extent,
    exported: from > 0,
    key: line.word(from, keyEnd),
    flag: flag ? line.word(keyEnd + 1, flagEnd - 1) : undefined,
    operator: operator as Operator,
    operatorSpan: { start, end },
    value: {
      text: interned(text.slice(opening + 1, -1)),
      start: line.offset(opening) + 1,
      end: line.offset(text.length - 1),
    },
  };
}

function readNamed(line: LogicalLine, kind: "export" | "unset", from: number): Statement | string {
  const keyEnd = from + (matchAt(NAME, line.text, from)?.[0].length ?? 0);
  const key = line.word(from, keyEnd);
  const flag = kind === "unset" ? matchAt(FLAG, line.text, keyEnd) : null;
  const end = keyEnd + (flag?.[0].length ?? 0);
  if (!key.text || key.text.includes(":") || end !== line.text.length) {
    return `\`${kind}\` takes one variable name, without overrides.`;
  }
  if (kind === "export") return { kind, ...line.extent, key };
  return { kind, ...line.extent, key, flag: flag ? line.word(keyEnd + 1, end - 1) : undefined };
}

function readDirective(
  line: LogicalLine,
  keyword: Directive["keyword"],
  from: number,
  configuration: boolean,
): Directive | string {
  if (configuration && !IN_CONFIGURATION.has(keyword)) {
    const advice = keyword.startsWith("inherit") ? ' Use `INHERIT += "..."` here.' : "";
    return `\`${keyword}\` is not allowed in a .conf file.${advice}`;
  }
  const rest = line.text.slice(from);
  const hash = commentStart(keyword, rest);
  const text = hash === undefined ? rest : rest.slice(0, hash).trimEnd();
  const comment = hash === undefined ? undefined : line.word(from + hash, line.text.length);
  const words = splitWords(text).map(({ start, end }) => line.word(from + start, from + end));
  if (words.length === 0) return `\`${keyword}\` needs a name.`;
  if (keyword === "addpylib" && words.length < 2) return "`addpylib` takes a directory and a namespace.";
  if (keyword === "addfragments" && words.length < 3) return "`addfragments` takes a path and variable names.";
  return { kind: "directive", ...line.extent, keyword, argument: line.word(from, from + text.length), words, comment };
}

function commentStart(keyword: Directive["keyword"], rest: string): number | undefined {
  if (keyword === "EXPORT_FUNCTIONS" || !rest.includes("#")) return undefined;
  if (keyword === "addtask" || keyword === "deltask") return rest.indexOf("#");
  return splitWords(rest).find(({ start }) => rest[start] === "#")?.start;
}
