/** The rules on the Python in metadata. */
import type { Rule } from "../../rule";
import { pythonSlip } from "./python-slip";

export const PYTHON: Rule[] = [pythonSlip];
