/** The rules on where files come from and where they go. */
import type { Rule } from "../../rule";

export const FILES: Rule[] = [];
