/** The rules on overrides. */
import type { Rule } from "../../rule";
import { oldOverrideSyntax } from "./old-override-syntax";
import { overrideOrder } from "./override-order";

export const OVERRIDES: Rule[] = [oldOverrideSyntax, overrideOrder];
