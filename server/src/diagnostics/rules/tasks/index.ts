/** The rules on the order of tasks. */
import type { Rule } from "../../rule";
import { taskCycle } from "./task-cycle";
import { unknownTask } from "./unknown-task";

export const TASKS: Rule[] = [taskCycle, unknownTask];
