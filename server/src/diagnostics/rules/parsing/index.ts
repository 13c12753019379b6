/** The rules on what stops BitBake while it reads a file. */
import type { Rule } from "../../rule";
import { evaluationProblems } from "./evaluation-problems";
import { fileEncoding } from "./file-encoding";
import { recipeSkipped } from "./recipe-skipped";
import { syntaxError } from "./syntax-error";

export const PARSING: Rule[] = [fileEncoding, syntaxError, recipeSkipped, ...evaluationProblems];
