/** The rules on overrides. */
import type { Rule } from "../../rule";
import { fusedOverride } from "./fused-override";
import { hiddenByOverride } from "./hidden-by-override";
import { idleFlag } from "./idle-flag";
import { misjoinedKey } from "./misjoined-key";
import { noSuchOverride } from "./no-such-override";
import { noSuchTask } from "./no-such-task";
import { notPerPackage } from "./not-per-package";
import { oldOverrideSyntax } from "./old-override-syntax";
import { overrideOrder } from "./override-order";
import { rivalOverrides } from "./rival-overrides";

export const OVERRIDES: Rule[] = [
  oldOverrideSyntax,
  misjoinedKey,
  overrideOrder,
  noSuchOverride,
  rivalOverrides,
  noSuchTask,
  notPerPackage,
  hiddenByOverride,
  idleFlag,
  fusedOverride,
];
