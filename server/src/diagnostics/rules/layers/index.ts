/** The rules on layers, and the files that a build selects. */
import type { Rule } from "../../rule";
import { badCollection } from "./bad-collection";
import { badLocalSetting } from "./bad-local-setting";
import { badMachineSetting } from "./bad-machine-setting";
import { badSetting } from "./bad-setting";
import { badTune } from "./bad-tune";
import { danglingAppend } from "./dangling-append";
import { idlePattern } from "./idle-pattern";
import { layerDependency } from "./layer-dependency";
import { layerSeries } from "./layer-series";
import { notInBuild } from "./not-in-build";
import { partialCheck } from "./partial-check";
import { unpairedSetting } from "./unpaired-setting";

export const LAYERS: Rule[] = [
  layerDependency,
  layerSeries,
  badCollection,
  badSetting,
  danglingAppend,
  notInBuild,
  idlePattern,
  partialCheck,
  badTune,
  badMachineSetting,
  badLocalSetting,
  unpairedSetting,
];
