/** The statements of BitBake's language. Offsets are UTF-16 indexes into the file's text; lines count from 1. */

export interface Span {
  start: number;
  end: number;
}

/** A stretch of the file, and its text with `\` continuations joined. */
export interface Word extends Span {
  text: string;
}

export type Statement = Assignment | FunctionDefinition | PythonDef | Export | Unset | Directive;

interface Located extends Span {
  line: number;
  endLine: number;
}

export type Operator = "=" | ":=" | "?=" | "??=" | "+=" | "=+" | ".=" | "=.";

export interface Assignment extends Located {
  kind: "assignment";
  exported: boolean;
  /** The whole key, such as `RDEPENDS:${PN}:append`. */
  key: Word;
  flag: Word | undefined;
  operator: Operator;
  operatorSpan: Span;
  /** What stands between the quotes. */
  value: Word;
}

export interface FunctionDefinition extends Located {
  kind: "function";
  /** Absent in `python () {`. */
  key: Word | undefined;
  anonymous: boolean;
  python: boolean;
  fakeroot: boolean;
  /** The lines between the braces; the text is what BitBake stores, with no blanks at the ends of lines. */
  body: Word;
  bodyLine: number;
}

export interface PythonDef extends Located {
  kind: "def";
  key: Word;
  /** From `def` to the last line of code. */
  body: Word;
  /** The comments and blank lines below, which BitBake stores as part of the function. */
  trailer: string;
}

export interface Export extends Located {
  kind: "export";
  key: Word;
}

export interface Unset extends Located {
  kind: "unset";
  key: Word;
  flag: Word | undefined;
}

export const DIRECTIVES = [
  "include",
  "include_all",
  "require",
  "inherit",
  "inherit_defer",
  "addtask",
  "deltask",
  "addhandler",
  "addpylib",
  "addfragments",
  "EXPORT_FUNCTIONS",
] as const;

export interface Directive extends Located {
  kind: "directive";
  keyword: (typeof DIRECTIVES)[number];
  argument: Word;
  /** The argument split at blanks that are outside `${...}`. */
  words: Word[];
  /** From a `#` to the end of the line. Only `addtask` and `deltask` may have one, and older releases read its words. */
  comment: Word | undefined;
}

export interface SyntaxProblem extends Span {
  message: string;
  /** The file ends inside the statement, which older releases may not notice. */
  unfinished?: boolean;
}

export function contains(span: Span | undefined, offset: number): boolean {
  return span !== undefined && span.start <= offset && offset <= span.end;
}
