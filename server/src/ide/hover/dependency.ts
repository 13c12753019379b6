/** Hover, definition and completion on the words of DEPENDS, RDEPENDS, IMAGE_INSTALL and their like. */
import { posix } from "node:path";
import type { Namespace } from "../../graph/catalogue";
import { explainMissing } from "../../graph/missing";
import type { Providers } from "../../graph/providers";
import type { Offer } from "../../graph/summary";
import type { Context } from "../../workspace/evaluation";
import { providersOf } from "../../workspace/index/providers";
import type { Suggestion } from "../completion/completion";
import type { Site } from "../completion/site";
import { nameInVariant, namesInWord, namespaceOf } from "../../analysis/dependency-words";
import { nameOfKey } from "../../analysis/key-parts";
import type { Location } from "../../analysis/locations";
import { code, literal } from "../../explain/markdown";
import type { Occurrence } from "../../analysis/occurrences";
import { paragraphs, type Page } from "../../explain/writer";
import type { Scene } from "../../analysis/evaluation-facts";

type Word = Occurrence & { kind: "word" };

const MOST_NAMES = 8;

export function describeDependency(page: Page, word: Word): string | undefined {
  const { workspace, context } = page;
  const wanted = dependenciesAt(context, word).slice(0, MOST_NAMES);
  if (wanted.length === 0) return undefined;
  const known = providersOf(workspace, context.configuration.multiconfig);
  if (!known) {
    const off = workspace.settings.section.index === false ? "bitbakeLens.index is off" : workspace.pythonOff;
    return `What provides this is not known: ${literal(off ?? "the recipes have not been indexed yet")}.`;
  }
  return [
    ...wanted.map(([namespace, name]) => describe(page, known.providers, namespace, name)),
    ...(known.current ? [] : ["The index of recipes is older than the latest changes, so this may be out of date."]),
  ].join("\n\n");
}

export function providingRecipes({ workspace, context }: Scene, word: Word): Location[] {
  const start = { line: 1, column: 1 };
  return dependenciesAt(context, word).flatMap(([namespace, name]) => {
    const providers = providersOf(workspace, context.configuration.multiconfig)?.providers;
    const offer =
      providers?.choose(namespace, name).ranked[0] ?? providers?.catalogue.offering(namespace, name, true)[0];
    return offer ? { file: workspace.world.identify(offer.path), range: { start, end: start } } : [];
  });
}

export function dependencySuggestions({ workspace, context }: Scene, site: Site & { kind: "word" }): Suggestion[] {
  const namespace = namespaceOf(site.name, site.flag);
  const catalogue = namespace && providersOf(workspace, context.configuration.multiconfig)?.providers.catalogue;
  if (!namespace || !catalogue || /[$(:]/.test(site.typed)) return [];
  // The classes add these prefixes themselves, and they would triple the list.
  const prefixes = [...context.store.words("MULTILIB_VARIANTS"), "nativesdk"].filter(
    (prefix) => site.typed === "" || !prefix.startsWith(site.typed.slice(0, prefix.length)),
  );
  return catalogue
    .names(namespace)
    .filter((name) => !prefixes.some((prefix) => name.startsWith(`${prefix}-`)))
    .map((label): Suggestion => {
      const detail = [...new Set(catalogue.offering(namespace, label).map(title))].join(", ");
      return { label, kind: "package", detail, rank: /-(?:dbg|dev|doc|src|staticdev|locale)$/.test(label) ? 2 : 1 };
    });
}

function dependenciesAt({ store, variant }: Context, { statement, text }: Word): [Namespace, string][] {
  if (statement.kind !== "assignment") return [];
  const namespace = namespaceOf(nameOfKey(statement.key.text, store), statement.flag?.text);
  if (!namespace) return [];
  const names = namesInWord(store, text, statement.flag !== undefined);
  return names.map((name) => [namespace, nameInVariant(variant, namespace, name)]);
}

function describe(page: Page, providers: Providers, namespace: Namespace, name: string): string {
  if (providers.isAssumed(name))
    return `${code(name)} is in \`ASSUME_PROVIDED\`: the host has it, and nothing is built.`;
  const { ranked, decidedBy } = providers.choose(namespace, name);
  const [chosen] = ranked;
  if (!chosen) {
    const partial = page.context.build.isPartial() ? " A layer that is missing here may have it." : "";
    return literal(explainMissing(providers, namespace, name) + partial);
  }
  const linked = (offer: Offer): string =>
    page.link(posix.basename(offer.path), page.workspace.world.identify(offer.path)) +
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

function title({ path }: Offer): string {
  return posix.basename(path, ".bb");
}
