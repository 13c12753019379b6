/** A download has no checksum, or one that no file can have. */
import { posix } from "node:path";
import type { Variant } from "../../../evaluate/recipe";
import type { CheckedRecipe } from "../../checked-recipe";
import { parametersOf, sourcesOf, type Source } from "../../evidence/sources/fetcher";
import { fetchStage } from "../../evidence/sources/stages";
import { siteOfValue, siteOfWord } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";
import { nearest, replacement } from "../../wording";

const DIGITS: Record<string, number> = { md5: 32, sha1: 40, sha256: 64, sha384: 96, sha512: 128 };

export const badChecksum: Rule = {
  code: "bad-checksum",
  severity: "error",
  stage: "do_fetch",
  summary: "A download of `SRC_URI` has no checksum, a malformed one, or that of another download.",
  explanation: `A URL with \`;name=x\` takes \`SRC_URI[x.sha256sum]\`, and one without takes \`SRC_URI[sha256sum]\`. A missing
checksum is an error, a warning or nothing, as \`BB_STRICT_CHECKSUM\` says, and information where the recipe itself allows it. Nothing is downloaded, so a sum that is
well formed but wrong is not found. One that is left in a recipe which downloads no file is a warning.`,
  *recipe(checked) {
    for (const source of checked.once(sourcesOf)) {
      if (source.sums.length === 0 || !fetchStage(source.variant)) continue;
      if (source.sums.some(({ value }) => value)) yield* malformed(checked, source);
      else yield* missing(checked, source);
    }
    if (checked.incomplete || !fetchStage(checked.base)) return;
    yield* shared(checked, checked.base);
    yield* leftOver(checked);
  },
};

function* malformed(checked: CheckedRecipe, { url, variant, sums }: Source): Generator<Report> {
  for (const { algorithm, flag, value } of sums) {
    const digits = DIGITS[algorithm];
    if (!value || (value.length === digits && /^[\da-f]+$/.test(value))) continue;
    const site = parametersOf(url).has(flag)
      ? siteOfWord(checked, variant, "SRC_URI", url)
      : siteOfValue(checked, variant, "SRC_URI", flag);
    if (!site) continue;
    const fits = /^[\da-f]+$/.test(value) && Object.keys(DIGITS).find((other) => DIGITS[other] === value.length);
    const flaw = value.length === digits ? "" : `, and this has ${value.length}${fits ? `, as ${fits} sums do` : ""}`;
    const message = `No file has this checksum: ${algorithm} sums are ${digits ?? 0} of the characters 0-9 and a-f${flaw}.`;
    yield { ...site, message, cause: flag };
  }
}

function* missing(checked: CheckedRecipe, { url, variant, sums }: Source): Generator<Report> {
  const { store } = variant;
  const strictness = store.text("BB_STRICT_CHECKSUM");
  const wanted = sums.find(({ algorithm }) => algorithm === "sha256")?.flag ?? "";
  const site = siteOfWord(checked, variant, "SRC_URI", url);
  if (!site || strictness === "ignore") return;
  const isMeant = checked.assignments.some(({ name }) => name === "BB_STRICT_CHECKSUM");
  const report: Omit<Report, "message"> = {
    ...site,
    ...(strictness !== "1" && { atMost: isMeant ? "information" : "warning" }),
  };
  if (/^https?:[^;]*\.git(?:;|$)/.test(url) || parametersOf(url).has("branch")) {
    const message = `This is downloaded as one file, and has no checksum. To clone a repository, write git://…;protocol=https.`;
    yield { ...report, message };
    return;
  }
  const taken = store.words("SRC_URI").flatMap((other) => (/^(?:file|git)/.test(other) ? [] : prefixOf(other)));
  const strays = checked.definitions.flatMap(({ source, statement, name }) => {
    const flag = name === "SRC_URI" && statement.kind === "assignment" ? statement.flag : undefined;
    const prefix = flag && /^(.*)(?:md5|sha\d+)sum$/.exec(flag.text)?.[1];
    const isSum = statement.kind === "assignment" && /^[\da-f]{64}$/.test(statement.value.text);
    return flag && isSum && source === site.source && !taken.includes(prefix ?? "?") ? [flag] : [];
  });
  const flags = strays.map(({ text }) => text);
  const stray = strays.length === 1 ? strays[0] : strays[flags.indexOf(nearest(wanted, flags, 2) ?? "")];
  const other = stray ? ` SRC_URI[${stray.text}] is set, but no URL takes its checksum from that.` : "";
  yield {
    ...report,
    message: `This download has no checksum: set SRC_URI[${wanted}].${other}`,
    fixes: stray ? [{ ...replacement(stray, wanted), guess: true }] : [],
  };
}

/** Two files under one checksum. They could have the same content, so it is only a warning. */
function* shared(checked: CheckedRecipe, variant: Variant): Generator<Report> {
  const { store } = variant;
  const owners = new Map<string, string>();
  for (const url of store.words("SRC_URI")) {
    if (!/^(?:https?|ftp):/.test(url) || url.includes("sum=")) continue;
    const [flag, file] = [`${prefixOf(url)}sha256sum`, posix.basename(url.replace(/;.*/, ""))];
    const owner = owners.get(flag) ?? file;
    owners.set(flag, owner);
    const site = owner !== file && store.text("SRC_URI", flag) && siteOfWord(checked, variant, "SRC_URI", url);
    if (!site) continue;
    const message = `Both this download and ${owner} are checked against SRC_URI[${flag}], so do_fetch fails for one. Give this one a ;name=NAME, and set SRC_URI[NAME.sha256sum].`;
    yield { ...site, message, atMost: "warning" };
  }
}

/** A checksum in a recipe that downloads nothing, as is left after a move to Git. A class may make a URL from it. */
function* leftOver({ definitions, own, variants, recipe, store }: CheckedRecipe): Generator<Report> {
  const sums = definitions.flatMap(({ source, statement, name }) => {
    const flag = name === "SRC_URI" && statement.kind === "assignment" ? statement.flag : undefined;
    return flag && source.path === recipe.file && /(?:md5|sha\d+)sum$/.test(flag.text) ? { source, span: flag } : [];
  });
  const clones = (variant: Variant): boolean =>
    variant.store.words("SRC_URI").every((url) => /^(?:file|git|gitsm):/.test(url));
  if (sums.length === 0 || !variants.every(clones) || store.words("SRC_URI").length === 0) return;
  const mayDownload = definitions.some(
    ({ name, statement }) =>
      name === "SRC_URI" &&
      statement.kind === "assignment" &&
      !statement.flag &&
      /(?:^|[\s'])(?:https?:|ftp:|\$\{)/.test(statement.value.text),
  );
  if (mayDownload || own.some(({ text }) => /^\s*python\b|\bdevupstream\b/m.test(text))) return;
  for (const site of sums.slice(0, 1)) {
    const message = /\bgit(?:sm)?:/.test(store.text("SRC_URI"))
      ? "This recipe only clones, and nothing compares a clone with a checksum: SRCREV pins it. Remove the checksums."
      : "This recipe has only local files, and nothing compares those with a checksum. Remove the checksums.";
    yield { ...site, message, atMost: "warning" };
  }
}

/** What the names of a URL's checksums start with. */
function prefixOf(url: string): string {
  const name = parametersOf(url).get("name") ?? /^crate:.*\/([^/]+)\/([^/;]+)/.exec(url)?.slice(1).join("-");
  return name === undefined ? "" : `${name}.`;
}
