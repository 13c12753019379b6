/** A recipe needs one of a layer that its own does not depend on. */
import type { Datastore } from "../../../datastore/datastore";
import { layerOf } from "../../../evaluate/layers";
import { allInclusions } from "../../../evaluate/results";
import { reachable } from "../../../graph/directed";
import type { Providers } from "../../../graph/providers";
import { dependencyNames } from "../../../graph/summary";
import { search } from "../../../workspace/index/lookup";
import { layersOf } from "../../evidence/names/readers";
import { collectionOf } from "../../evidence/selection";
import type { Report, Rule } from "../../rule";

export const undeclaredLayer: Rule = {
  code: "undeclared-layer",
  severity: "warning",
  summary: "Only a layer that `LAYERDEPENDS` does not name provides a dependency, a class or a required file.",
  explanation: `This build has that layer. Whoever adds only the layers that are asked for gets "Nothing PROVIDES" for the recipe
and for \`bitbake world\`, or cannot parse at all, and \`yocto-check-layer\` fails. It is reported once for each pair of layers, and only for a layer that
has a \`LAYERDEPENDS\`. A layer of \`LAYERRECOMMENDS\` or \`BBFILES_DYNAMIC\` counts as named. A name that several layers provide is
left alone, since users may choose between them.`,
  once: true,
  *recipe(checked) {
    const { workspace, recipe, base } = checked;
    const { store, collections } = recipe.configuration;
    const own = layerOf(collections, recipe.path)?.name;
    if (own === undefined || own === "core" || !store.text(`LAYERDEPENDS_${own}`)) return;
    for (const { file, name, from } of allInclusions(base.inclusions)) {
      const [source, statement] = [checked.ownSource(from), from?.statement];
      // An include may find nothing, and a name that is computed may wait for the layer.
      if (!source || statement?.kind !== "directive" || statement.keyword === "include") continue;
      const word = statement.words.find(({ text }) => text === name);
      const other = word && collectionOf(workspace, file);
      if (!word || other === undefined || other === own || other === "core") continue;
      if (collectionOf(workspace, source.path) !== own || declaredFor(store, own, recipe.path).has(other)) continue;
      if ((layersOf(checked).classFiles().get(name)?.length ?? 1) === 1)
        yield { source, span: word, ...account(store, name, own, other) };
    }
  },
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
    if (other) yield { source, span: question, ...account(store, name, own, other) };
  },
};

function account(store: Datastore, name: string, own: string, other: string): Pick<Report, "cause" | "message"> {
  const mend = declaredFor(store, other, "").has(own)
    ? `Move the recipe to ${other}, which depends on ${own}`
    : `Add ${other} to LAYERDEPENDS_${own}`;
  return {
    cause: `${own} needs ${other}`,
    message: `${name} comes from the layer ${other}, which ${own} does not depend on, so a build without that layer fails here. ${mend}, or make the dependency optional.`,
  };
}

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
