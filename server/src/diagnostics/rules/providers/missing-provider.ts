/** A dependency that no recipe provides. */
import { nameInVariant, namesInWord, namespaceOf, needsOf } from "../../../analysis/dependency-words";
import { nameOfKey } from "../../../analysis/key-parts";
import type { Datastore } from "../../../datastore/datastore";
import type { Variant } from "../../../evaluate/recipe";
import type { Namespace } from "../../../graph/catalogue";
import { explainMissing, nearest } from "../../../graph/missing";
import type { Providers } from "../../../graph/providers";
import { dependencyNames } from "../../../graph/summary";
import { splitWords } from "../../../syntax/expansions";
import type { SourceFile } from "../../../syntax/reader";
import { providersOf } from "../../../workspace/index/providers";
import type { Report, Rule } from "../../rule";
import { replacement } from "../../wording";

export const missingProvider: Rule = {
  code: "missing-provider",
  severity: "warning",
  summary: "Nothing provides a word of `DEPENDS`, `RDEPENDS`, `RRECOMMENDS`, `IMAGE_INSTALL` or a task's `[depends]`.",
  explanation: `BitBake stops with "Nothing PROVIDES" or "Nothing RPROVIDES" when the recipe is built. The finding says so
when a skipped recipe would provide the name. It needs the editor's [index of recipes](tasks.md#the-index), so it
appears once that is complete, and not in \`bblens check\`.`,
  unanimous: true,
  *recipe(checked) {
    const { workspace, build, recipe, own } = checked;
    const [variant = checked.base] = checked.variants;
    // A recipe that BBFILES does not select may well have its providers beside it.
    if (!workspace.index || variant.skip || checked.incomplete || !build.recipeFiles().spelling(recipe.file)) return;
    const known = providersOf(workspace, recipe.configuration.multiconfig);
    const needs = needsOf(variant);
    if (!known?.current || needs.doubtful) return;
    const lacking = {
      build: lacked(known.providers, "build", needs.build),
      runtime: lacked(known.providers, "runtime", needs.runtime),
    };
    for (const source of own) yield* reports(source, variant.store, variant, known.providers, lacking);
  },
  *configuration({ workspace, build, configuration: { store, multiconfig }, sources = [] }) {
    const own = sources.filter(({ path }) => path.endsWith(".conf"));
    const known = own.length > 0 && !build.isPartial() ? providersOf(workspace, multiconfig) : undefined;
    if (!known?.current) return;
    const readings = ["IMAGE_INSTALL", "CORE_IMAGE_EXTRA_INSTALL"].map((name) => store.read(name));
    const names = readings.flatMap(({ value, unknown }) => (unknown ? [] : dependencyNames(value)));
    const lacking = { build: new Set<string>(), runtime: lacked(known.providers, "runtime", names) };
    for (const source of own) yield* reports(source, store, undefined, known.providers, lacking);
  },
};

function lacked(providers: Providers, namespace: Namespace, names: Iterable<string>): Set<string> {
  return new Set(
    [...names].filter(
      (name) => providers.catalogue.offering(namespace, name).length === 0 && !providers.isAssumed(name),
    ),
  );
}

function* reports(
  source: SourceFile,
  store: Datastore,
  variant: Variant | undefined,
  providers: Providers,
  lacking: Record<Namespace, Set<string>>,
): Generator<Report> {
  for (const statement of source.statements) {
    if (statement.kind !== "assignment" || /[:_]remove\b/.test(statement.key.text)) continue;
    const namespace = namespaceOf(nameOfKey(statement.key.text, store), statement.flag?.text);
    if (!namespace || lacking[namespace].size === 0) continue;
    const { start, end } = statement.value;
    for (const word of splitWords(source.text.slice(start, end))) {
      const span = { start: start + word.start, end: start + word.end };
      const text = source.text.slice(span.start, span.end);
      for (const written of namesInWord(store, text.replace(/\\\r?\n/g, ""), statement.flag !== undefined)) {
        const name = nameInVariant(variant, namespace, written);
        if (!lacking[namespace].has(name)) continue;
        const message = explainMissing(providers, namespace, name);
        const near = name === text ? nearest(name, providers.catalogue.names(namespace)) : undefined;
        const fixes = near && message.endsWith(` ${near}?`) ? [{ ...replacement(span, near), guess: true }] : [];
        yield { source, span, message, cause: name, fixes };
      }
    }
  }
}
