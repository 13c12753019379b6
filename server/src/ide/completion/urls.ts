/** Suggestions for the parameters of a URL, after its `;`. */
import { fetcherParameters } from "../../analysis/recipe/vocabulary";
import type { EvaluatedFile } from "../../workspace/evaluation";
import type { Site } from "./site";
import type { Suggestion } from "./suggestion";

/** What it is for, and the values that it usually has. */
type Parameters = Record<string, [help: string, ...values: string[]]>;

const GENERAL: Parameters = {
  name: ["The name by which SRCREV_name and SRC_URI[name.sha256sum] mean this entry"],
  subdir: ["The folder to unpack it into"],
  unpack: ["With 0, an archive is copied as it is", "0"],
};
const ARCHIVE: Parameters = { striplevel: ["How many leading folders to take off when it is unpacked", "1"] };
const PATCH: Parameters = {
  apply: ["Whether it is applied as a patch, whatever its name ends in", "yes", "no"],
  striplevel: ["How many leading folders to take off the paths in the patch; 1 by default", "0", "2"],
  patchdir: ["The folder to apply it in, from S"],
  minver: ["Apply it only from this version on"],
  maxver: ["Apply it only up to this version"],
};
const DOWNLOAD: Parameters = {
  downloadfilename: ["The name to save it under in DL_DIR"],
  sha256sum: ["The checksum of the download"],
};
const BY_SCHEME: [RegExp, Parameters][] = [
  [
    /^git(?:sm|annex)?:/,
    {
      protocol: ["How to reach the repository", "https", "ssh", "http", "git", "file"],
      branch: ["The branch that holds SRCREV", "main", "master"],
      nobranch: ["With 1, SRCREV need not be on any branch", "1"],
      tag: ["The tag of the revision"],
      destsuffix: ["The folder to check it out into"],
      subpath: ["Check out only this folder of the repository"],
      lfs: ["Whether to fetch the files that Git LFS holds", "0", "1"],
      nocheckout: ["With 1, no files are checked out", "1"],
      bareclone: ["With 1, a bare clone is made, with no files checked out", "1"],
      rebaseable: ["With 1, each revision is kept apart, since the branch may be rewritten", "1"],
      usehead: ["With 1, the present HEAD of a local repository is used", "1"],
    },
  ],
  [
    /^(?:svn|hg):/,
    {
      module: ["The part of the repository to check out"],
      protocol: ["How to reach the repository", "https", "http"],
      rev: ["The revision, in place of SRCREV"],
    },
  ],
];
const LICENCE_FILE: Parameters = {
  md5: ["The MD5 checksum of the licence's text"],
  beginline: ["The first line of the licence's text"],
  endline: ["The last line of the licence's text"],
};

export function urlParameters(evaluated: EvaluatedFile, site: Site & { kind: "parameter" }): Suggestion[] {
  const { url, variable, parameter } = site;
  const ofLicence = variable === "LIC_FILES_CHKSUM";
  const all = Object.entries(ofLicence ? LICENCE_FILE : parametersOf(url));
  if (parameter !== undefined) {
    const [, ...values] = all.find(([name]) => name === parameter)?.[1] ?? [];
    return values.map((label, index) => ({ label, kind: "value", rank: index === 0 ? 0 : 1 }));
  }
  const read = ofLicence ? undefined : fetcherParameters(evaluated.workspace, evaluated.configuration);
  return all
    .filter(([name]) => !url.includes(`;${name}=`) && (!read?.size || read.has(name) || name.endsWith("sum")))
    .map(([name, [documentation]]) => ({ label: `${name}=`, kind: "flag", documentation }));
}

function parametersOf(url: string): Parameters {
  const versioned = BY_SCHEME.find(([scheme]) => scheme.test(url))?.[1];
  if (versioned) return { ...versioned, ...GENERAL };
  const isPatch = /\.(?:patch|diff)(?:\.\w+)?;|;apply=/.test(url);
  const isArchive = /\.(?:tar(?:\.\w+)?|t[gx]z|tbz2?);/.test(url);
  return { ...(!url.startsWith("file:") && DOWNLOAD), ...(isPatch ? PATCH : isArchive && ARCHIVE), ...GENERAL };
}
