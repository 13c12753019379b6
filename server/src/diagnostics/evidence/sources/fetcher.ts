/** What the user's own fetcher makes of the URLs of SRC_URI. It is slow, so it is not asked about the plainest. */
import type { Datastore } from "../../../datastore/datastore";
import { wordsOf, type Place } from "../../../datastore/model";
import type { Variant } from "../../../evaluate/recipe";
import { UNKNOWN_REVISION } from "../../../python/call";
import { mayBeAddedTo, type CheckedRecipe } from "../../checked-recipe";
import { askPython } from "../ask-python";
import { hasUnreadLines } from "../quality";
import { localSearch } from "./local-search";

/** As `lens/checks.py` gives them. */
export interface UrlFacts {
  url: string;
  /** The exception. An `early` one is raised even by a search for local files only. */
  refusal?: { kind: string; reason: string; early: boolean; schemes: string[] };
  warnings: string[];
  /** For a repository: the names of its revisions, and those that only the server can resolve. */
  names: string[];
  floating: { name: string; wanted: string }[];
  /** For a download. */
  sums: { algorithm: string; flag: string; value: string | null }[];
  /** For a local file: where the fetcher's search ended. */
  path?: string;
}

export interface Source extends UrlFacts {
  variant: Variant;
}

const PLAIN = /^(https?|ftp|crate|gomod):\/\/[\w.-]+\/[^\s;?#[\]]*(?:;(?!proto)\w+=[^;=]+)*$/;
const PLAIN_REPOSITORY =
  /^git(?:sm)?:\/\/[\w.-]+\/[\w./~+-]+((?:;protocol=https|;nobranch=1|;(?:branch|destsuffix)=[\w./+-]+)+)$/;

/** The URLs that are worth a look, each with the first variant that has it. */
export function sourcesOf(checked: CheckedRecipe): Source[] {
  if (isDoubtful(checked)) return [];
  const seen = new Set<string>();
  return checked.variants.filter(isParsedAsFarAsUrls).flatMap((variant) => {
    const { store } = variant;
    const { value, unknown } = store.read("SRC_URI");
    const search = localSearch(checked.workspace, store);
    const urls = unknown ? [] : [...new Set(wordsOf(value))];
    const taken = new Set<string>();
    const remote = urls.filter((url) => !url.startsWith("file://") && !isPlainDownload(store, url, taken));
    const sound = remote.length === 1 && isPlainRepository(variant, remote[0] ?? "");
    const asked = urls
      .filter((url) => (url.startsWith("file://") ? !search.finds(url) : !sound && remote.includes(url)))
      .filter((url) => {
        const key = url + revisionsOf(store, url);
        return !seen.has(key) && seen.add(key);
      });
    if (asked.length === 0) return [];
    const answers = (askPython(variant, ["urls", asked, UNKNOWN_REVISION, variant.problems.some(isInFetcher)]) ??
      []) as UrlFacts[];
    // Where the workspace has no BitBake, a file that is not along FILESPATH is still missing.
    const unanswered = asked
      .filter((url) => answers.length === 0 && /^file:\/\/[^*;]+(?:;|$)/.test(url))
      .map((url) => ({ url, warnings: [], names: [], floating: [], sums: [], path: "" }));
    return [...answers, ...unanswered].map((facts) => ({ ...facts, variant }));
  });
}

export function parametersOf(url: string): Map<string, string> {
  return new Map([...url.matchAll(/;([^;=]+)=([^;]*)/g)].map(([, name = "", value = ""]) => [name, value]));
}

export function lacksBranch({ refusal, warnings }: UrlFacts): boolean {
  return [refusal?.reason, ...warnings].some((text) => text?.includes("does not set any branch"));
}

export function isInFetcher({ places }: { places: readonly Place[] }): boolean {
  return places.some(({ file }) => /\/bb\/fetch2?\/\w+\.py$/.test(file));
}

/** As `incomplete`, but a function that the fetcher stopped is just what is to be explained. */
function isDoubtful(checked: CheckedRecipe): boolean {
  const { workspace, partial, variants } = checked;
  const failed = ({ problems }: Variant): boolean =>
    problems.some(
      (problem) => /^missing-|^not-evaluated|^(?:python|expansion)-error/.test(problem.code) && !isInFetcher(problem),
    );
  return (
    workspace.pythonOff !== undefined ||
    partial ||
    mayBeAddedTo(checked) ||
    variants.some((variant) => !variant.skip && failed(variant)) ||
    checked.once(hasUnreadLines)
  );
}

/** BitBake reads nothing more of a variant once it is skipped, but the URLs may have stopped it before that. */
function isParsedAsFarAsUrls({ skip, problems }: Variant): boolean {
  return !skip || (skip.step !== "recipe" && problems.some((problem) => !problem.pastSkip && isInFetcher(problem)));
}

/** A download with a sound checksum of its own. The first of a scheme that older releases lack is never plain. */
function isPlainDownload(store: Datastore, url: string, taken: Set<string>): boolean {
  const scheme = PLAIN.exec(url)?.[1];
  if (scheme === undefined) return false;
  const first = !/^(?:http|ftp)/.test(scheme) && !taken.has(scheme);
  taken.add(scheme);
  const parameters = parametersOf(url);
  const crate = /^crate:\/\/[^/]+\/([^/]+)\/([^/;]+)$/.exec(url)?.slice(1).join("-");
  const name = parameters.get("name") ?? crate;
  const sum = (algorithm: string): string => store.text("SRC_URI", `${name ? `${name}.` : ""}${algorithm}sum`);
  const sha256 = scheme === "gomod" && parameters.has("version") ? parameters.get("sha256sum") : sum("sha256");
  const othersSound = /^(?:[\da-f]{32})?$/.test(sum("md5")) && !sum("sha1") && !sum("sha384") && !sum("sha512");
  const inUrl = scheme !== "gomod" && url.includes("sum=");
  return !first && !inUrl && !name?.includes(",") && /^[\da-f]{64}$/.test(sha256 ?? "") && othersSound;
}

/** A branch and a commit's whole hash. This holds only for a recipe's one repository, since several need a format. */
function isPlainRepository({ store, problems }: Variant, url: string): boolean {
  const parameters = PLAIN_REPOSITORY.exec(url)?.[1];
  if (!parameters?.includes(";protocol=") || !parameters.includes("branch=") || problems.some(isInFetcher))
    return false;
  const rivals = ["SRCREV_default", `SRCREV_pn-${store.text("PN")}`];
  return /^[\da-f]{40}$/.test(store.text("SRCREV")) && rivals.every((key) => !store.text(key));
}

/** All that makes one variant's repository differ from another's at the same URL. */
function revisionsOf(store: Datastore, url: string): string {
  if (/^(?:file|https?|crate):/.test(url)) return "";
  const names = (parametersOf(url).get("name") ?? "default").split(",");
  return ["SRCREV", ...names.map((name) => `SRCREV_${name}`)].map((key) => ` ${store.text(key)}`).join("");
}
