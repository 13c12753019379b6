/** `_` where the release wants `:`. */
import type { Datastore } from "../../../datastore/datastore";
import { oldOperatorIn } from "../../../datastore/keys";
import type { SourceFile } from "../../../syntax/reader";
import type { PythonDef, Word } from "../../../syntax/statements";
import { definitionsOf, type Definition } from "../../checked-recipe";
import { inEveryFileRead } from "../../evidence/files-read";
import { expandKnown, packageVariables } from "../../evidence/keys";
import { isMentioned } from "../../evidence/mentions";
import { namesIn } from "../../evidence/names/file-names";
import { isSettingsFile, layerNames, type LayerNames } from "../../evidence/names/layer-names";
import { possibleOverrides } from "../../evidence/names/possible-overrides";
import { filesRead, layersOf, mayRead, namesRead } from "../../evidence/names/readers";
import { packagesOf } from "../../evidence/packages";
import type { Report, Rule } from "../../rule";
import { replacement } from "../../wording";
import { oldSeparatorAtEnd, oldSeparatorIn, oldSpellingInCode } from "./old-spelling";

const EDIT = /_(?:append|prepend|remove)(?=$|[_:])/;
const STANDARD_OVERRIDE = /_(?:class|libc|pn|task|virtclass)-/;
/** What follows these is a recipe's or a layer's name. */
const TAKES_NAME = /^(?:PREFERRED|REQUIRED|LAYER|BBFILE|SRCREV_|VIRTUAL-RUNTIME)/;

const inText = inEveryFileRead("a name that BitBake refuses", function* ({ build, source }) {
  const { store } = build.configuration();
  if (store.context.dialect.separator !== ":") return;
  for (const definition of definitionsOf(source, store)) {
    const at = firstOldSeparator(store, definition.key.text);
    if (at !== undefined) yield report(definition, at);
    else if (isRefused(definition.statement)) yield byAccident(source, definition.key);
  }
  for (const statement of source.statements)
    if (statement.kind === "def" && isRefused(statement)) yield byAccident(source, statement.key);
});

export const oldOverrideSyntax: Rule = {
  code: "old-override-syntax",
  severity: "error",
  summary: "A key joins its overrides with `_`, on a release that wants `:`.",
  explanation: `BitBake refuses to parse \`_append\`, \`_prepend\` and \`_remove\`, so those are errors. It takes
\`RDEPENDS_\${PN}\` or \`DEPENDS_class-native\` for a variable of its own, which nothing reads; those are warnings.
So is \`\${MACHINE}\`, or the name of any machine, tune or distro of the layers, after \`_\`, and \`"RDEPENDS_" + pkg\` in Python.
Releases before honister are not checked. It is information in a file that this build does not read, if its layer is for
several releases.`,
  example: { wrong: 'RDEPENDS_${PN}_append = " sh"', right: 'RDEPENDS:${PN}:append = " sh"' },
  ofRelease: true,
  ...inText,
  *file(checked) {
    yield* inText.file(checked);
    const { workspace, build, source } = checked;
    const { store } = build.configuration();
    if (store.context.dialect.separator !== ":") return;
    yield* oldSpellingInCode(store, source);
    const isClass = source.path.endsWith(".bbclass") && workspace.pythonOff === undefined && !build.isPartial();
    if (!isClass && !isSettingsFile(workspace, build, source.path)) return;
    const layers = layerNames(workspace, build);
    for (const definition of definitionsOf(source, store)) {
      const { name, key } = definition;
      if (name.startsWith("do_") || firstOldSeparator(store, key.text) !== undefined) continue;
      const [stem = name] = name.split("_$");
      const readers = (): SourceFile[] => [
        source,
        ...layers.classes().sources(stem),
        ...layers.settings().sources(stem),
        ...layers.recipesWith(stem),
      ];
      // Which repositories there are, only a recipe knows.
      const last = name.startsWith("SRCREV") ? undefined : oldSeparatorAtEnd(() => layers, store, readers, name);
      if (last !== undefined) yield inferred(layers, definition, last);
      if (TAKES_NAME.test(name)) continue;
      const at = oldSeparatorIn(layers, store, () => [source, ...layers.configuration()].map(namesIn), name);
      const isRead = (other: SourceFile): boolean => mayRead(namesIn(other), name);
      if (at !== undefined && !layers.recipesWith(name.slice(0, at + 1)).some(isRead))
        yield inferred(layers, definition, at);
    }
  },
  /** A literal package or a machine can be told from the end of a name only by evaluation. */
  *recipe(checked) {
    yield* inText.recipe(checked);
    const { store } = checked;
    if (store.context.dialect.separator !== ":") return;
    for (const definition of checked.definitions) {
      const { name, key } = definition;
      if (firstOldSeparator(store, key.text) !== undefined) continue;
      const last = checked.incomplete
        ? undefined
        : oldSeparatorAtEnd(
            () => layersOf(checked),
            store,
            () => checked.once(filesRead),
            name,
          );
      if (last !== undefined) {
        yield inferred(layersOf(checked), definition, last);
        continue;
      }
      const split = /^([A-Z][A-Z\d_]*|pkg_[a-z]+|do_[a-z]+)_([a-z$].*)$/.exec(name);
      const [, variable = "", suffix = ""] = split ?? [];
      if (!split || TAKES_NAME.test(name)) continue;
      const applies = packageVariables(store).has(variable)
        ? packagesOf(store).has(expandKnown(store, suffix) ?? "")
        : store.overrides().has(suffix) && store.table.get(variable) !== undefined && !name.startsWith("do_");
      if (applies && !isMentioned(checked, variable, `_(?:[%$'"{]|${suffix.replace(/\W/g, "\\$&")})`))
        yield report(definition, variable.length);
      else if (!applies && !checked.incomplete) {
        const at = oldSeparatorIn(layersOf(checked), store, () => checked.once(namesRead), name);
        if (at !== undefined) yield inferred(layersOf(checked), definition, at);
      }
    }
  },
};

export function firstOldSeparator(store: Datastore, key: string): number | undefined {
  if (!key.includes("_")) return undefined;
  const ofPackage = /^(\w+?)_(?=[\w-]*\$\{B?PN\})/.exec(key)?.[1] ?? "";
  const perPackage = [...packageVariables(store)].filter((name) => ofPackage && key.startsWith(`${name}_`));
  const places = [
    ...perPackage.map(({ length }) => length).filter((at) => /^_(?:\$|[a-z][^_]*\$)/.test(key.slice(at))),
    key.search(EDIT),
    TAKES_NAME.test(key) && !key.startsWith("SRCREV_pn-") ? -1 : key.search(STANDARD_OVERRIDE),
  ].filter((at) => at > 0);
  return places.length > 0 ? Math.min(...places) : undefined;
}

/** That the end of the name is an override is only likely, so `--fix` leaves it. */
function inferred(layers: LayerNames, definition: Definition, at: number): Report {
  const found = report(definition, at, possibleOverrides(layers).has(definition.name.slice(at + 1)));
  return { ...found, fixes: (found.fixes ?? []).map((fix) => ({ ...fix, guess: true })) };
}

/** With `isOneWord`, the underscores after the first belong to the override, as in a machine's name. */
function report({ source, key, statement }: Definition, at: number, isOneWord = false): Report {
  // The underscores of ${PYTHON_PN} and of x86_64 are part of a name.
  const rest = key.text.slice(at).replace(/\$\{[^}]*\}|_(?!\d)/g, (found) => (found === "_" ? ":" : found));
  const converted = key.text.slice(0, at) + (isOneWord ? `:${key.text.slice(at + 1)}` : rest);
  const refused = isRefused(statement);
  const effect = refused ? "BitBake refuses to parse it" : "BitBake takes it for another variable, which nothing reads";
  // Under an override, += takes the place of the whole value, so the plain conversion would lose it.
  const adds = statement.kind === "assignment" && statement.operator === "+=" && !refused;
  const [, stem, condition] = (adds && /^([^:]+):(?!append|prepend|remove)([^:]+)$/.exec(key.text)) || [];
  const replaces = stem !== undefined && stem.length > at;
  const advice = replaces ? `${converted.slice(0, stem.length)}:append:${condition} = " ..."` : converted;
  return {
    source,
    span: key,
    message: `${key.text} is in the old override syntax, so ${effect}. Write ${advice}.`,
    fixes: replaces ? [] : [replacement(key, converted)],
    ...(!refused && { atMost: "warning" }),
  };
}

/** Flags and weak defaults take another way into the datastore, which does not look at the name. */
function isRefused(statement: Definition["statement"] | PythonDef): boolean {
  if (statement.kind === "assignment" && (statement.flag || statement.operator === "??=")) return false;
  return oldOperatorIn(statement.key?.text ?? "") !== undefined;
}

function byAccident(source: SourceFile, key: Word): Report {
  const part = `_${oldOperatorIn(key.text) ?? ""}`;
  const message = `BitBake takes the ${part} in ${key.text} for the old override syntax, and refuses it. Choose another name.`;
  return { source, span: key, message };
}
