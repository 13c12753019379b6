/** What a rule is, and what it reports. Each file in `rules/` holds one, and `registry.ts` lists them. */
import type { Location, Range } from "../analysis/locations";
import type { Configuration } from "../evaluate/configuration";
import type { Variant } from "../evaluate/recipe";
import type { SourceFile } from "../syntax/reader";
import type { Span } from "../syntax/statements";
import type { Build } from "../workspace/build";
import type { Lookup } from "../workspace/index/lookup";
import type { Workspace } from "../workspace/workspace";
import type { CheckedRecipe } from "./checked-recipe";
import type { Question } from "./questions/question";
import type { Severity } from "./severity";

/** When BitBake stops: in `bitbake -p`, before the first task of a build that needs the recipe, or in this task. */
export type Stage = "parse" | "resolve" | `do_${string}`;

export interface Rule {
  code: string;
  /** An error means that BitBake stops, in this build. A warning is something that its author would mend. */
  severity: Severity;
  /** For its errors, unless the report has one. Without either it is `parse`. */
  stage?: Stage;
  /** One sentence of Markdown. It and the next two make the rule's entry in docs/rules.md. */
  summary: string;
  explanation: string;
  /** Lines of a recipe named `x`. A test holds that `wrong` gets the finding and `right` does not. */
  example?: { wrong: string; right: string };
  /** In an include, the finding stands only if it holds for every recipe that was checked with that include. */
  unanimous?: boolean;
  /** Another rule that may find the same cause at the same place. Only the graver stands, or else the other's. */
  yieldsTo?: string;
  /** What it finds is right in other releases, so it is information in a file that the layer keeps for those. */
  ofRelease?: boolean;
  /** Its warnings say that no layer has something, so they are information where the build evidently lacks a layer. */
  ofAbsence?: boolean;
  /** It is about the whole check, so a run over many files tells of each cause only once. */
  once?: boolean;
  /** Of its warnings with one cause in a file, the first stands, and the others are information. */
  firstWarns?: boolean;
  /**
   * It asks what the recipe as a whole reads, sets or waits for. That differs between the users of a class, so the
   * lines of a class that is being checked are not among the recipe's `own`, as they are for every other rule.
   */
  ofWholeRecipe?: boolean;
  /**
   * Its `recipe` also holds for a class, include or bbappend that nothing reads, which is evaluated as if it were a
   * recipe, and its `configuration` for a file that this configuration does not read.
   */
  standsAlone?: boolean;
  /** For what needs no recipe. It runs on every file, even one that nothing reads. */
  file?: (checked: CheckedFile) => Iterable<Report>;
  recipe?: (checked: CheckedRecipe) => Iterable<Report>;
  configuration?: (checked: CheckedConfiguration) => Iterable<Report>;
  /** For what other recipes decide. It runs when they can be asked, and the recipe's evaluation may be gone by then. */
  question?: (question: Question, judge: Judge) => Iterable<Report>;
}

export interface Judge {
  workspace: Workspace;
  /** The question's file. */
  source: SourceFile;
  lookup: Lookup;
}

export interface CheckedFile {
  workspace: Workspace;
  build: Build;
  source: SourceFile;
}

export interface CheckedConfiguration {
  workspace: Workspace;
  build: Build;
  configuration: Configuration;
  /** The files being checked. Without them, each report goes to the line where the trouble is. */
  sources: SourceFile[] | undefined;
}

/** Of several reports with the same code, span and `cause`, the gravest is kept. */
export interface Report {
  source: SourceFile;
  span: Span;
  /** Plain text. */
  message: string;
  cause?: string;
  /** The finding's message ends with when BitBake stops, so the report's need not say it. */
  stage?: Stage;
  related?: Related[];
  fixes?: Repair[];
  /** Lowers the rule's severity for this report. */
  atMost?: Severity;
  /** The variants that it rests on. If all are trial variants, it is only information. */
  variants?: Variant[];
}

export interface Related extends Location {
  message: string;
}

/** Edits to the file of the report. */
export interface Repair {
  title: string;
  edits: (Span & { text: string })[];
  /** It guesses what the author meant, so `--fix` leaves it to a person. */
  guess?: boolean;
}

/** A report as plain data. */
export interface Finding extends Location {
  code: string;
  severity: Severity;
  /** On each finding at which BitBake stops, whatever severity the user has given its code. */
  stage?: Stage;
  message: string;
  cause: string;
  related: Related[];
  fixes: Fix[];
  /** For a finding outside a recipe's own file: the recipes in which it holds. */
  recipes: string[];
}

export interface Fix {
  title: string;
  kind: "safe" | "guess" | "silence";
  edits: { range: Range; text: string }[];
}
