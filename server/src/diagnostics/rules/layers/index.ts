/** The rules on layers, and the files that a build selects. */
import type { Rule } from "../../rule";
import { danglingAppend } from "./dangling-append";
import { notInBuild } from "./not-in-build";

export const LAYERS: Rule[] = [danglingAppend, notInBuild];
