/** Every rule, in the order of docs/rules.md. */
import type { Rule } from "./rule";
import { appendNeedsSpace } from "./rules/assignments/append-needs-space";
import { earlyExpansion } from "./rules/assignments/early-expansion";
import { lostAssignment } from "./rules/assignments/lost-assignment";
import { danglingAppend } from "./rules/layers/dangling-append";
import { notInBuild } from "./rules/layers/not-in-build";
import { multilibLibdir } from "./rules/multilib/multilib-libdir";
import { multilibPn } from "./rules/multilib/multilib-pn";
import { multilibPrefix } from "./rules/multilib/multilib-prefix";
import { misspelledVariable } from "./rules/names/misspelled-variable";
import { oldOverrideSyntax } from "./rules/overrides/old-override-syntax";
import { overrideOrder } from "./rules/overrides/override-order";
import { keyCollision } from "./rules/packages/key-collision";
import { packageNameMismatch } from "./rules/packages/package-name-mismatch";
import { unknownPackage } from "./rules/packages/unknown-package";
import { evaluationProblems } from "./rules/parsing/evaluation-problems";
import { fileEncoding } from "./rules/parsing/file-encoding";
import { recipeSkipped } from "./rules/parsing/recipe-skipped";
import { syntaxError } from "./rules/parsing/syntax-error";
import { badFilter } from "./rules/proposals/bad-filter";
import { unsupportedProposal } from "./rules/proposals/unsupported-proposal";
import { missingProvider } from "./rules/providers/missing-provider";
import { taskCycle } from "./rules/tasks/task-cycle";
import { unknownTask } from "./rules/tasks/unknown-task";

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
