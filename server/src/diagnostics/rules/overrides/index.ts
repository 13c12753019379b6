/** The rules on overrides. */
import type { Rule } from "../../rule";
import { fusedOverride } from "./fused-override";
import { hiddenByOverride } from "./hidden-by-override";
import { idleFlag } from "./idle-flag";
import { noSuchOverride } from "./no-such-override";
import { noSuchTask } from "./no-such-task";
import { notPerPackage } from "./not-per-package";
import { oldOverrideSyntax } from "./old-override-syntax";
import { overrideOrder } from "./override-order";

export const OVERRIDES: Rule[] = [
  oldOverrideSyntax,
  overrideOrder,
  noSuchOverride,
  noSuchTask,
  notPerPackage,
  hiddenByOverride,
  idleFlag,
  fusedOverride,
];
