/** The rules on packages and their keys. */
import type { Rule } from "../../rule";
import { absentPackage } from "./absent-package";
import { brokenPtest } from "./broken-ptest";
import { dependsOnDev } from "./depends-on-dev";
import { idleEntry } from "./idle-entry";
import { keyCollision } from "./key-collision";
import { neverInstalled } from "./never-installed";
import { packageNameMismatch } from "./package-name-mismatch";
import { unknownPackage } from "./unknown-package";
import { unlistedPackage } from "./unlisted-package";
import { wrongPackage } from "./wrong-package";

export const PACKAGES: Rule[] = [
  packageNameMismatch,
  unknownPackage,
  unlistedPackage,
  wrongPackage,
  absentPackage,
  dependsOnDev,
  neverInstalled,
  brokenPtest,
  keyCollision,
  idleEntry,
];
