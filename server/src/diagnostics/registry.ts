/** Every rule, in the order of docs/rules.md. */
import type { Rule } from "./rule";
import { evaluationProblems } from "./rules/evaluation-problems";
import { packageNameMismatch } from "./rules/package-name-mismatch";
import { recipeSkipped } from "./rules/recipe-skipped";
import { syntaxError } from "./rules/syntax-error";

export const RULES: Rule[] = [packageNameMismatch, syntaxError, recipeSkipped, ...evaluationProblems];
