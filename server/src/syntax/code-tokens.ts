// What can be found inside Python and shell code.

/** UTF-16 offsets into the text that was given; the end is exclusive. */
export interface CodeSpan {
  start: number;
  end: number;
}

export type CodeToken = VariableToken | NameToken | LiteralToken;

/** The text, without its quotes, that names a variable in a call such as `d.getVar("X")`. */
export interface VariableToken extends CodeSpan {
  kind: "variable";
  /** Exactly the text of the span: `FILES:` for both `'FILES:' + pkg` and `'FILES:%s' % pkg`. */
  name: string;
  /** False when the rest of the name is computed. */
  whole: boolean;
  /** The full name with `*` for each computed part: `FILES:*`. */
  pattern: string;
  access: "read" | "write";
  /** The call as written: `d.appendVar`. */
  callee: string;
  /** True when the call is about flags rather than the value, whether or not the flag is a literal. */
  onFlags: boolean;
  flag?: string;
  flagSpan?: CodeSpan;
}

/** A callee (`oe.utils.conditional`), or the text that names a task, function or class. Tasks have their `do_`. */
export interface NameToken extends CodeSpan {
  kind: "call" | "task" | "function" | "class";
  name: string;
}

/** A string with its prefix and quotes, or a comment with its `#`. */
export interface LiteralToken extends CodeSpan {
  kind: "string" | "comment";
}

/** The span of a `variable` is its name, without the `$`. */
export type ShellToken = CodeSpan & ({ kind: "command" | "variable"; name: string } | { kind: "comment" });
