/** The rules on the code and values that tasks reach. */
import type { Rule } from "../../rule";
import { emptyTask } from "./empty-task";
import { unparsableFunction } from "./unparsable-function";

export const SIGNATURES: Rule[] = [unparsableFunction, emptyTask];
