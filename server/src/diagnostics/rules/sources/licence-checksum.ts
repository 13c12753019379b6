/** LIC_FILES_CHKSUM is missing, or wrong about a file that lies in the layers. */
import { createHash } from "node:crypto";
import { posix } from "node:path";
import { unpackVariable } from "../../../analysis/recipe/unpack-folder";
import { display } from "../../../datastore/model";
import type { Variant } from "../../../evaluate/recipe";
import { limits } from "../../../host/limits";
import { isWithin } from "../../../host/paths";
import type { CheckedRecipe } from "../../checked-recipe";
import { builtVariant, lacksSomething, verdictOf } from "../../evidence/quality";
import { parametersOf } from "../../evidence/sources/fetcher";
import { localName, localSearch } from "../../evidence/sources/local-search";
import { didYouMean, respelling, siteOfValue, siteOfWord, within, type Site } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";
import { nearest, replacement } from "../../wording";
import { otherLicence } from "./licence-text";

type Account = Pick<Report, "message" | "fixes">;

const DECODING = "${@get_lic_checksum_file_list(d)}";

export const licenceChecksum: Rule = {
  code: "licence-checksum",
  severity: "error",
  summary: "`LIC_FILES_CHKSUM` is missing, has an entry without a sum, or is wrong about a file of the layers.",
  explanation: `A recipe that fetches anything must name its licence's text, unless \`LICENSE\` is \`CLOSED\`. Where the
file is in a layer, as those of \`COMMON_LICENSE_DIR\` are, the right sum is offered. \`ERROR_QA\` and \`WARN_QA\` hold.
The text of another licence than \`LICENSE\` names is a warning. It is known by its name among the common texts, or by
the sum of the GNU, Apache, Mozilla or Boost text as that is published.`,
  *recipe(checked) {
    const variant = builtVariant(checked);
    const { store } = variant;
    const refused = variant.skip ? [] : undecodable(checked, variant);
    yield* refused;
    const verdict = verdictOf(variant, "license-checksum", "do_populate_lic");
    if (!verdict || refused.length > 0 || variant.skip || /^(?:CLOSED|INVALID|)$/.test(store.text("LICENSE"))) return;
    const { value, unknown, error } = store.read("LIC_FILES_CHKSUM");
    const checks = store.words("do_populate_lic", "postfuncs").includes("populate_lic_qa_checksum");
    if (!checks || unknown || error || setsItLater(checked) || lacksSomething(checked)) return;
    if (!value && store.text("SRC_URI")) {
      const site = siteOfValue(checked, variant, "LICENSE");
      const message = `A recipe that fetches files must set LIC_FILES_CHKSUM, as in "file://COPYING;md5=…", unless its LICENSE is "CLOSED".`;
      if (site) yield { ...site, ...verdict, message };
    }
    for (const url of store.words("LIC_FILES_CHKSUM")) {
      const explain = url.startsWith("file://") && faultOf(checked, variant, url);
      const site = explain && siteOfWord(checked, variant, "LIC_FILES_CHKSUM", url);
      if (site) yield { ...site, ...verdict, ...explain(site) };
    }
    yield* otherLicence(checked, variant);
  },
};

/** The core layer decodes the entries while BitBake fills its cache, whatever the licence is. */
function undecodable(checked: CheckedRecipe, variant: Variant): Report[] {
  const { store } = variant;
  const odd = store.words("LIC_FILES_CHKSUM").filter((url) => !/^file:\/\/[^;]+(?:;(?:\w+=[^;=]*)?)*$/.test(url));
  if (odd.length === 0 || !store.list("__BBTASKS").includes("do_fetch")) return [];
  if (!display(store.getFlag("do_fetch", "file-checksums", false)).includes(DECODING)) return [];
  const { error, unknown } = store.attempt(() => store.expand(DECODING));
  const url = odd.find((candidate) => error?.message.endsWith(` ${candidate}`)) ?? odd[0] ?? "";
  const site = error && !unknown && siteOfWord(checked, variant, "LIC_FILES_CHKSUM", url);
  const message =
    "Each entry must have the form file://NAME;md5=SUM, with no blank in it and a ; before each name=value.";
  return site ? [{ ...site, message, stage: "parse" }] : [];
}

/** A task may compute the list from the sources. */
function setsItLater({ definitions }: CheckedRecipe): boolean {
  return definitions.some(
    ({ statement }) => statement.kind === "function" && /Var\(.LIC_FILES_CHKSUM/.test(statement.body.text),
  );
}

function faultOf(checked: CheckedRecipe, variant: Variant, url: string): ((site: Site) => Account) | undefined {
  const { files } = checked.workspace.tree;
  const parameters = parametersOf(url);
  const [first = 0, last = 0] = ["beginline", "endline"].map((name) => Number(parameters.get(name) ?? 0));
  if (!Number.isInteger(first + last)) return () => ({ message: "beginline and endline must be numbers." });
  const path = layerFile(checked, variant, localName(url));
  if (path !== undefined && files.kind(path) !== "file") {
    const [folder, name] = [posix.dirname(path), posix.basename(path)];
    const mapped = variant.store.text("SPDXLICENSEMAP", name);
    const meant = mapped && files.kind(`${folder}/${mapped}`) ? mapped : nearest(name, files.list(folder) ?? [], 2);
    return (site) => ({
      message: `There is no file ${name} in ${folder}.${didYouMean(meant)}`,
      fixes: respelling(site, `/${name};`, meant && `/${meant};`),
    });
  }
  const bytes =
    path !== undefined && (files.details(path)?.size ?? 0) < limits.fileBytes ? files.bytes(path) : undefined;
  const [given = "", real] = [parameters.get("md5"), bytes && sumOf(bytes, first, last)];
  if (real === undefined ? /^[\da-f]{32}$/.test(given) : given === real) return undefined;
  if (real === undefined)
    return () => ({ message: "This entry needs ;md5= with the 32 characters of the file's sum." });
  return (site) => {
    const span = within(site, `md5=${given}`);
    // A changed sum may mean a changed licence, which is for a person to judge.
    const fixes = span ? [{ ...replacement(span, `md5=${real}`), guess: true }] : [];
    return { message: `The md5 sum of ${posix.basename(path ?? "")} is ${real}${given && ", not this one"}.`, fixes };
  };
}

/** The file itself if it is in a layer, or the layer's file that do_unpack copies there and nothing is seen to change. */
function layerFile(
  { workspace, recipe, definitions }: CheckedRecipe,
  { store }: Variant,
  name: string,
): string | undefined {
  const path = posix.resolve("/", store.text("S"), name);
  const [work, made] = [store.text(unpackVariable(store)), store.text("TMPDIR")];
  if (name.includes("${")) return undefined;
  if (!isWithin(made, path) && !isWithin(work, path))
    return recipe.configuration.layers.some((layer) => isWithin(posix.normalize(layer), path)) ? path : undefined;
  const urls = store.words("SRC_URI");
  const url = `file://${posix.relative(work, path)}`;
  const touched = definitions.some(
    ({ statement }) =>
      statement.kind === "function" &&
      !/^do_install/.test(statement.key?.text ?? "") &&
      statement.body.text.includes(posix.basename(path)),
  );
  const plain = urls.every(
    (other) => other.startsWith("file://") && !/\.(?:patch|diff|tar|tgz|zip)\b|;apply/.test(other),
  );
  return urls.includes(url) && plain && !touched ? localSearch(workspace, store).pathOf(url) : undefined;
}

/** Lines count from 1, and a `last` of 0 means the end. */
function sumOf(bytes: Uint8Array, first: number, last: number): string {
  const lines = Buffer.from(bytes)
    .toString("latin1")
    .split(/(?<=\n)/);
  const text = lines.slice(Math.max(first - 1, 0), last || undefined).join("");
  return createHash("md5").update(text, "latin1").digest("hex");
}
