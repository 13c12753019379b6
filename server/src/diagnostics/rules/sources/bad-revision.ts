/** A repository has no revision, two of them, or one that cannot be resolved. */
import type { Variant } from "../../../evaluate/recipe";
import type { CheckedRecipe } from "../../checked-recipe";
import { parametersOf, sourcesOf, type Source } from "../../evidence/sources/fetcher";
import {
  fetchStage,
  parsingAsksServer,
  parsingFailures,
  stageOfRefusal,
  stoppingAt,
} from "../../evidence/sources/stages";
import { siteOfValue, siteOfWord } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";
import { listed, nearest, quoted, replacement } from "../../wording";
import { isAboutRevision } from "./bad-url";

export const badRevision: Rule = {
  code: "bad-revision",
  severity: "error",
  summary: "A repository of `SRC_URI` has no usable `SRCREV`, or several repositories have no `SRCREV_FORMAT`.",
  explanation: `A commit must be named by its whole hash. Anything else is looked up on the server as a tag or a branch,
which fails for a shortened hash, and under \`BB_NO_NETWORK\`. Releases differ in whether that happens while parsing.
A version's tag that can be looked up is a warning.`,
  *recipe(checked) {
    const sources = checked.once(sourcesOf);
    for (const source of sources) {
      if (source.refusal && isAboutRevision(source.refusal.reason)) yield* refused(checked, source, source.refusal);
      for (const floating of source.floating) yield* unresolved(checked, source, floating);
    }
    for (const variant of new Set(sources.filter(({ names }) => names.length > 0).map((source) => source.variant)))
      yield* lacksFormat(checked, variant, sources);
  },
};

function* refused(
  checked: CheckedRecipe,
  source: Source,
  { reason, early }: NonNullable<Source["refusal"]>,
): Generator<Report> {
  const { url, variant } = source;
  const site = siteOfWord(checked, variant, "SRC_URI", url);
  if (!site) return;
  const report = { ...site, ...stoppingAt(stageOfRefusal(variant, early)) };
  if (!reason.includes("valid SRCREV")) {
    yield { ...report, message: reason };
    return;
  }

  const names = parametersOf(url).get("name")?.split(",") ?? [];
  const name = names.find((candidate) => !variant.store.text(`SRCREV_${candidate}`));
  const wanted = name === undefined ? "SRCREV" : `SRCREV_${name}`;
  const used = variant.store.words("SRC_URI").flatMap((other) => parametersOf(other).get("name")?.split(",") ?? []);
  const stray = checked.assignments.find(
    ({ name: key, statement }) =>
      /^[\da-f]{40}$/.test(statement.value.text) &&
      key !== wanted &&
      !used.some((other) => key === `SRCREV_${other}` || statement.key.text === `SRCREV_${other}`) &&
      (key.startsWith("SRCREV_") || nearest(key, [wanted], 2)),
  );
  const other = stray ? ` ${stray.key.text} is set, but no URL takes its revision from that.` : "";
  yield {
    ...report,
    message: `This repository has no revision: set ${wanted} to the hash of a commit.${other}`,
    fixes: stray?.source === site.source ? [{ ...replacement(stray.key, wanted), guess: true }] : [],
  };
}

function* unresolved(
  checked: CheckedRecipe,
  { url, variant }: Source,
  { name, wanted }: Source["floating"][number],
): Generator<Report> {
  const { store } = variant;
  const key = [`SRCREV_${name}`, "SRCREV"].find((candidate) => !/^(?:INVALID)?$/.test(store.text(candidate)));
  const automatic = key !== undefined && store.text(key) === "AUTOINC";
  const subject = automatic ? "The newest revision" : quoted(wanted);
  const offline =
    /^(?:1|y|yes|true)$/i.test(store.text("BB_NO_NETWORK")) &&
    store.text("BB_SRCREV_POLICY") !== "cache" &&
    !/protocol=file|:\/\/\//.test(url);
  const asked = parsingAsksServer(variant);
  let message: string;
  let verdict: Pick<Report, "stage" | "atMost"> = stoppingAt(asked ? "parse" : fetchStage(variant));
  if (!automatic && looksLikeHash(wanted)) {
    const flaw = wanted.length === 40 ? "" : `, and this has ${wanted.length} characters`;
    message = `A commit's hash is 40 of the characters 0-9 and a-f${flaw}. The server knows no tag or branch by this name.`;
  } else if (offline) {
    message = `${subject} must be looked up on the server, which BB_NO_NETWORK forbids. Set SRCREV to a commit's hash.`;
  } else if (!asked && store.context.dialect.separator === ":" && !store.text("PV").includes("AUTOINC")) {
    message = `${subject} is no fixed revision. Set SRCREV to a commit's hash, or add \${SRCPV} to PV.`;
  } else if (!automatic && /\d/.test(wanted) && url.startsWith("git")) {
    message = `${subject} is a name, which BitBake asks the server about whenever it parses, and which may be moved. Set SRCREV to the commit's hash.`;
    verdict = { atMost: "warning" };
  } else return;
  const site = key === undefined ? siteOfWord(checked, variant, "SRC_URI", url) : siteOfValue(checked, variant, key);
  if (site) yield { ...site, message, ...verdict };
}

/** A shortened or mistyped hash, as against a tag such as 20240101 or v1.0. */
function looksLikeHash(revision: string): boolean {
  const others = revision.replace(/[\da-f]/gi, "").length;
  return revision.length >= 36 ? others <= 2 : revision.length >= 7 && others === 0 && /\d.*[a-f].*\d/i.test(revision);
}

function* lacksFormat(checked: CheckedRecipe, variant: Variant, sources: Source[]): Generator<Report> {
  const { store } = variant;
  const urls = store.words("SRC_URI");
  const repositories = [...new Set(urls)].flatMap(
    (url) => sources.find((source) => source.url === url && source.names.length > 0) ?? [],
  );
  const names = repositories.flatMap((source) => source.names);
  if (names.length < 2 || store.text("SRCREV_FORMAT")) return;
  if (!parsingFailures(variant).some(({ message }) => message.includes("SRCREV_FORMAT"))) return;
  const site = siteOfWord(checked, variant, "SRC_URI", repositories.at(-1)?.url ?? "");
  if (!site) return;
  const distinct = [...new Set(names)];
  const line = `SRCREV_FORMAT = "${distinct.join("_")}"`;
  const { end = 0 } = site.source.statements.find((statement) => statement.end >= site.span.end) ?? {};
  const after = site.source.lines.span(site.source.lines.position(end).line).end;
  yield {
    ...site,
    message: `SRC_URI has several repositories (${listed(distinct)}), so the recipe must set ${line}.`,
    fixes: [{ ...replacement({ start: after, end: after }, `\n${line}`, `Add ${line}`), guess: true }],
  };
}
