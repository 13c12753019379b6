/** The rules on the code and values that tasks reach. */
import type { Rule } from "../../rule";

export const SIGNATURES: Rule[] = [];
