/** The rules on tasks: their order, where they come from, and their signatures. */
import type { Rule } from "../../rule";
import { lateHook } from "./late-hook";
import { missingDeploy } from "./missing-deploy";
import { missingFakeroot } from "./missing-fakeroot";
import { notRepeatable } from "./not-repeatable";
import { rivalClasses } from "./rival-classes";
import { taskCycle } from "./task-cycle";
import { taskNeverAdded } from "./task-never-added";
import { taskNeverRuns } from "./task-never-runs";
import { unknownTask } from "./unknown-task";
import { unorderedTask } from "./unordered-task";
import { clockInSignature, machineInSignature } from "./unstable-signature";

export const TASKS: Rule[] = [
  taskCycle,
  unknownTask,
  unorderedTask,
  missingDeploy,
  missingFakeroot,
  notRepeatable,
  lateHook,
  taskNeverAdded,
  taskNeverRuns,
  rivalClasses,
  clockInSignature,
  machineInSignature,
];
