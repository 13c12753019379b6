/** The hover on the words of DEPENDS, RDEPENDS, IMAGE_INSTALL and their like. */
import { posix } from "node:path";
import { dependenciesAt } from "../../analysis/dependency-words";
import type { Occurrence } from "../../analysis/occurrences";
import { code, literal } from "../../explain/markdown";
import { paragraphs, type Writer } from "../../explain/writer";
import type { Namespace } from "../../graph/catalogue";
import { explainMissing } from "../../graph/missing";
import type { Providers } from "../../graph/providers";
import type { Offer } from "../../graph/summary";
import type { EvaluatedFile } from "../../workspace/evaluation";
import { providersOf } from "../../workspace/index/providers";

type Word = Occurrence & { kind: "word" };

const MOST_NAMES = 8;

export function describeDependency(writer: Writer<EvaluatedFile>, word: Word): string | undefined {
  const { workspace, evaluation } = writer;
  const wanted = dependenciesAt(evaluation, word).slice(0, MOST_NAMES);
  if (wanted.length === 0) return undefined;
  const known = providersOf(workspace, evaluation.configuration.multiconfig);
  if (!known) {
    const off = workspace.settings.section.index === false ? "bitbakeLens.index is off" : workspace.pythonOff;
    return `What provides this is not known: ${literal(off ?? "the recipes have not been indexed yet")}.`;
  }
  return [
    ...wanted.map(([namespace, name]) => describe(writer, known.providers, namespace, name)),
    ...(known.current ? [] : ["The index of recipes is older than the latest changes, so this may be out of date."]),
  ].join("\n\n");
}

function describe(writer: Writer<EvaluatedFile>, providers: Providers, namespace: Namespace, name: string): string {
  if (providers.isAssumed(name))
    return `${code(name)} is in \`ASSUME_PROVIDED\`: the host has it, and nothing is built.`;
  const { ranked, decidedBy } = providers.choose(namespace, name);
  const [chosen] = ranked;
  if (!chosen) {
    const partial = writer.evaluation.build.isPartial() ? " A layer that is missing here may have it." : "";
    return literal(explainMissing(providers, namespace, name) + partial);
  }
  const linked = (offer: Offer): string =>
    writer.link(posix.basename(offer.path), writer.workspace.tree.identify(offer.path)) +
    (offer.variant && ` as ${code(offer.name)}`);
  const others = providers.catalogue.offering(namespace, name).filter((offer) => offer !== chosen);
  const settled = decidedBy.length > 0 || chosen.name === name || ranked.length === 1;
  return paragraphs([
    `${code(name)} is provided by ${linked(chosen)}${how(chosen, namespace, name)}.`,
    literal(chosen.description),
    decidedBy.length > 0 && `Chosen by ${decidedBy.map(code).join(" and ")}.`,
    others.length > 0 && `Also offered by ${others.slice(0, MOST_NAMES).map(linked).join(", ")}.`,
    !settled && `Set ${code(`PREFERRED_${namespace === "build" ? "" : "R"}PROVIDER_${name}`)} to choose.`,
    chosen.doubt !== undefined && `That recipe could not be evaluated in full: ${literal(chosen.doubt)}`,
  ]);
}

function how(offer: Offer, namespace: Namespace, name: string): string {
  if (namespace === "build") return offer.name === name ? "" : ", through `PROVIDES`";
  if (offer.packages.includes(name)) return "";
  if (offer.runtimeProvides.includes(name)) return ", through `RPROVIDES`";
  return ", through `PACKAGES_DYNAMIC`: only a build shows whether the package is made";
}
