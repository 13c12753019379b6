/** The rules on names that nothing reads or sets. */
import type { Rule } from "../../rule";
import { misspelledVariable } from "./misspelled-variable";

export const NAMES: Rule[] = [misspelledVariable];
