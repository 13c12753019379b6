/** The rules on SRC_URI, and tasks that are sure to fail. */
import type { Rule } from "../../rule";
import { badChecksum } from "./bad-checksum";
import { badRevision } from "./bad-revision";
import { badUrl } from "./bad-url";
import { clashingSources } from "./clashing-sources";
import { downloadName } from "./download-name";
import { failingCheck } from "./failing-check";
import { hiddenRevision } from "./hidden-revision";
import { licenceChecksum } from "./licence-checksum";
import { missingFile } from "./missing-file";
import { otherVersion } from "./other-version";
import { privatePath } from "./private-path";

export const SOURCES: Rule[] = [
  badUrl,
  missingFile,
  badRevision,
  hiddenRevision,
  otherVersion,
  badChecksum,
  clashingSources,
  licenceChecksum,
  failingCheck,
  downloadName,
  privatePath,
];
