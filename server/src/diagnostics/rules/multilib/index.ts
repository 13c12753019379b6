/** The rules on multilib variants. */
import type { Rule } from "../../rule";
import { multilibLibdir } from "./multilib-libdir";
import { multilibPn } from "./multilib-pn";
import { multilibPrefix } from "./multilib-prefix";

export const MULTILIB: Rule[] = [multilibPn, multilibPrefix, multilibLibdir];
