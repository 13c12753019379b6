/** The fetcher refuses a URL, or warns of it. */
import { display } from "../../../datastore/model";
import type { CheckedRecipe } from "../../checked-recipe";
import { parametersOf, sourcesOf, type Source } from "../../evidence/sources/fetcher";
import { localSearch } from "../../evidence/sources/local-search";
import { stageOfRefusal, stoppingAt } from "../../evidence/sources/stages";
import { didYouMean, respelling, siteOfValue, siteOfWord, within, type Site } from "../../evidence/value-words";
import type { Repair, Report, Rule } from "../../rule";
import { nearest, replacement } from "../../wording";

const RETIRED_PROTOCOL = "no longer supported by github";

type Account = Pick<Report, "message" | "fixes">;

export const badUrl: Rule = {
  code: "bad-url",
  severity: "error",
  summary: "The fetcher refuses a URL of `SRC_URI`: its form, its scheme, its protocol or a parameter.",
  explanation: `The build's own fetcher decides, and nothing is fetched. Where it only warns, as older releases do of a
Git URL without \`branch\`, the finding is a warning.`,
  *recipe(checked) {
    for (const source of checked.once(sourcesOf)) {
      const { url, variant, refusal, warnings } = source;
      const refused = refusal !== undefined && !isAboutRevision(refusal.reason);
      const site = (refused || warnings.length > 0) && siteOfWord(checked, variant, "SRC_URI", url);
      if (!site) continue;
      if (refused) {
        const account = explainRefusal(checked, source, site, refusal);
        yield { ...site, ...account, ...stoppingAt(stageOfRefusal(variant, refusal.early)) };
      }
      for (const warning of refused || variant.skip ? [] : warnings)
        yield { atMost: "warning", ...reportWarning(checked, source, site, warning), cause: warning.replace(url, "") };
    }
  },
};

export function isAboutRevision(reason: string): boolean {
  return reason.includes("SRCREV");
}

function reportWarning(checked: CheckedRecipe, source: Source, site: Site, warning: string): Report {
  // A lock file, such as npm's, lists URLs of its own, and no parameter here changes them.
  if (warning.startsWith("URL: git:") && !source.url.startsWith("git"))
    return { ...site, message: `Of a URL that this one lists, the fetcher says: ${warning}`, atMost: "information" };
  return protocolSetting(checked, source, warning) ?? { ...site, ...explainWarning(source.url, site, warning) };
}

/** Many recipes may take the protocol from one variable, and its line is the one to mend. */
function protocolSetting(checked: CheckedRecipe, { variant }: Source, warning: string): Report | undefined {
  if (!warning.includes(RETIRED_PROTOCOL)) return undefined;
  const [, name] = /;protocol=\$\{(\w+)\}/.exec(display(variant.store.getAssigned("SRC_URI") ?? "")) ?? [];
  const site = name === undefined ? undefined : siteOfValue(checked, variant, name);
  if (site?.source.text.slice(site.span.start, site.span.end) !== "git") return undefined;
  return {
    ...site,
    message: "GitHub no longer serves the git protocol. Write https.",
    fixes: [replacement(site.span, "https")],
  };
}

function explainRefusal(
  checked: CheckedRecipe,
  { url, variant }: Source,
  site: Site,
  { kind, reason, schemes }: NonNullable<Source["refusal"]>,
): Account {
  const [, scheme, rest = ""] = /^([\w+.-]+):\/\/(.*)/.exec(url) ?? [];
  if (scheme === undefined) {
    if (url.startsWith("#"))
      return { message: "A # inside a value starts no comment, so this is read as a URL. Move it out of the quotes." };
    if (localSearch(checked.workspace, variant.store).pathOf(url) !== undefined && within(site, url))
      return { message: `A local file needs file:// before its name.`, fixes: [inserting(site, "start", "file://")] };
    const hint = /^;|^\w+=/.test(url) ? "A URL and its parameters have no blank between them" : "It needs a scheme";
    return { message: `${url} is no URL. ${hint}, as in file://a.patch or git://host/path;branch=main.` };
  }
  if (kind === "NoMethodError") {
    const alike = schemes.filter((other) => other[0] === scheme[0]);
    const meant = nearest(scheme, [...alike, ...schemes], scheme.length > 3 ? 2 : 1);
    const message = `No fetcher takes URLs that start with ${scheme}://.${didYouMean(meant && `${meant}://`)}`;
    return { message, fixes: respelling(site, scheme, meant) };
  }
  if (/does not set any branch/.test(reason)) return explainWarning(url, site, reason);
  const protocol = parametersOf(url).get("protocol");
  if (reason.startsWith("Invalid protocol type") && protocol !== undefined) {
    const meant = nearest(protocol, ["https", "http", "ssh", "git", "file"], 2);
    return {
      message: `Git has no protocol "${protocol}".${didYouMean(meant)}`,
      fixes: respelling(site, `protocol=${protocol}`, meant && `protocol=${meant}`),
    };
  }
  const parameter = url.split(";").find((part, index) => index > 0 && part !== "" && part.split("=").length !== 2);
  if (parameter !== undefined && /^(?:MalformedUrl|ValueError|AttributeError|TypeError)$/.test(kind))
    return { message: `The parameter "${parameter}" must have the form name=value, with a ; before the next one.` };
  if (kind === "ValueError" && /^[^/;]*:[^/;]*[^\d/;]/.test(rest.replace(/^[^/]*@/, "")))
    return { message: "What follows the colon after a host must be a port's number. Write a / before the path." };
  return { message: `The fetcher refuses this URL: ${reason.replace(/^The URL: '.*?' is/, "it is")}` };
}

function explainWarning(url: string, site: Site, warning: string): Account {
  const spelt = within(site, url.slice(0, 6))?.start === site.span.start;
  const adding = (text: string): Repair[] => (spelt ? [inserting(site, "end", text)] : []);
  if (warning.includes("does not set any branch")) {
    const slip = [...parametersOf(url).keys()].find((name) => nearest(name, ["branch"], 2));
    if (slip !== undefined) {
      const message = `This Git URL names no branch, since nothing reads ${slip}.${didYouMean("branch")}`;
      return { message, fixes: respelling(site, `;${slip}=`, ";branch=") };
    }
    // Releases that only warn take master, so there the fix changes nothing.
    const fixes = adding(";branch=master").map((fix) => ({ ...fix, guess: !warning.startsWith("URL: ") }));
    return { message: "A Git URL must name its branch: add ;branch=NAME, or ;nobranch=1.", fixes };
  }
  if (warning.includes(RETIRED_PROTOCOL)) {
    const written = within(site, "protocol=git");
    const fixes = written ? [replacement(written, "protocol=https")] : adding(";protocol=https");
    return { message: "GitHub no longer serves the git protocol. Write ;protocol=https.", fixes };
  }
  return { message: warning };
}

function inserting({ span }: Site, side: "start" | "end", text: string): Repair {
  return replacement({ start: span[side], end: span[side] }, text, `Add ${text}`);
}
