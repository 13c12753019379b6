/** The rules on names that nothing reads or sets. */
import type { Rule } from "../../rule";
import { brokenReference } from "./broken-reference";
import { classNotInherited } from "./class-not-inherited";
import { misspelledFlag } from "./misspelled-flag";
import { misspelledInclude } from "./misspelled-include";
import { misspelledVariable } from "./misspelled-variable";
import { unreadVariable } from "./unread-variable";
import { unsetVariable } from "./unset-variable";
import { wrongPlace } from "./wrong-place";

export const NAMES: Rule[] = [
  misspelledVariable,
  misspelledFlag,
  misspelledInclude,
  classNotInherited,
  wrongPlace,
  unreadVariable,
  unsetVariable,
  brokenReference,
];
