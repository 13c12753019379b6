/** The rules on what stops BitBake while it reads a file. */
import type { Rule } from "../../rule";
import { badNumber } from "./bad-number";
import { badPackagePattern } from "./bad-package-pattern";
import { evaluationProblems } from "./evaluation-problems";
import { fileEncoding } from "./file-encoding";
import { fileName } from "./file-name";
import { joinedLines } from "./joined-lines";
import { oddCharacter } from "./odd-character";
import { recipeSkipped } from "./recipe-skipped";
import { styleWarnings } from "./style-warnings";
import { syntaxError } from "./syntax-error";
import { unsettledOverrides } from "./unsettled-overrides";

export const PARSING: Rule[] = [
  fileEncoding,
  fileName,
  syntaxError,
  badNumber,
  badPackagePattern,
  unsettledOverrides,
  recipeSkipped,
  ...evaluationProblems,
  ...styleWarnings,
  joinedLines,
  oddCharacter,
];
