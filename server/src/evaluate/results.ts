/** What evaluation leaves behind besides values: the problems it met, the files it read, the Python it ran. */
import type { MetadataError, Place, PythonRun, Step } from "../datastore/model";
import type { Files } from "../host/files";
import type { SourceFile } from "../syntax/reader";
import type { Span } from "../syntax/statements";

/** All that evaluation may read. */
export interface Sources extends Files {
  /** A metadata file, from its buffer if it is open. Throws `UnreadableFile`. */
  source(path: string): SourceFile | undefined;
}

export type ProblemCode =
  | "missing-include"
  | "missing-class"
  | "missing-layer"
  | "include-cycle"
  | "unsupported-statement"
  | "renamed-variable"
  | "python-error"
  | "expansion-error"
  | "limit-exceeded"
  | "metadata-error"
  | "metadata-warning"
  | "python-output"
  | "not-evaluated"
  | "bad-priority";

/** Something that went wrong while metadata was evaluated. Syntax errors are in each `SourceFile` instead. */
export interface Problem {
  code: ProblemCode;
  message: string;
  /** The lines involved, innermost first: where it happened, then the calls and includes that led there. */
  places: Place[];
  /** The words at fault within the first place's statement, where they are known. */
  span?: (place: Place) => Span | undefined;
  /** What those words should be. */
  rewrite?: string;
  step: Step;
  /** The recipe had been skipped by then, so BitBake does not get this far. */
  pastSkip?: boolean;
}

export interface Inclusion {
  /** Canonical. */
  file: string;
  kind: "configuration" | "recipe" | "append" | "include" | "inherit" | "fragment";
  /** The name that was asked for, expanded. */
  name: string;
  /** The statement that asked for it. */
  from: Place | undefined;
  step: Step;
  /** A class that had been inherited already, and so was not read again. */
  repeated: boolean;
  children: Inclusion[];
}

export interface Skip {
  reason: string;
  /** Innermost first. */
  places: Place[];
  step: Step;
}

export class Log {
  readonly problems: Problem[] = [];
  /** The files read at the top level; each holds those that it led to. */
  readonly inclusions: Inclusion[] = [];
  /** The anonymous functions and handlers, in the order in which they ran. */
  readonly runs: PythonRun[] = [];
  /** The first SkipRecipe. */
  skip: Skip | undefined;
}

/** Each inclusion of a tree, in the order of reading. */
export function allInclusions(inclusions: readonly Inclusion[], into: Inclusion[] = []): Inclusion[] {
  for (const inclusion of inclusions) {
    into.push(inclusion);
    allInclusions(inclusion.children, into);
  }
  return into;
}

export function includesFile(inclusions: readonly Inclusion[], file: string): boolean {
  return inclusions.some((inclusion) => inclusion.file === file || includesFile(inclusion.children, file));
}

export function problemCodeOf({ kind }: MetadataError): ProblemCode {
  if (kind === "limit") return "limit-exceeded";
  if (kind === "missing-class") return kind;
  if (kind === "expansion") return "expansion-error";
  return kind === "fatal" ? "metadata-error" : "python-error";
}
