/** The rules on shell code. */
import type { Rule } from "../../rule";

export const SHELL: Rule[] = [];
