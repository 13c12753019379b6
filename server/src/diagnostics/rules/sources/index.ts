/** The rules on SRC_URI, and tasks that are sure to fail. */
import type { Rule } from "../../rule";

export const SOURCES: Rule[] = [];
