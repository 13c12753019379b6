/** A dependency that no recipe provides. */
import { variantLabel } from "../../../analysis/labels";
import type { Datastore } from "../../../datastore/datastore";
import { explainMissing, meantFor, skippedFavourite } from "../../../graph/missing";
import type { Providers } from "../../../graph/providers";
import type { Offer } from "../../../graph/summary";
import { isWithin } from "../../../host/paths";
import { search } from "../../../workspace/index/lookup";
import { filesMentioning } from "../../../workspace/mentions";
import { sourcesOf } from "../../evidence/names/shelf";
import { layerAround } from "../../evidence/selection";
import type { Dependency, Need } from "../../questions/question";
import type { Judge, Report, Rule } from "../../rule";
import { isSilenced } from "../../silence";
import { listed } from "../../wording";
import { isPassedOver, PASSED_OVER } from "./passed-over";
import { respelling } from "./respelling";

const CODE = "missing-provider";
const RECIPES_OF_A_GROWN_LAYER = 10;
const FILES_OF_A_HABIT = 8;

export const missingProvider: Rule = {
  code: CODE,
  severity: "error",
  stage: "resolve",
  summary: "Nothing provides a word of `DEPENDS`, `RDEPENDS`, `RRECOMMENDS`, `IMAGE_INSTALL` or a task's `[depends]`.",
  explanation: `BitBake stops with "Nothing PROVIDES" or "Nothing RPROVIDES" when the recipe is built. It is a warning
where a recipe would provide the name but is skipped in this configuration, and where only the native or nativesdk
variant lacks it. It is information where both hold, where the recipe's layer is written for other machines or
distros, where no distro is chosen and the layer takes a distro feature as given, and where the provider waits for a licence to be accepted or a layer to be added, or the configuration turns
it off with \`SKIP_RECIPE\`. A file has one warning for its variants, and one for each skipped recipe; further lines are information. In a version of a recipe that is not built, it is one step milder.
[Providers](tasks.md#findings-on-providers) says which recipes are read for it.`,
  firstWarns: true,
  *question(question, judge) {
    const { source, lookup } = judge;
    if (question.kind !== "dependency" || isSilenced(CODE, { source, span: question, message: "" })) return;
    const { namespace, needs } = question;
    const lacking = needs.filter(({ name }) => !search(lookup, namespace, name).offers(namespace, name));
    const [need] = lacking;
    if (!need) return;
    const { name, variant } = need;
    // A recipe that could not be read to its end may offer more than we know.
    if (
      lookup(name, "named")
        .catalogue.named(name)
        .some(({ doubt }) => doubt !== undefined)
    )
      return;
    const unused = isPassedOver(question, need, judge);
    const judged = (providers: Providers): Verdict => {
      const found =
        variant === ""
          ? inRecipe(question, name, providers, judge)
          : inVariant(question, need, lacking, providers, judge);
      const atMost = found.atMost === "error" ? "warning" : "information";
      return unused ? { ...found, message: `${found.message} ${PASSED_OVER}`, atMost } : found;
    };
    const likely = lookup(name, "mentioned");
    let verdict = judged(likely);
    // Python may make names that no text spells, so only all the recipes prove that one is absent. But the native
    // form of a name comes from where the plain one does.
    const plain = variant !== "" && question.name !== name && likely.offers(namespace, question.name);
    if (verdict.atMost !== "information" && !plain) {
      const all = lookup(name, "all");
      if (all.offers(namespace, name)) return;
      verdict = judged(all);
    }
    yield { source, span: question, cause: question.name, ...verdict };
  },
};

type Verdict = Pick<Report, "message" | "atMost" | "fixes" | "cause">;

function inRecipe(question: Dependency, name: string, providers: Providers, judge: Judge): Verdict {
  const { namespace } = question;
  const skipped =
    providers.catalogue.offering(namespace, name, true)[0] ?? skippedFavourite(providers, namespace, name);
  if (skipped) return whereSkipped(question, name, skipped, providers, judge);
  const meant = name ? meantFor(providers, namespace, name) : undefined;
  const advice = meant === undefined ? " Correct the name, or add the layer that has it to BBLAYERS." : "";
  return {
    message: name
      ? explainMissing(providers, namespace, name) + advice
      : "The name before the colon is empty in this build, and nothing provides that. Add this only where it is set.",
    fixes: respelling(judge.source, question, name, meant),
    // Without a build directory, the list of layers is our guess.
    atMost: judge.workspace.layout.kind === "build" ? "error" : "warning",
  };
}

function inVariant(question: Dependency, need: Need, lacking: Need[], likely: Providers, judge: Judge): Verdict {
  const { namespace, name, needs, option } = question;
  const skipped = likely.catalogue.offering(namespace, need.name, true).length > 0;
  const [provider] = skipped ? [] : search(judge.lookup, namespace, name).catalogue.offering(namespace, name);
  const reason = provider
    ? `Nothing provides ${need.name}: the recipe ${provider.name} has no ${variantLabel(need.variant)} form of it.`
    : explainMissing(likely, namespace, need.name);
  const remedy =
    option !== undefined
      ? ` Turn the option ${option} off there.`
      : needs.some(({ variant }) => variant === "")
        ? " If only the target needs it, add it with :append:class-target."
        : "";
  return {
    message: `${listed(lacking.map(({ by }) => by))} cannot be built. ${reason}${remedy}`,
    atMost: skipped ? "information" : "warning",
    // Whatever it lacks, the news is that the variant cannot be built.
    cause: skipped ? name : "a variant",
  };
}

function whereSkipped(question: Dependency, name: string, skipped: Offer, likely: Providers, judge: Judge): Verdict {
  const { store } = judge.workspace.build().configuration(question.multiconfig);
  const lacked = skipped.features.filter((feature) => !store.words("DISTRO_FEATURES").includes(feature));
  const advice =
    lacked.length > 0 && question.recipe !== undefined
      ? ` Depend on it only with ${listed(lacked)}, or inherit features_check and add that to REQUIRED_DISTRO_FEATURES.`
      : "";
  const isTurnedOff = ["SKIP_RECIPE", "PNBLACKLIST"].some((list) => store.getFlag(list, skipped.name, false));
  return {
    message: explainMissing(likely, question.namespace, name) + advice,
    atMost:
      isTurnedOff ||
      isForOthers(question, skipped, store.text("DISTRO"), judge) ||
      takesFeatureAsGiven(question, skipped, store, judge)
        ? "information"
        : "warning",
    // One word may stand for several packages of the recipe.
    cause: skipped.name,
  };
}

/**
 * With no distro chosen, a feature is off only by default. A grown layer that means to work without it shows that, by
 * testing for it in many of its files. A small one shows nothing either way.
 */
function takesFeatureAsGiven(question: Dependency, { skipped = "" }: Offer, store: Datastore, judge: Judge): boolean {
  const [, named] = /'([\w -]+)'.*DISTRO_FEATURES/.exec(skipped) ?? [];
  const layer = layerAround(judge.workspace, question.file);
  if (named === undefined || !layer || !/^(?:nodistro)?$/.test(store.text("DISTRO"))) return false;
  const { workspace } = judge;
  const build = workspace.build();
  const spelt = build.configuration().layers.find((folder) => workspace.tree.identify(folder) === layer) ?? layer;
  const recipes = build.recipeFiles().recipes.filter((path) => isWithin(spelt, path));
  if (recipes.length < RECIPES_OF_A_GROWN_LAYER) return false;
  const test = new RegExp(`DISTRO_FEATURES['"], *['"][^'"]*\\b(?:${named.replaceAll(" ", "|")})\\b`);
  const files = filesMentioning(workspace, "DISTRO_FEATURES").filter((file) => isWithin(layer, file));
  return sourcesOf(workspace, files).filter(({ text }) => test.test(text)).length < FILES_OF_A_HABIT;
}

/** Whether the asker's layer shows that it is written for another machine or distro than this build's. */
function isForOthers({ recipe, file }: Dependency, skipped: Offer, distro: string, judge: Judge): boolean {
  const { tree } = judge.workspace;
  const { files } = tree;
  const layer = recipe && layerAround(judge.workspace, file.endsWith(".bbappend") ? file : recipe);
  if (!layer) return false;
  const reason = skipped.skipped ?? "";
  const servesBoards = files.kind(`${layer}/conf/machine`) === "directory";
  // Whoever builds accepts the licences and lists the layers: no change to the recipe does either.
  if (/LICENSE_FLAGS|\bmeta-\w/.test(reason)) return true;
  if (/COMPATIBLE_|PREFERRED_PROVIDER|MACHINE_FEATURES/.test(reason))
    return servesBoards || isWithin(layer, tree.identify(skipped.path));
  // A board's recipe that skips itself for a reason of its own waits for a setting that only the user can give.
  if (servesBoards && skipped.features.length === 0 && isWithin(layer, tree.identify(skipped.path))) return true;
  // The core layer serves every distro.
  if (files.kind(`${layer}/conf/bitbake.conf`)) return false;
  const distros = (files.list(`${layer}/conf/distro`) ?? []).filter((file) => file.endsWith(".conf"));
  return distros.length > 0 && !distros.includes(`${distro}.conf`);
}
