/** LIC_FILES_CHKSUM names the text of one licence, and LICENSE another. */
import { posix } from "node:path";
import type { Datastore } from "../../../datastore/datastore";
import type { Variant } from "../../../evaluate/recipe";
import { isWithin } from "../../../host/paths";
import type { CheckedRecipe } from "../../checked-recipe";
import { parametersOf } from "../../evidence/sources/fetcher";
import { localName } from "../../evidence/sources/local-search";
import { siteOfWord } from "../../evidence/value-words";
import type { Report } from "../../rule";
import { quoted } from "../../wording";

/**
 * The md5 sums of the texts as their authors have published them, which projects copy unchanged. The core layer's own
 * copies are laid out anew, and have other sums.
 */
const PUBLISHED = Object.entries({
  "GPL-2.0": `b234ee4d69f5fce4486a80fdaf4a4263 94d55d512a9ba36caa9b7df079bae19f 751419260aa954499f7abaabaa882bbe
    59530bdf33659b29e73d4adb9f9f6552 0636e73ff0215e8d672dc4c32c317bb3 8ca43cbc842c2336e835926c2166c28b
    eb723b61539feef013de476e68b5c50a 393a5ca445f6965873eca0259a17f833`,
  "GPL-3.0": "d32239bcb673463ab874e80d47fae504 1ebbd3e34237af26da5dc08a4e440464 f27defe1e96c2e1ecd4e0c9be8967949",
  "LGPL-2.1": `4fbd65380cdd255951079008b364516c 2d5025d4aa3495befef8f17206a5b0a1 fbc093901857fcd118f065f900982c24
    1803fa9c2c3ce8cb06b4861d75310742 7fbc338309ac38fefcd64b04bb903e34`,
  "LGPL-3.0": "e6a600fd5e1d9cbde2d983680233ad02 3000208d539ec061b899bce1d9ce9404",
  "Apache-2.0": `3b83ef96387f14655fc854ddc3c6bd57 86d3f3a95c324c9479bd8986968f4327 2ee41112a44fe7014dce33e26468ba93
    d2794c0df5b907fdace235a619d80314`,
  "MPL-2.0": "815ca599c9df247a0c7f619bab123dad 9741c346eef56131163e13b9db1241b3",
  "BSL-1.0": "e4224ccaecb14d942c71d31bef20d78c",
});

/** Only a sole entry is judged: beside others, a text may be that of a part which is not built. */
export function otherLicence(checked: CheckedRecipe, variant: Variant): Report[] {
  const { store } = variant;
  const [url, ...rest] = store.words("LIC_FILES_CHKSUM");
  if (url === undefined || rest.length > 0) return [];
  const names = (store.text("LICENSE").match(/[\w.+-]+/g) ?? [])
    .filter((name) => !/^(?:AND|OR|WITH)$/.test(name))
    .map((name) => store.text("SPDXLICENSEMAP", name) || name);
  const folder = posix.normalize(store.text("COMMON_LICENSE_DIR"));
  const isCommon = (name: string): boolean => checked.workspace.tree.files.kind(`${folder}/${name}`) !== undefined;
  const path = posix.normalize(localName(url));
  const message = isWithin(folder, path)
    ? ofCommonText(store, names, posix.basename(path), isCommon)
    : ofPublishedText(store, names, parametersOf(url).get("md5"));
  const site = message && names.every(isCommon) && siteOfWord(checked, variant, "LIC_FILES_CHKSUM", url);
  return site ? [{ ...site, message, cause: "other", atMost: "warning" }] : [];
}

function ofCommonText(
  store: Datastore,
  names: string[],
  given: string,
  isCommon: (name: string) => boolean,
): string | undefined {
  const bare = (name: string): string => name.replace(/-only$|-or-later$|\+$|-with-.*/i, "").toLowerCase();
  const agree = names.some((name) => bare(name).startsWith(bare(given)) || bare(given).startsWith(bare(name)));
  if (agree || !isCommon(given)) return undefined;
  return `This is the text of ${given}, but LICENSE is ${quoted(store.text("LICENSE"))}. Correct LICENSE, or name the file ${names[0] ?? ""} here.`;
}

/** Projects mix the GNU licences and their older versions freely. Version 3 counts, because builds are set to keep it out. */
function ofPublishedText(store: Datastore, names: string[], sum: string | undefined): string | undefined {
  const [given] = PUBLISHED.find(([, sums]) => sum?.length === 32 && sums.includes(sum)) ?? [];
  if (given === undefined) return undefined;
  const family = given.includes("GPL") ? (given.endsWith("3.0") ? "GPL-3" : "GPL") : given.replace(/-.*/, "");
  if (names.some((name) => name.includes(family))) return undefined;
  return `This is the sum of the text of ${given}, but LICENSE is ${quoted(store.text("LICENSE"))}. Correct LICENSE, or name the file that grants it.`;
}
