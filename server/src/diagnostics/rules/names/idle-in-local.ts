/** The user's own configuration sets a variable for a class that the build does not use. */
import { wordsOf } from "../../../datastore/model";
import type { SourceFile } from "../../../syntax/reader";
import { namesIn, type FileNames } from "../../evidence/names/file-names";
import { classNameOf, layerNames, type LayerNames } from "../../evidence/names/layer-names";
import { inheritedBy, mayRead } from "../../evidence/names/readers";
import { settingsIn } from "../../evidence/word-flaws";
import type { CheckedConfiguration, Report } from "../../rule";

/** A distro or a machine may well prepare for a class that its users turn on, so only local.conf is judged. */
export function* idleInLocal(checked: CheckedConfiguration): Generator<Report> {
  const { workspace, build, sources = [] } = checked;
  const local = sources.filter(({ path }) => path.endsWith("/conf/local.conf") && build.configurationFiles().has(path));
  if (local.length === 0 || workspace.pythonOff !== undefined || build.isPartial()) return;
  const layers = layerNames(workspace, build);
  const told = new Set<FileNames>();
  for (const { source, statement, key, name } of settingsIn({ ...checked, sources: local })) {
    const reader = statement.value.text.trim() && name.includes("_") ? idleReaderOf(layers, name) : undefined;
    if (!reader || told.has(reader)) continue;
    told.add(reader);
    yield {
      source,
      span: { start: key.start, end: key.start + name.length },
      message: `${name} is for the class ${classNameOf(reader.file)}, and nothing in this build inherits that, so this does nothing. ${adviceFor(reader)}, or remove this.`,
    };
  }
}

/** The class that the name is for, if only classes read it and the build has none of them. */
function idleReaderOf(layers: LayerNames, name: string): FileNames | undefined {
  if (layers.configuration().some((source) => mayRead(namesIn(source), name))) return undefined;
  const readers = layers
    .classes()
    .names(name)
    .filter((names) => mayRead(names, name));
  const sure = readers.filter(({ variables }) => variables.has(name));
  if (sure.length === 0 || readers.some(({ file }) => mayBeInherited(layers, classNameOf(file)))) return undefined;
  const others = [layers.settings(), layers.libraries(), layers.tools()];
  const reads = ({ variables }: FileNames): boolean => variables.has(name);
  if (others.some((shelf) => shelf.some(name, reads)) || layers.recipesWith(name).map(namesIn).some(reads))
    return undefined;
  return sure.find(({ file, listedClasses }) => listedClasses.has(classNameOf(file))) ?? sure[0];
}

/** By an `inherit` line anywhere, or through a variable that the configuration or a class sets. */
function mayBeInherited(layers: LayerNames, owner: string): boolean {
  const takes = (source: SourceFile): boolean =>
    inheritedBy(source).includes(owner) ||
    source.statements.some(
      (one) => one.kind === "assignment" && !one.flag && wordsOf(one.value.text.replace(/['"]/g, " ")).includes(owner),
    );
  return (
    layers.build.configuration().store.inherits(owner) ||
    [...layers.configuration(), ...layers.classes().sources(owner), ...layers.recipesWith(owner)].some(takes)
  );
}

function adviceFor({ file, text }: FileNames): string {
  const owner = classNameOf(file);
  if (text.includes(`IMAGE_CLASSES += "${owner}"`)) return `Add IMAGE_CLASSES += "${owner}"`;
  return file.includes("/classes-recipe/") ? "Inherit it in the recipe or image" : `Add INHERIT += "${owner}"`;
}
