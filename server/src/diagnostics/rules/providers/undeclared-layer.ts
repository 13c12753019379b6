/** A recipe needs one of a layer that its own does not depend on. */
import type { Datastore } from "../../../datastore/datastore";
import { layerOf } from "../../../evaluate/layers";
import { reachable } from "../../../graph/directed";
import type { Providers } from "../../../graph/providers";
import { dependencyNames } from "../../../graph/summary";
import { search } from "../../../workspace/index/lookup";
import type { Rule } from "../../rule";

export const undeclaredLayer: Rule = {
  code: "undeclared-layer",
  severity: "warning",
  summary: "Only a layer that `LAYERDEPENDS` does not name provides a dependency.",
  explanation: `This build has that layer. Whoever adds only the layers that are asked for gets "Nothing PROVIDES" for the recipe
and for \`bitbake world\`, and \`yocto-check-layer\` fails. It is reported once for each pair of layers, and only for a layer that
has a \`LAYERDEPENDS\`. A layer of \`LAYERRECOMMENDS\` or \`BBFILES_DYNAMIC\` counts as named. A name that several layers provide is
left alone, since users may choose between them.`,
  once: true,
  *question(question, { workspace, source, lookup }) {
    if (question.kind !== "dependency" || question.recipe === undefined) return;
    // These may stand in another layer than the recipe.
    if (/\.bb(?:append|class)$/.test(question.file)) return;
    const { namespace, needs, multiconfig } = question;
    const name = needs.find(({ variant }) => variant === "")?.name;
    // What only a feature or an override of this build brings in is that build's business.
    if (name === undefined || !question.features) return;
    const build = workspace.build();
    const { store, collections } = build.configuration(multiconfig);
    const recipe = build.recipeFiles().spelling(question.recipe) ?? "";
    const own = layerOf(collections, recipe)?.name;
    if (own === undefined || !store.text(`LAYERDEPENDS_${own}`)) return;
    let declared: Set<string> | undefined;
    const isDeclared = (layer: string | undefined): boolean =>
      layer === undefined ||
      layer === own ||
      layer === "core" ||
      (declared ??= declaredFor(store, own, recipe)).has(layer);
    const foreignIn = ({ catalogue }: Providers): string | undefined => {
      const offers = [false, true].flatMap((skipped) => catalogue.offering(namespace, name, skipped));
      const layers = offers.map(({ path }) => layerOf(collections, path)?.name);
      return layers.some(isDeclared) || new Set(layers).size > 1 ? undefined : layers[0];
    };
    const other = foreignIn(search(lookup, namespace, name)) && foreignIn(lookup(name, "mentioned"));
    if (!other) return;
    const mend = declaredFor(store, other, "").has(own)
      ? `Move the recipe to ${other}, which depends on ${own}`
      : `Add ${other} to LAYERDEPENDS_${own}`;
    yield {
      source,
      span: question,
      cause: `${own} needs ${other}`,
      message: `${name} comes from the layer ${other}, which ${own} does not depend on, so a build without that layer fails here. ${mend}, or make the dependency optional.`,
    };
  },
};

/** The layers that are there whenever BitBake reads the recipe. */
function declaredFor(store: Datastore, own: string, recipe: string): Set<string> {
  const conditions = store.words("BBFILES_DYNAMIC").flatMap((entry) => {
    const [, layer = "", start] = /^([^:]+):([^*]*)/.exec(entry) ?? [];
    return start !== undefined && recipe.startsWith(start) ? layer : [];
  });
  // Before BBFILES_DYNAMIC, layers chose such folders by the names of the collections.
  const folders = store.words("BBFILE_COLLECTIONS").filter((layer) => recipe.includes(`/${layer}/recipes`));
  return reachable([own, "core", ...conditions, ...folders], (layer) =>
    ["LAYERDEPENDS", "LAYERRECOMMENDS"].flatMap((list) => dependencyNames(store.text(`${list}_${layer}`))),
  );
}
