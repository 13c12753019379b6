/** Who may read or set a name: the files of a recipe, a class that it lacks, or nothing in the layers. */
import { posix } from "node:path";
import { escaped } from "../../../analysis/texts";
import type { Datastore } from "../../../datastore/datastore";
import { isWithin } from "../../../host/paths";
import type { SourceFile } from "../../../syntax/reader";
import type { CheckedRecipe } from "../../checked-recipe";
import { optionalFiles } from "../possible-packages";
import { fitsTemplate, namesIn, variablesIn, withoutComments, type FileNames } from "./file-names";
import { classNameOf, layerNames, type LayerNames } from "./layer-names";
import { slipFor } from "./near-names";

export function layersOf({ workspace, build }: CheckedRecipe): LayerNames {
  return layerNames(workspace, build);
}

/** The recipe's files and classes, and the configuration's. */
export function filesRead(checked: CheckedRecipe): SourceFile[] {
  return [...checked.allSources(), ...layersOf(checked).configuration()];
}

export function namesRead(checked: CheckedRecipe): FileNames[] {
  return checked.once(filesRead).map(namesIn);
}

export function mayRead(names: FileNames, name: string): boolean {
  return names.words.has(name) || fitsTemplate(names, name);
}

export function isExported(store: Datastore, name: string): boolean {
  return store.flagNames(name).includes("export");
}

/** One that the core layer documents, or that all recipes or packages have. */
export function isCommonName(store: Datastore, name: string): boolean {
  return store.table.get(name) !== undefined || store.words("PACKAGEVARS").includes(name);
}

/** The name that a class, the configuration or a library reads, and that this one is probably a slip for. */
export function slipInLayers(layers: LayerNames, name: string): string | undefined {
  return layers.once(`near ${name}`, () => {
    const meant = slipFor(name, layers.once(variablesKnown, variablesKnown));
    if (meant === undefined || isRefused(layers, meant)) return undefined;
    return layers.someCode(meant, (names) => mayRead(names, meant)) ? meant : undefined;
  });
}

/** A class reads a name that it has given up only to stop whoever sets it, so that name is no advice. */
export function isRefused(layers: LayerNames, name: string): boolean {
  const isSet = `^    if d\\.getVar\\(['"]${escaped(name)}['"]\\)(?: != None| is not None)?:`;
  const guard = new RegExp(`${isSet}\\s+bb\\.(?:fatal|error)\\(`, "m");
  return layers
    .classes()
    .sources(name)
    .some(({ text }) => guard.test(text));
}

/** From the bare texts, since parsing them all would take longer than the rest of a check. */
function variablesKnown(layers: LayerNames): Set<string> {
  const texts = [layers.classes(), layers.settings(), layers.libraries()].flatMap((shelf) => [
    ...shelf.texts().values(),
  ]);
  // Some are read only through a list of names, as the per-package ones are.
  const listed = layers.build.configuration().store.words("PACKAGEVARS");
  const documented = [...layers.settings().texts().values()].flatMap((text) => text.match(/^\w+(?=\[doc\])/gm) ?? []);
  return new Set([...listed, ...documented, ...texts.flatMap((text) => variablesIn(withoutComments(text)))]);
}

/** Whether a configuration may bring the class in, as INHERIT does, so that a recipe need not. */
export function isConfigurable(layers: LayerNames, file: string): boolean {
  const name = classNameOf(file);
  const lists = ({ listedClasses }: FileNames): boolean => listedClasses.has(name);
  const inherits = (source: SourceFile): boolean => inheritedBy(source).includes(name);
  if (file.includes("/classes-global/") || layers.settings().some(name, lists) || layers.classes().some(name, lists))
    return true;
  if (file.includes("/classes-recipe/")) return false;
  if (layers.tools().some(name, lists)) return true;
  const classes = layers.classes().sources(name).filter(inherits);
  // The includes of classes are found among those of recipes.
  const heirs = classes.length > 0 ? classes : layers.recipesWith(name).filter(inherits);
  return heirs.length === 0 || heirs.some((heir) => heir.path.includes("/classes/") && isAddedToAll(layers, heir));
}

/** Whether the INHERIT of some machine or distro names this class, or a class that includes this file. */
function isAddedToAll(layers: LayerNames, source: SourceFile): boolean {
  const classes = source.path.endsWith(".inc") ? layers.classes().sources(posix.basename(source.path)) : [source];
  return classes.some(({ path }) => {
    const name = classNameOf(path);
    const line = new RegExp(`^INHERIT\\b.*["'\\s/]${escaped(name)}["'\\s]`, "m");
    return layers
      .settings()
      .sources(name)
      .some(({ text }) => line.test(text));
  });
}

/** The classes that a file names on its `inherit` lines, under any condition. */
export function inheritedBy({ statements }: SourceFile): string[] {
  return statements.flatMap((statement) =>
    statement.kind === "directive" && statement.keyword.startsWith("inherit")
      ? (statement.argument.text.match(/[\w.+-]+/g) ?? [])
      : [],
  );
}

/** A class with all those that it may inherit. */
export function classFamily(layers: LayerNames, name: string): Set<string> {
  return layers.once(`family of ${name}`, () => {
    const family = new Set([name]);
    for (const member of family)
      for (const source of layers.sources(layers.classFiles().get(member) ?? []))
        for (const other of inheritedBy(source)) family.add(other);
    return family;
  });
}

/** The classes that the recipe would inherit under other options, or in a variant that this build lacks. */
export function optionalClasses(checked: CheckedRecipe): Set<string> {
  const inherits = ({ statements }: SourceFile): string[] =>
    statements.flatMap((one) =>
      one.kind === "directive" && one.keyword.startsWith("inherit") ? one.argument.text : [],
    );
  const sources = checked.once(filesRead);
  const perhaps = sources
    .filter(({ path }) => /\.(?:bb|bbappend|inc)$/.test(path) && checked.recipe.files().has(path))
    .flatMap((source) => optionalFiles(checked, source))
    .filter(({ path }) => path.endsWith(".inc"));
  const conditions = [...sources.flatMap(inherits).filter((text) => text.includes("${")), ...perhaps.flatMap(inherits)];
  const words = new Set(["BBCLASSEXTEND", ...conditions.flatMap((text) => text.match(/[\w.+-]+/g) ?? [])]);
  const classes = layersOf(checked).classFiles();
  for (const word of words) {
    if (!/^[A-Z]\w*(?:CLASS|INHERIT)|^INHERIT/.test(word) && !conditions.some((text) => text.includes(`\${${word}}`)))
      continue;
    const keys = [word, ...(checked.store.table.get(word)?.overrides.map(({ key }) => key) ?? [])];
    for (const { text } of keys.flatMap((key) => checked.store.history(key)))
      if (typeof text === "string") for (const inner of text.match(/[\w.+-]+/g) ?? []) words.add(inner);
  }
  return new Set(
    [...words].filter((word) => classes.has(word)).flatMap((word) => [...classFamily(layersOf(checked), word)]),
  );
}

/** The other files that share an include, or that the recipe includes under some condition. */
export function neighbours(checked: CheckedRecipe, source: SourceFile, name: string): SourceFile[] {
  const read = checked.recipe.files();
  const base = posix.basename(source.path);
  const folder = posix.dirname(source.path);
  // The includes that a machine or distro chooses often have a folder of their own.
  const isBeside = (path: string): boolean =>
    path.endsWith(".inc") ? isWithin(folder, path) : posix.dirname(path) === folder;
  // A recipe may be included by another too.
  return layersOf(checked)
    .recipesWith(name)
    .filter(({ path, text }) => !read.has(path) && (isBeside(path) || text.includes(base)));
}
