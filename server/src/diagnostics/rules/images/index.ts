/** The rules on images and SDKs: their hooks, their users and their settings. */
import type { Rule } from "../../rule";
import { badAccount } from "./bad-account";
import { badImageSetting } from "./bad-image-setting";
import { missingFunction } from "./missing-function";
import { notYetDeployed } from "./not-yet-deployed";
import { outsideRootfs } from "./outside-rootfs";
import { unknownImageType } from "./unknown-image-type";

export const IMAGES: Rule[] = [
  missingFunction,
  outsideRootfs,
  notYetDeployed,
  badImageSetting,
  unknownImageType,
  badAccount,
];
