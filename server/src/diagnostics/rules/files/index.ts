/** The rules on where files come from and where they go. */
import type { Rule } from "../../rule";
import { badFilesEntry } from "./bad-files-entry";
import { copiedOwner } from "./copied-owner";
import { hardCodedFolder } from "./hard-coded-folder";
import { missingFolder } from "./missing-folder";
import { noSourceFolder } from "./no-source-folder";
import { notInstalled } from "./not-installed";
import { notShipped } from "./not-shipped";
import { notUnpacked } from "./not-unpacked";
import { outsideImage } from "./outside-image";
import { searchPath } from "./search-path";
import { takenEarlier } from "./taken-earlier";
import { unmergedFragment } from "./unmerged-fragment";

export const FILES: Rule[] = [
  searchPath,
  noSourceFolder,
  notUnpacked,
  unmergedFragment,
  outsideImage,
  missingFolder,
  copiedOwner,
  hardCodedFolder,
  notShipped,
  takenEarlier,
  badFilesEntry,
  notInstalled,
];
