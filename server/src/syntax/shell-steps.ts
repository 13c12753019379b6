/** What shell code does, as plain data. Offsets are indexes into the code. */
import type { Span, Word } from "./statements";

export interface ShellScript {
  steps: Step[];
  /** Every simple command at any depth, also in `$(...)`. What a here-document says is text, and no command. */
  commands: Command[];
  /** Every word at any depth. */
  words: Word[];
  /** Syntax that POSIX lacks. */
  extensions: Extension[];
}

export type Step = Command | Chain | Negation | Choice | Loop | Group | Definition;

export interface Command extends Span {
  kind: "command";
  /** `NAME=value` before the name, or with none. */
  assignments: Word[];
  /** The name and the arguments, as they are written. `[` is a command like any other. */
  words: Word[];
  redirections: Redirection[];
  /** What its words run in `$(...)`. */
  substitutions: Step[];
}

export interface Redirection {
  /** Without the number of a descriptor. */
  operator: Word;
  target: Word | undefined;
  hereDocument?: Span;
}

export interface Chain {
  kind: "chain";
  operator: Word;
  left: Step;
  right: Step;
}

export interface Negation {
  kind: "not";
  step: Step;
}

/** An `elif` is a further choice in `otherwise`. */
export interface Choice {
  kind: "if";
  condition: Step[];
  then: Step[];
  otherwise: Step[];
}

export interface Loop {
  kind: "for";
  variable: string;
  values: Word[];
  body: Step[];
}

/** `perhaps` is the body of a `while` or the branches of a `case`. */
export interface Group {
  kind: "braces" | "subshell" | "perhaps";
  body: Step[];
}

export interface Definition {
  kind: "function";
  name: string;
  body: Step[];
}

export interface Extension extends Span {
  kind: "function" | "array" | "process" | "arithmetic";
}
