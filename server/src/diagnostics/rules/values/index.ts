/** The rules on words that a list does not know. */
import type { Rule } from "../../rule";
import { badArgument } from "./bad-argument";
import { badValue } from "./bad-value";
import { cveStatus } from "./cve-status";
import { doubledPath } from "./doubled-path";
import { licenceSpacing } from "./licence-spacing";
import { missingSlash } from "./missing-slash";
import { misspelledFeature } from "./misspelled-feature";
import { optionFields } from "./option-fields";
import { unknownImageFeature } from "./unknown-image-feature";
import { unknownLicence } from "./unknown-licence";
import { unknownOption } from "./unknown-option";
import { urlParameter } from "./url-parameter";
import { zeroIsTrue } from "./zero-is-true";

export const VALUES: Rule[] = [
  unknownOption,
  optionFields,
  badArgument,
  unknownImageFeature,
  misspelledFeature,
  unknownLicence,
  cveStatus,
  urlParameter,
  badValue,
  zeroIsTrue,
  licenceSpacing,
  doubledPath,
  missingSlash,
];
