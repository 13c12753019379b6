/** A setting names a recipe, a class, a licence or the like, and just misses one that the layers have. */
import { posix } from "node:path";
import { wordsOf } from "../../../datastore/model";
import { isSlipOf } from "../../../graph/missing";
import type { Assignment } from "../../../syntax/statements";
import type { Definition } from "../../checked-recipe";
import { isSettingsFile, layerNames, type LayerNames } from "../../evidence/names/layer-names";
import { onWord, possibleWords, slipOf } from "../../evidence/value-words";
import { settingsAndFlagsIn } from "../../evidence/word-flaws";
import type { Report, Rule } from "../../rule";

interface Kind {
  /** The variables whose words are such names. */
  lists: RegExp;
  noun: string;
  known: (layers: LayerNames) => ReadonlySet<string> | ReadonlyMap<string, unknown>;
  /** The part of a word that is the name. */
  part?: RegExp;
  /** No other layer can supply it later, so in this build's own files no near name is needed. */
  isNeeded?: boolean;
}

const RECIPES: Kind = {
  lists: /^(?:RM_WORK_EXCLUDE|INITRAMFS_IMAGE|SKIP_RECIPE|PNBLACKLIST)$/,
  noun: "recipe",
  known: ({ build }) => build.recipeFiles().byName(),
  part: /^(?!nativesdk-|.*-(?:native|cross)\b)[\w.+-]+$/,
};
const KINDS: Kind[] = [
  RECIPES,
  { lists: /^(?:IMAGE|KERNEL|SDK)_CLASSES$/, noun: "class", known: (layers) => layers.classFiles(), isNeeded: true },
  { lists: /^INCOMPATIBLE_LICENSE$/, noun: "licence", known: licences },
  {
    lists: /^LICENSE_FLAGS_(?:ACCEPTED|WHITELIST)$/,
    noun: "licence flag",
    known: licenceFlags,
    part: /^[\w.-]+?(?=_|$)/,
  },
  { lists: /^SDKMACHINE$/, noun: "SDK machine", known: sdkMachines, isNeeded: true },
];

export const unknownName: Rule = {
  code: "unknown-name",
  severity: "warning",
  summary:
    "A setting names a recipe, a class, a licence, a licence flag or an SDK machine that the layers do not have.",
  explanation: `With a slip in \`RM_WORK_EXCLUDE\`, \`SKIP_RECIPE\`, \`INCOMPATIBLE_LICENSE\` or \`LICENSE_FLAGS_ACCEPTED\` the line does nothing, and
BitBake is silent. \`INITRAMFS_IMAGE\`, \`IMAGE_CLASSES\`, \`KERNEL_CLASSES\` and \`SDKMACHINE\` fail only once an image, a kernel or an SDK needs
them. Another layer may bring more names, so it takes a near miss, except for a class or an SDK machine that this build uses.`,
  yieldsTo: "missing-class",
  *configuration(checked) {
    const { workspace, build } = checked;
    for (const setting of settingsAndFlagsIn(checked)) {
      const kind = KINDS.find(({ lists }) => lists.test(setting.name));
      if (kind && isSettingsFile(workspace, build, setting.source.path))
        yield* judge(layerNames(workspace, build), kind, setting);
    }
  },
};

function* judge(layers: LayerNames, kind: Kind, setting: Definition<Assignment>): Generator<Report> {
  const { source, statement, name: list, parts } = setting;
  const byFlag = /^(?:SKIP_RECIPE|PNBLACKLIST)$/.test(list);
  if (byFlag !== Boolean(statement.flag) || parts.some(({ text }) => text === "remove")) return;
  const known = kind.known(layers);
  for (const word of statement.flag ? [statement.flag] : possibleWords(source, statement)) {
    const [name] = (kind.part ?? /^[\w.+-]+$/).exec(word.text) ?? [];
    if (name === undefined || known.size === 0 || known.has(name) || known.has(word.text)) continue;
    const meant = meantBy(kind, name, [...known.keys()]);
    const { build } = layers;
    const isUsed = build === layers.workspace.build() && build.configuration().store.words(list).includes(word.text);
    if (meant === undefined && !(kind.isNeeded && isUsed)) continue;
    // A recipe may set a PN of its own.
    if (kind === RECIPES && layers.recipesWith(`"${name}"`).length > 0) continue;
    yield onWord(source, word, `These layers have no ${kind.noun} ${name}.`, meant && word.text.replace(name, meant));
  }
}

function meantBy(kind: Kind, name: string, known: string[]): string | undefined {
  if (kind === RECIPES) return known.find((other) => isSlipOf(name, other));
  return known.find((other) => other.replaceAll("_", "-") === name.replaceAll("_", "-")) ?? slipOf(name, known);
}

function licences({ workspace, build }: LayerNames): Set<string> {
  const { store } = build.configuration();
  const folders = [store.text("COMMON_LICENSE_DIR"), ...store.words("LICENSE_PATH")].filter(Boolean);
  const texts = folders.flatMap((folder) => workspace.tree.files.list(folder) ?? []);
  return new Set([...texts, ...store.flagNames("SPDXLICENSEMAP")]);
}

function licenceFlags(layers: LayerNames): Set<string> {
  const values = layers
    .recipesWith("LICENSE_FLAGS")
    .flatMap(({ statements }) => statements)
    .flatMap((one) => (one.kind === "assignment" && one.key.text.startsWith("LICENSE_FLAGS") ? one.value.text : []));
  return new Set(
    values
      .flatMap((value) => wordsOf(value.replace(/[^\w.-]/g, " ")))
      .flatMap((flag) => [flag, flag.replace(/_.*/, "")]),
  );
}

function sdkMachines(layers: LayerNames): Set<string> {
  const files = layers.settings().files.filter((file) => file.includes("/conf/machine-sdk/"));
  return new Set(files.map((file) => posix.basename(file, ".conf")));
}
