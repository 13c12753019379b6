/** The rules on what shell functions do. */
import type { Rule } from "../../rule";
import { brokenTest } from "./broken-test";
import { clobberedVariable } from "./clobbered-variable";
import { lastTest } from "./last-test";
import { missingTool } from "./missing-tool";
import { needsBash } from "./needs-bash";
import { packageScript } from "./package-script";
import { sedScript } from "./sed-script";
import { shellSlip } from "./shell-slip";
import { shellVariable } from "./shell-variable";
import { undefinedFunction } from "./undefined-function";
import { unquotedArgument } from "./unquoted-argument";

export const SHELL: Rule[] = [
  needsBash,
  brokenTest,
  packageScript,
  shellSlip,
  shellVariable,
  clobberedVariable,
  unquotedArgument,
  missingTool,
  undefinedFunction,
  sedScript,
  lastTest,
];
