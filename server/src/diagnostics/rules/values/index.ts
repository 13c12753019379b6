/** The rules on words that a list does not know. */
import type { Rule } from "../../rule";
import { badArgument } from "./bad-argument";
import { badValue } from "./bad-value";
import { cveStatus } from "./cve-status";
import { doubledPath } from "./doubled-path";
import { idleTest } from "./idle-test";
import { licenceSpacing } from "./licence-spacing";
import { missingSlash } from "./missing-slash";
import { misspelledFeature } from "./misspelled-feature";
import { openRestriction } from "./open-restriction";
import { optionFields } from "./option-fields";
import { rivalArguments } from "./rival-arguments";
import { skippedVariant } from "./skipped-variant";
import { unknownImageFeature } from "./unknown-image-feature";
import { unknownLicence } from "./unknown-licence";
import { unknownName } from "./unknown-name";
import { unknownOption } from "./unknown-option";
import { untestedValue } from "./untested-value";
import { upstreamCheck } from "./upstream-check";
import { urlParameter } from "./url-parameter";
import { zeroIsTrue } from "./zero-is-true";

export const VALUES: Rule[] = [
  unknownOption,
  unknownName,
  optionFields,
  badArgument,
  rivalArguments,
  unknownImageFeature,
  misspelledFeature,
  idleTest,
  unknownLicence,
  cveStatus,
  urlParameter,
  badValue,
  openRestriction,
  skippedVariant,
  upstreamCheck,
  zeroIsTrue,
  untestedValue,
  licenceSpacing,
  doubledPath,
  missingSlash,
];
