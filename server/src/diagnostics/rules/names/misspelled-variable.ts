/** A name that nothing reads, and that is a near miss of one that is read. */
import { escaped } from "../../../analysis/texts";
import type { SourceFile } from "../../../syntax/reader";
import type { Statement } from "../../../syntax/statements";
import { JOINING } from "../../edits";
import type { CheckedFile, Report, Rule } from "../../rule";
import { definitionsOf, type CheckedRecipe, type Definition } from "../../checked-recipe";
import { expandKnown, packageVariables } from "../../evidence/keys";
import { isMentioned } from "../../evidence/mentions";
import { namesIn, type FileNames } from "../../evidence/names/file-names";
import { isSharedFile, layerNames, type LayerNames } from "../../evidence/names/layer-names";
import { slipFor } from "../../evidence/names/near-names";
import { isCommonName, isExported, layersOf, mayRead, namesRead, slipInLayers } from "../../evidence/names/readers";
import { packagesOf } from "../../evidence/packages";
import { onWord } from "../../evidence/value-words";
import { nearest, replacement } from "../../wording";
import { unreadNames } from "../../evidence/names/unread";

export const misspelledVariable: Rule = {
  code: "misspelled-variable",
  severity: "warning",
  summary: "Nothing reads a variable or calls a function, and a name close to it is read.",
  explanation: `It is looked for in recipes, classes and configuration files. A name counts as read if it is exported, or if a
file of the recipe, any class or configuration file of the layers, their Python libraries and scripts, or BitBake itself
holds it or computes a name of its form. Names that differ by a number or a short word are not close. Where a layer or the
recipe of a bbappend is missing, the close name must be one that the configuration sets or documents.`,
  example: { wrong: 'RDEPNDS:${PN} = "sh"', right: 'RDEPENDS:${PN} = "sh"' },
  unanimous: true,
  ofWholeRecipe: true,
  standsAlone: true,
  *recipe(checked) {
    const reported = new Set<Definition>();
    for (const definition of checked.definitions) {
      for (const found of ofPackage(checked, definition)) {
        reported.add(definition);
        yield found;
      }
    }
    for (const source of checked.incomplete ? [] : checked.own) yield* writtenByPython(checked, source);
    for (const { definitions, reason } of checked.once(unreadNames)) {
      if (reason.kind !== "near") continue;
      // A flag only goes along with its variable.
      const values = definitions.filter(({ statement }) => statement.kind !== "assignment" || !statement.flag);
      for (const definition of values.length > 0 ? values : definitions)
        if (!reported.has(definition)) yield report(definition, reason.meant);
    }
  },
  file: inSharedFile,
};

/** With a package in the key, the per-package variables are the only candidates, so less evidence is enough. */
function* ofPackage(checked: CheckedRecipe, definition: Definition): Generator<Report> {
  const { store, recipe } = checked;
  const { name, parts, key } = definition;
  const known = packageVariables(store);
  const [, stem, suffix = ""] = /^([A-Z_]+)_([a-z$].*)$/.exec(name) ?? [];
  const inOldSyntax =
    stem === undefined || known.has(stem) || !packagesOf(store).has(expandKnown(store, suffix) ?? "")
      ? undefined
      : slipFor(stem, known);
  if (stem !== undefined && inOldSyntax !== undefined && !isMentioned(checked, stem, "(?![A-Z])"))
    yield report(definition, `${inOldSyntax}${store.context.dialect.separator}${suffix}`);
  // As in PROVIDES_${PN}: the variable is the recipe's, and has no form for a package.
  const isWhole = stem !== undefined && suffix === "${PN}" && !known.has(stem) && inOldSyntax === undefined;
  if (isWhole && recipe.configuration.store.table.get(stem) && !isMentioned(checked, stem, `_[%$'"{]`))
    yield report(definition, stem);
  if (known.has(name) || name.length < 4) return;
  if (!parts.some(({ text }) => packagesOf(store).has(expandKnown(store, text) ?? ""))) return;
  const meant = nearest(name, known, name.length > 7 ? 2 : 1);
  if (meant === undefined || isExported(store, name)) return;
  // FILE and DEPENDS exist, but nothing reads them for a package.
  const configured = recipe.configuration.store.table.get(name) !== undefined;
  if (isMentioned(checked, name, configured ? `${store.context.dialect.separator}[%{$'"]` : undefined)) return;
  yield report(definition, meant, configured ? key.text : name);
}

function* writtenByPython(checked: CheckedRecipe, source: SourceFile): Generator<Report> {
  if (!source.text.includes("Var(")) return;
  const writes = [...source.text.matchAll(/(?<=^[^#\n]*\bd\.(?:set|append|prepend)Var\(['"])[A-Z][A-Z_]+(?=['":])/gm)];
  for (const { 0: name, index } of writes) {
    const mentions = source.text.split(new RegExp(`\\b${name}\\b`)).length - 1;
    if (mentions > writes.filter(([other]) => other === name).length || isExported(checked.store, name)) continue;
    const layers = layersOf(checked);
    const reads = (names: FileNames): boolean => names.file !== source.path && mayRead(names, name);
    if (checked.once(namesRead).some(reads) || layers.someCode(name, reads)) continue;
    const meant = slipInLayers(layers, name);
    if (meant === undefined || layers.tools().some(name, reads) || layers.recipesWith(name).map(namesIn).some(reads))
      continue;
    yield onWord(source, { text: name, start: index, end: index + name.length }, `Nothing reads ${name}.`, meant);
  }
}

function* inSharedFile({ workspace, build, source }: CheckedFile): Generator<Report> {
  if (!isSharedFile(workspace, build, source.path)) return;
  const layers = layerNames(workspace, build);
  const { store } = build.configuration();
  for (const definition of definitionsOf(source, store)) {
    const { name, statement } = definition;
    if (statement.kind !== "assignment" || statement.exported || name.includes("${")) continue;
    // A task's flags are read through its name.
    if (statement.flag && (statement.flag.text === "doc" || /^[a-z]/.test(name))) continue;
    if (isExported(store, name) || layers.configuration().some((other) => namesIn(other).words.has(name))) continue;
    if (layers.someCode(name, (names) => mayRead(names, name))) continue;
    const meant = slipInLayers(layers, name) ?? slipInStart(layers, name);
    if (meant === undefined || layers.tools().some(name, ({ words }) => words.has(name))) continue;
    if (build.isPartial() && !isCommonName(store, meant) && !/^PREFERRED_/.test(meant)) continue;
    if (isCopyOf(layers, name, meant) || isSetBeside(definition, meant)) continue;
    const stem = /^[A-Z_-]+/.exec(name)?.[0] ?? name;
    if (!layers.recipesWith(stem).some((other) => mayRead(namesIn(other), name))) yield report(definition, meant);
  }
}

/** Whoever sets one name from the other knows both, and serves a layer that is not here. */
function isCopyOf(layers: LayerNames, name: string, other: string): boolean {
  const copy = new RegExp(`^${escaped(name)} *[?:]*= *"\\$\\{${escaped(other)}\\}"`, "m");
  return layers
    .settings()
    .sources(name)
    .some(({ text }) => copy.test(text));
}

/** So does whoever sets the two on neighbouring lines, as a table of like settings has them. */
function isSetBeside({ source, statement, name }: Definition, other: string): boolean {
  const at = source.statements.indexOf(statement);
  const sets = (one: Statement | undefined, key: string): boolean =>
    one?.kind === "assignment" && one.key.text === key && !one.flag && !(one.operator in JOINING);
  return sets(statement, name) && [at - 1, at + 1].some((index) => sets(source.statements[index], other));
}

/** For a name that ends in another's, such as `PREFERED_VERSION_x`. */
function slipInStart(layers: LayerNames, name: string): string | undefined {
  const [, start = "", rest = ""] = /^([A-Z][A-Z_-]*_)([a-z].*)$/.exec(name) ?? [];
  if (!start) return undefined;
  const starts = layers.once(slipInStart, () => {
    const texts = [layers.classes(), layers.settings(), layers.libraries()].flatMap((shelf) => [
      ...shelf.texts().values(),
    ]);
    const computed = texts.flatMap((text) => text.match(/(?<=['"{])[A-Z][A-Z_-]*_(?=%s['"]|['"] *\+|\$?\{)/g) ?? []);
    // BitBake puts these two together from three pieces.
    return new Set(["PREFERRED_VERSION_", "REQUIRED_VERSION_", ...computed]);
  });
  const meant = starts.has(start) ? undefined : slipFor(start, starts);
  return meant?.endsWith("_") ? meant + rest : undefined;
}

function report({ source, key, name, statement }: Definition, meant: string, shown = name): Report {
  const span = { start: key.start, end: key.start + name.length };
  // Beside BOARD_TYPE, BOARD_TYPES lists the choices for people and tools.
  const listsChoices = name === `${meant}S` && new RegExp(`\\b${escaped(meant)}\\b`).test(source.text);
  const effect = statement.kind === "function" ? `Nothing calls ${shown}, so it never runs` : `Nothing reads ${shown}`;
  return {
    source,
    span,
    message: `${effect}. Did you mean ${meant}?`,
    fixes: [{ ...replacement(span, meant), guess: true }],
    ...(listsChoices && { atMost: "information" }),
  };
}
