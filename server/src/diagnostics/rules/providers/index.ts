/** The rules on who provides a name. */
import type { Rule } from "../../rule";
import { missingProvider } from "./missing-provider";

export const PROVIDERS: Rule[] = [missingProvider];
