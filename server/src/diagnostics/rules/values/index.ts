/** The rules on words that a list does not know. */
import type { Rule } from "../../rule";

export const VALUES: Rule[] = [];
