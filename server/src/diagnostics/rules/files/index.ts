/** The rules on where files come from and where they go. */
import type { Rule } from "../../rule";
import { absoluteLink } from "./absolute-link";
import { badCopy } from "./bad-copy";
import { badFilesEntry } from "./bad-files-entry";
import { badFragment } from "./bad-fragment";
import { buildPath } from "./build-path";
import { copiedOwner } from "./copied-owner";
import { danglingLink } from "./dangling-link";
import { failsOnDevice } from "./fails-on-device";
import { fileClash } from "./file-clash";
import { fileMode } from "./file-mode";
import { hardCodedFolder } from "./hard-coded-folder";
import { misplacedLibrary } from "./misplaced-library";
import { missingFolder } from "./missing-folder";
import { missingInterpreter } from "./missing-interpreter";
import { missingModule } from "./missing-module";
import { misspelledPath } from "./misspelled-path";
import { noSourceFolder } from "./no-source-folder";
import { notInstalled } from "./not-installed";
import { notShipped } from "./not-shipped";
import { notUnpacked } from "./not-unpacked";
import { nothingInstalled } from "./nothing-installed";
import { outsideImage } from "./outside-image";
import { overwrittenFile } from "./overwritten-file";
import { samePath } from "./same-path";
import { searchPath } from "./search-path";
import { takenEarlier } from "./taken-earlier";
import { unfilledPlaceholder } from "./unfilled-placeholder";
import { unmergedFragment } from "./unmerged-fragment";
import { unusedSource } from "./unused-source";
import { volatileFolder } from "./volatile-folder";
import { wrongFolder } from "./wrong-folder";
import { wrongSource } from "./wrong-source";

export const FILES: Rule[] = [
  searchPath,
  noSourceFolder,
  notUnpacked,
  wrongSource,
  unusedSource,
  unmergedFragment,
  badFragment,
  outsideImage,
  absoluteLink,
  danglingLink,
  buildPath,
  missingFolder,
  samePath,
  overwrittenFile,
  fileClash,
  badCopy,
  copiedOwner,
  fileMode,
  hardCodedFolder,
  wrongFolder,
  notShipped,
  takenEarlier,
  badFilesEntry,
  misspelledPath,
  notInstalled,
  nothingInstalled,
  misplacedLibrary,
  volatileFolder,
  missingInterpreter,
  missingModule,
  unfilledPlaceholder,
  failsOnDevice,
];
