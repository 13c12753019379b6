/** Every rule, in the order of docs/rules.md. */
import type { Rule } from "./rule";
import { appendNeedsSpace } from "./rules/assignments/append-needs-space";
import { badFilter } from "./rules/proposals/bad-filter";
import { danglingAppend } from "./rules/layers/dangling-append";
import { earlyExpansion } from "./rules/assignments/early-expansion";
import { evaluationProblems } from "./rules/parsing/evaluation-problems";
import { fileEncoding } from "./rules/parsing/file-encoding";
import { keyCollision } from "./rules/packages/key-collision";
import { lostAssignment } from "./rules/assignments/lost-assignment";
import { missingProvider } from "./rules/providers/missing-provider";
import { misspelledVariable } from "./rules/names/misspelled-variable";
import { multilibLibdir } from "./rules/multilib/multilib-libdir";
import { multilibPn } from "./rules/multilib/multilib-pn";
import { multilibPrefix } from "./rules/multilib/multilib-prefix";
import { notInBuild } from "./rules/layers/not-in-build";
import { oldOverrideSyntax } from "./rules/overrides/old-override-syntax";
import { overrideOrder } from "./rules/overrides/override-order";
import { packageNameMismatch } from "./rules/packages/package-name-mismatch";
import { recipeSkipped } from "./rules/parsing/recipe-skipped";
import { syntaxError } from "./rules/parsing/syntax-error";
import { taskCycle } from "./rules/tasks/task-cycle";
import { unknownPackage } from "./rules/packages/unknown-package";
import { unknownTask } from "./rules/tasks/unknown-task";
import { unsupportedProposal } from "./rules/proposals/unsupported-proposal";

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
