/** A dependency that no recipe provides. */
import { variantLabel } from "../../../analysis/labels";
import { explainMissing, meantFor } from "../../../graph/missing";
import type { Providers } from "../../../graph/providers";
import type { Offer } from "../../../graph/summary";
import { ancestors } from "../../../host/paths";
import { search } from "../../../workspace/index/lookup";
import type { Dependency, Need } from "../../questions/question";
import type { Judge, Report, Rule } from "../../rule";
import { isSilenced } from "../../silence";
import { listed } from "../../wording";
import { respelling } from "./respelling";

const CODE = "missing-provider";

export const missingProvider: Rule = {
  code: CODE,
  severity: "error",
  stage: "resolve",
  summary: "Nothing provides a word of `DEPENDS`, `RDEPENDS`, `RRECOMMENDS`, `IMAGE_INSTALL` or a task's `[depends]`.",
  explanation: `BitBake stops with "Nothing PROVIDES" or "Nothing RPROVIDES" when the recipe is built. It is a warning
where a recipe would provide the name but is skipped in this configuration, and where only the native or nativesdk
variant lacks it. It is information where both hold, or where a board's layer keeps the provider for
other machines. [Providers](tasks.md#findings-on-providers) says which recipes are read for it.`,
  *question(question, judge) {
    const { source, lookup, workspace } = judge;
    if (question.kind !== "dependency" || isSilenced(CODE, { source, span: question, message: "" })) return;
    const { namespace, needs } = question;
    const lacking = needs.filter(({ name }) => !search(lookup, namespace, name).offers(namespace, name));
    const [need] = lacking;
    if (!need) return;
    const { name } = need;
    const likely = lookup(name, "mentioned");
    // A recipe that could not be read to its end may offer more than we know.
    if (
      lookup(name, "named")
        .catalogue.named(name)
        .some(({ doubt }) => doubt !== undefined)
    )
      return;
    const report = { source, span: question, cause: question.name };
    const [skipped] = likely.catalogue.offering(namespace, name, true);
    if (need.variant !== "") yield { ...report, ...inVariant(question, need, lacking, likely, judge) };
    else if (skipped) yield { ...report, ...whereSkipped(question, name, skipped, likely, judge) };
    else {
      const all = lookup(name, "all");
      if (all.offers(namespace, name)) return;
      const meant = meantFor(all, namespace, name);
      const advice = meant === undefined ? " Correct the name, or add the layer that has it to BBLAYERS." : "";
      const exact = workspace.layout.kind === "build" && all.catalogue.offering(namespace, name, true).length === 0;
      const fixes = respelling(source, question, name, meant);
      yield {
        ...report,
        message: explainMissing(all, namespace, name) + advice,
        fixes,
        atMost: exact ? "error" : "warning",
      };
    }
  },
};

type Verdict = Pick<Report, "message" | "atMost" | "fixes">;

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
  };
}

function whereSkipped(question: Dependency, name: string, skipped: Offer, likely: Providers, judge: Judge): Verdict {
  const { store } = judge.workspace.build().configuration(question.multiconfig);
  const lacked = skipped.features.filter((feature) => !store.words("DISTRO_FEATURES").includes(feature));
  const advice =
    lacked.length > 0 && question.recipe !== undefined
      ? ` Depend on it only with ${listed(lacked)}, or inherit features_check and add that to REQUIRED_DISTRO_FEATURES.`
      : "";
  const servesBoards = question.recipe !== undefined && hasMachines(judge, question.recipe);
  const forOthers = servesBoards && /COMPATIBLE_|PREFERRED_PROVIDER|MACHINE_FEATURES/.test(skipped.skipped ?? "");
  return {
    message: explainMissing(likely, question.namespace, name) + advice,
    atMost: forOthers ? "information" : "warning",
  };
}

function hasMachines({ workspace }: Judge, file: string): boolean {
  const { files } = workspace.tree;
  const layer = ancestors(file).find((folder) => files.kind(`${folder}/conf/layer.conf`) === "file");
  return layer !== undefined && files.kind(`${layer}/conf/machine`) === "directory";
}
