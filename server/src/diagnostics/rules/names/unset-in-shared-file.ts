/** A reference in a class or a configuration file. Recipes and users may set what these refer to, so more evidence is needed. */
import { escaped } from "../../../analysis/texts";
import type { SourceFile } from "../../../syntax/reader";
import { namesIn } from "../../evidence/names/file-names";
import { isSharedFile, layerNames, type LayerNames } from "../../evidence/names/layer-names";
import { slipFor } from "../../evidence/names/near-names";
import { isPlainText, isShellVariable, matchesIn, REFERENCE } from "../../evidence/names/references";
import type { CheckedFile, Report } from "../../rule";
import { replacement } from "../../wording";

export function* unsetInSharedFile({ workspace, build, source }: CheckedFile): Generator<Report> {
  if (!isSharedFile(workspace, build, source.path)) return;
  const layers = layerNames(workspace, build);
  const { store } = build.configuration();
  for (const statement of source.statements) {
    if (statement.kind !== "function" && (statement.kind !== "assignment" || statement.flag)) continue;
    for (const { match, span } of matchesIn({ source, statement }, REFERENCE)) {
      const [, name = ""] = match;
      if (store.table.get(name) ?? /^LAYERDIR/.test(name)) continue;
      const inShell = statement.kind === "function";
      if (inShell && isPlainText({ source, statement }, span.start)) continue;
      const slip = slipIn(layers, source, name, inShell);
      if (!slip) continue;
      const { meant } = slip;
      const at = { start: span.start + 2, end: span.end - 1 };
      const effect = inShell ? "the shell makes it empty" : "the text stays as it is";
      yield {
        source,
        span: at,
        message: `Nothing sets ${name}, so ${effect}.${meant === undefined ? "" : ` Did you mean ${meant}?`}`,
        fixes: meant === undefined ? [] : [{ ...replacement(at, meant), guess: true }],
      };
    }
  }
}

/** Undefined where the name may be right. */
function slipIn(
  layers: LayerNames,
  source: SourceFile,
  name: string,
  inShell: boolean,
): { meant?: string } | undefined {
  if (namesIn(source).set.has(name) || isShellVariable([source], name)) return undefined;
  const others = layers.shared(name).filter(({ file }) => file !== source.path);
  if (others.some(({ set }) => set.has(name)) || layers.libraries().some(name, ({ set }) => set.has(name)))
    return undefined;
  // The settings of a tune are all in the configuration.
  const ofTune = /[:_]tune-/.test(name);
  if (!ofTune && others.some(({ file, variables }) => file.endsWith(".bbclass") && variables.has(name)))
    return undefined;
  const isClass = source.path.endsWith(".bbclass");
  // A class tells its users what to set, or asks whether they have.
  const told = new RegExp(
    `^\\s*#.*\\b${escaped(name)}\\b|['"]${escaped(name)}['"]|-[nz] "\\$\\{${escaped(name)}\\}`,
    "m",
  );
  if (isClass && (told.test(source.text) || isShellVariable(layers.classes().sources(name), name))) return undefined;
  const meant = slipFor(name, isClass ? namesNear(layers, source, name) : layers.once(namesSet, namesSet));
  const isFolder = isClass && !inShell && /^[a-z_]+dir$/.test(name);
  if (ofTune) return { meant };
  if (meant === undefined && !isFolder) return undefined;
  return layers.recipesWith(name).some((other) => namesIn(other).set.has(name)) ? undefined : { meant };
}

/** A class often has a function and a variable of nearly one name, in small letters and in capitals. */
function namesNear(layers: LayerNames, source: SourceFile, name: string): string[] {
  const names = [source, ...layers.configuration()].flatMap((other) => [...namesIn(other).set]);
  return names.filter((other) => /[a-z]/.test(other) === /[a-z]/.test(name));
}

function namesSet(layers: LayerNames): Set<string> {
  const sources = layers.sources([...layers.settings().files, ...layers.classes().files]);
  return new Set(sources.flatMap((source) => [...namesIn(source).set]));
}
