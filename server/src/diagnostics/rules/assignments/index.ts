/** The rules on operators, and the order of assignments. */
import type { Rule } from "../../rule";
import { appendNeedsSpace } from "./append-needs-space";
import { defeatedDefault } from "./defeated-default";
import { earlyExpansion } from "./early-expansion";
import { erasedValue } from "./erased-value";
import { idleDefault } from "./idle-default";
import { idleRemoval } from "./idle-removal";
import { lostAssignment } from "./lost-assignment";
import { setTooLate } from "./set-too-late";
import { setTwice } from "./set-twice";
import { strayBlank } from "./stray-blank";

export const ASSIGNMENTS: Rule[] = [
  earlyExpansion,
  lostAssignment,
  setTwice,
  erasedValue,
  idleDefault,
  idleRemoval,
  defeatedDefault,
  setTooLate,
  appendNeedsSpace,
  strayBlank,
];
