/** The rules on operators, and the order of assignments. */
import type { Rule } from "../../rule";
import { appendNeedsSpace } from "./append-needs-space";
import { earlyExpansion } from "./early-expansion";
import { lostAssignment } from "./lost-assignment";

export const ASSIGNMENTS: Rule[] = [earlyExpansion, lostAssignment, appendNeedsSpace];
