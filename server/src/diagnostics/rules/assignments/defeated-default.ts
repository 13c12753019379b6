/** `+=` in the configuration, where it takes the place of a default or is wiped out. */
import { posix } from "node:path";
import type { Datastore } from "../../../datastore/datastore";
import { display, wordsOf, type Place } from "../../../datastore/model";
import type { SourceFile } from "../../../syntax/reader";
import type { Assignment } from "../../../syntax/statements";
import { definitionsOf, isClass, type Definition } from "../../checked-recipe";
import { asEdit, JOINING } from "../../edits";
import { expandKnown, isEdit } from "../../evidence/keys";
import { namesIn } from "../../evidence/names/file-names";
import { layerNames, type LayerNames } from "../../evidence/names/layer-names";
import type { Report, Rule } from "../../rule";
import { quoted, relatedAt } from "../../wording";
import { writesTo } from "./erased-value";

interface Default {
  text: string;
  place: Place;
}

export const defeatedDefault: Rule = {
  code: "defeated-default",
  severity: "warning",
  summary: "`+=` in the configuration takes the place of a default, or a file that is read later wipes it out.",
  explanation: `\`local.conf\` is read before the machine, the distro and every recipe. \`IMAGE_INSTALL += "x"\` there sets the
variable, so the \`?=\` of the image's class no longer applies, and the image has only \`x\`. \`:append\` waits until the
value is read. A machine or distro that replaces a default of the configuration in this way is taken to mean it.`,
  *configuration({ workspace, build, configuration: { store, log }, sources = [] }) {
    // The file that is missing may set the variable first.
    if (log.problems.some(({ code }) => code === "missing-include")) return;
    for (const source of sources.filter((one) => !isClass(one))) {
      for (const { statement, ...rest } of definitionsOf(source, store)) {
        if (
          statement.kind === "assignment" &&
          !statement.flag &&
          JOINING[statement.operator] &&
          !rest.parts.some(isEdit)
        )
          yield* judge(layerNames(workspace, build), store, { statement, ...rest });
      }
    }
  },
};

function* judge(layers: LayerNames, store: Datastore, definition: Definition<Assignment>): Generator<Report> {
  const { source, statement, key, name, parts } = definition;
  const history = writesTo(store, key.text, undefined);
  const at = history.findIndex(({ origin }) => origin.place?.statement === statement);
  if (at < 0) return;
  const { separator } = store.context.dialect;
  const better = [name, JOINING[statement.operator], ...parts.map(({ text }) => text)].join(separator);
  const report = (message: string, place: Place | undefined, note: string): Report => ({
    source,
    span: { start: key.start, end: statement.operatorSpan.end },
    message: `${message} Use ${better}.`,
    related: relatedAt(layers.workspace, place, note),
    fixes: [{ ...asEdit(statement, better), guess: true }],
    // BitBake's own settings change how it works, and not what is built.
    ...(name.startsWith("BB_") && { atMost: "information" }),
  });
  const isMissing = (text: string): boolean =>
    wordsOf(expandKnown(store, text) ?? text).some((word) => !store.words(key.text).includes(word));
  // Only the user's own files are read before the machine's and the distro's.
  const isLocal = !layers.layers.some((layer) => source.path.startsWith(`${layer}/`));

  const wiper = history.slice(at + 1).find(({ kind }) => /^:?=$/.test(kind));
  if (wiper) {
    const { place } = wiper.origin;
    if (
      place &&
      (isLocal || place.file === source.path || source.path.endsWith(".conf")) &&
      isMissing(statement.value.text)
    )
      yield report(
        `${posix.basename(place.file)} sets ${key.text} with = after this, so ${quoted(statement.value.text)} is lost.`,
        place,
        "It is replaced here.",
      );
    return;
  }
  if (history.slice(0, at).some(({ kind }) => kind !== "??=")) return;
  const recipe = parts.length === 1 ? /^pn-(.+)/.exec(parts[0]?.text ?? "")?.[1] : undefined;
  if (parts.length > 0 && recipe === undefined) return;
  const weak = history.find(({ kind }) => kind === "?=") ?? history.findLast(({ kind }) => kind === "??=");
  const configured = weak?.origin.place && { text: display(weak.text), place: weak.origin.place };
  const fallback =
    recipe !== undefined ? ofRecipe(layers, recipe, name) : weak ? isLocal && configured : ofClasses(layers, name);
  if (
    !fallback ||
    !isMissing(fallback.text) ||
    (weak && wordsOf(fallback.text).length < 2 && !fallback.text.includes("${"))
  )
    return;
  const effect =
    recipe === undefined
      ? `sets ${name} first, so its default`
      : `makes a value that replaces ${name} in ${recipe}, so what is set`;
  yield report(
    `${statement.operator} ${effect} in ${posix.basename(fallback.place.file)} no longer applies, and ${quoted(fallback.text)} is lost.`,
    fallback.place,
    "That value is here.",
  );
}

/** A default of one word is a choice among several, which `+=` is often used to make. */
function ofClasses(layers: LayerNames, name: string): Default | undefined {
  if (/^(?:BB|LAYER|INHERIT)/.test(name)) return undefined;
  const found = valuesIn(layers.classes().sources(name), name).filter(({ operator }) => operator.startsWith("?"));
  return found.find(({ text }) => wordsOf(text).length > 1 || /^\s*\$\{\w+\}\s*$/.test(text));
}

function ofRecipe(layers: LayerNames, recipe: string, name: string): Default | undefined {
  const files = layers.build
    .recipeFiles()
    .recipes.filter((file) => /^[^_]*?(?=_|\.bb$)/.exec(posix.basename(file))?.[0] === recipe);
  const sources = files.slice(0, 1).flatMap((file) => [...layers.build.recipe(file).files()]);
  return valuesIn(
    sources.map((file) => layers.workspace.source(file)),
    name,
  ).find(({ text }) => text.trim());
}

function valuesIn(sources: SourceFile[], name: string): (Default & { operator: string })[] {
  return sources
    .filter((source) => namesIn(source).set.has(name))
    .flatMap(({ path, statements }) =>
      statements.flatMap((statement) =>
        statement.kind === "assignment" && statement.key.text === name && !statement.flag
          ? { text: statement.value.text, operator: statement.operator, place: { file: path, statement, offset: 0 } }
          : [],
      ),
    );
}
