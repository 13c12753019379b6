/** Two entries of SRC_URI get in each other's way. */
import type { Variant } from "../../../evaluate/recipe";
import type { CheckedRecipe } from "../../checked-recipe";
import { builtVariant, isRun, lacksSomething } from "../../evidence/quality";
import { parametersOf } from "../../evidence/sources/fetcher";
import { localName } from "../../evidence/sources/local-search";
import { siteOfWord } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";

export const clashingSources: Rule = {
  code: "clashing-sources",
  severity: "warning",
  summary: "`SRC_URI` has a patch or a download twice, or two repositories that are unpacked into one folder.",
  explanation: `A patch that is listed twice, as when a bbappend adds one that the recipe has since taken up, does not
apply the second time. A Git repository empties its folder before it is unpacked, so a second one needs \`destsuffix\`.`,
  *recipe(checked) {
    const variant = builtVariant(checked);
    const urls = variant.store.words("SRC_URI");
    if (urls.length < 2) return;
    const reports = [
      ...repeatedPatches(checked, variant, urls),
      ...repeatedDownloads(checked, variant, urls),
      ...sharedFolders(checked, variant, urls),
    ];
    if (reports.length > 0 && !lacksSomething(checked)) yield* reports;
  },
};

function* repeatedPatches(checked: CheckedRecipe, variant: Variant, urls: string[]): Generator<Report> {
  const patches = urls.filter(
    (url) => /^file:[^;]*\.(?:patch|diff)(?:;|$)/.test(url) && !/;apply=(?:no|0|false)/.test(url),
  );
  const repeated = new Set(patches.filter((url, index) => patches.indexOf(url) < index));
  // The kernel's own tools skip a patch that is in already.
  if (repeated.size === 0 || !isRun(variant.store, "do_patch") || variant.store.inherits("kernel-yocto")) return;
  for (const url of repeated) {
    const site = siteOfWord(checked, variant, "SRC_URI", url);
    const message = `SRC_URI has ${localName(url)} twice, and a patch does not apply a second time. Remove one.`;
    if (site) yield { ...site, message };
  }
}

function* repeatedDownloads(checked: CheckedRecipe, variant: Variant, urls: string[]): Generator<Report> {
  for (const url of new Set(urls.filter((one, at) => /^(?:https?|ftp):/.test(one) && urls.indexOf(one) < at))) {
    const site = siteOfWord(checked, variant, "SRC_URI", url);
    if (site)
      yield { ...site, message: `SRC_URI has ${url.replace(/;.*/, "")} twice, so it is unpacked twice. Remove one.` };
  }
}

function* sharedFolders(checked: CheckedRecipe, variant: Variant, urls: string[]): Generator<Report> {
  const owners = new Map<string, string>();
  for (const url of urls.filter((one) => /^git(?:sm)?:/.test(one) && !/;unpack=(?:no|0|false)/i.test(one))) {
    const parameters = parametersOf(url);
    const folder = ["subdir", "destsuffix", "subpath"]
      .map((name) => parameters.get(name)?.replace(/\/+$/, ""))
      .join(" ");
    const address = url.replace(/;.*/, "");
    const owner = owners.get(folder) ?? address;
    owners.set(folder, owner);
    const site = owner !== address && isRun(variant.store, "do_unpack") && siteOfWord(checked, variant, "SRC_URI", url);
    const message = `This is unpacked into the same folder as ${owner}, and replaces it. Give it a folder of its own with ;destsuffix=NAME.`;
    if (site) yield { ...site, message };
  }
}
