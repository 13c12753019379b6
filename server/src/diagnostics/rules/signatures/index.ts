/** The rules on the code and values that tasks reach. */
import type { Rule } from "../../rule";
import { unparsableFunction } from "./unparsable-function";

export const SIGNATURES: Rule[] = [unparsableFunction];
