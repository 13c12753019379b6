/** The rules on syntax that no release has yet. */
import type { Rule } from "../../rule";
import { badFilter } from "./bad-filter";
import { unsupportedProposal } from "./unsupported-proposal";

export const PROPOSALS: Rule[] = [unsupportedProposal, badFilter];
