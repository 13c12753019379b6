/** The rules on cross-compiling: what a task may use, and what it must hand to the build system. */
import type { Rule } from "../../rule";
import { badCompilerFlag } from "./bad-compiler-flag";
import { droppedFlags } from "./dropped-flags";
import { emptyBuildFolder } from "./empty-build-folder";
import { hostBuild } from "./host-build";
import { installRoot } from "./install-root";
import { missingLdflags } from "./missing-ldflags";
import { missingPkgconfig } from "./missing-pkgconfig";
import { networkInTask } from "./network-in-task";
import { notAllarch } from "./not-allarch";
import { targetTool } from "./target-tool";
import { undeclaredTool } from "./undeclared-tool";
import { unknownOwner } from "./unknown-owner";

export const BUILDING: Rule[] = [
  hostBuild,
  notAllarch,
  missingLdflags,
  droppedFlags,
  badCompilerFlag,
  undeclaredTool,
  targetTool,
  missingPkgconfig,
  networkInTask,
  installRoot,
  emptyBuildFolder,
  unknownOwner,
];
