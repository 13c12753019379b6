/** Every rule, in the order of docs/rules.md. */
import type { Rule } from "./rule";
import { appendNeedsSpace } from "./rules/append-needs-space";
import { badFilter } from "./rules/bad-filter";
import { danglingAppend } from "./rules/dangling-append";
import { earlyExpansion } from "./rules/early-expansion";
import { evaluationProblems } from "./rules/evaluation-problems";
import { fileEncoding } from "./rules/file-encoding";
import { keyCollision } from "./rules/key-collision";
import { lostAssignment } from "./rules/lost-assignment";
import { missingProvider } from "./rules/missing-provider";
import { misspelledVariable } from "./rules/misspelled-variable";
import { multilibLibdir } from "./rules/multilib-libdir";
import { multilibPn } from "./rules/multilib-pn";
import { multilibPrefix } from "./rules/multilib-prefix";
import { notInBuild } from "./rules/not-in-build";
import { oldOverrideSyntax } from "./rules/old-override-syntax";
import { overrideOrder } from "./rules/override-order";
import { packageNameMismatch } from "./rules/package-name-mismatch";
import { recipeSkipped } from "./rules/recipe-skipped";
import { syntaxError } from "./rules/syntax-error";
import { taskCycle } from "./rules/task-cycle";
import { unknownPackage } from "./rules/unknown-package";
import { unknownTask } from "./rules/unknown-task";
import { unsupportedProposal } from "./rules/unsupported-proposal";

export const RULES: Rule[] = [
  packageNameMismatch,
  unknownPackage,
  keyCollision,
  misspelledVariable,
  oldOverrideSyntax,
  overrideOrder,
  multilibPn,
  multilibPrefix,
  multilibLibdir,
  earlyExpansion,
  lostAssignment,
  appendNeedsSpace,
  danglingAppend,
  unsupportedProposal,
  badFilter,
  fileEncoding,
  notInBuild,
  syntaxError,
  recipeSkipped,
  missingProvider,
  taskCycle,
  unknownTask,
  ...evaluationProblems,
];
