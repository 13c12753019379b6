/** Who may read or set a name: the files of a recipe, a class that it lacks, or nothing in the layers. */
import { posix } from "node:path";
import type { Datastore } from "../../../datastore/datastore";
import type { SourceFile } from "../../../syntax/reader";
import type { CheckedRecipe } from "../../checked-recipe";
import { fitsTemplate, namesIn, type FileNames } from "./file-names";
import { classNameOf, layerNames, type LayerNames } from "./layer-names";

export function layersOf({ workspace, build }: CheckedRecipe): LayerNames {
  return layerNames(workspace, build);
}

/** The recipe's files and classes, and the configuration's. */
export function filesRead(checked: CheckedRecipe): SourceFile[] {
  const own = [...checked.recipe.files()].map((path) => checked.workspace.source(path));
  return [...own, ...layersOf(checked).configuration()];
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

/** Every name that a class, the configuration or a library surely reads. */
export function variablesRead(layers: LayerNames): Set<string> {
  return layers.once(variablesRead, () => {
    const all = [...layers.shared(), ...layers.libraries()];
    const read = all.flatMap(({ variables }) => [...variables]);
    // Some are read only through a list of names, as the per-package ones are.
    const listed = [...layers.build.configuration().store.words("PACKAGEVARS")];
    const documented = layers.settings().flatMap(({ statements }) =>
      statements.flatMap((statement) =>
        statement.kind === "assignment" && statement.flag?.text === "doc" ? statement.key.text : [],
      ),
    );
    return new Set([...listed, ...documented.filter((name) => all.some((names) => mayRead(names, name))), ...read]);
  });
}

/** Whether a configuration may bring the class in, as INHERIT does, so that a recipe need not. */
export function isConfigurable(layers: LayerNames, file: string): boolean {
  const name = classNameOf(file);
  const lists = ({ listedClasses }: FileNames): boolean => listedClasses.has(name);
  if (file.includes("/classes-global/") || layers.shared().some(lists)) return true;
  if (file.includes("/classes-recipe/")) return false;
  const users = (): SourceFile[] => [...layers.classes(), ...layers.recipesWith(name)];
  return layers.tools().some(lists) || !users().some((source) => inheritedBy(source).includes(name));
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
      for (const source of layers.classes())
        if (classNameOf(source.path) === member) for (const other of inheritedBy(source)) family.add(other);
    return family;
  });
}

/** The classes that the recipe would inherit under other options, or in a variant that this build lacks. */
export function optionalClasses(checked: CheckedRecipe): Set<string> {
  const sources = checked.once(filesRead);
  const conditions = sources.flatMap(({ statements }) =>
    statements.flatMap((statement) =>
      statement.kind === "directive" && statement.keyword.startsWith("inherit") && statement.argument.text.includes("${")
        ? statement.argument.text
        : [],
    ),
  );
  const words = new Set(["BBCLASSEXTEND", ...conditions.flatMap((text) => text.match(/[\w.+-]+/g) ?? [])]);
  const classes = new Set(layersOf(checked).classes().map(({ path }) => classNameOf(path)));
  for (const word of words) {
    if (!/^[A-Z]\w*(?:CLASS|INHERIT)|^INHERIT/.test(word) && !conditions.some((text) => text.includes(`\${${word}}`))) continue;
    const keys = [word, ...(checked.store.table.get(word)?.overrides.map(({ key }) => key) ?? [])];
    for (const { text } of keys.flatMap((key) => checked.store.history(key)))
      if (typeof text === "string") for (const inner of text.match(/[\w.+-]+/g) ?? []) words.add(inner);
  }
  return new Set([...words].filter((word) => classes.has(word)).flatMap((word) => [...classFamily(layersOf(checked), word)]));
}

/** The other files that share an include, or that the recipe includes under some condition. */
export function neighbours(checked: CheckedRecipe, source: SourceFile, name: string): SourceFile[] {
  const read = checked.recipe.files();
  const base = posix.basename(source.path);
  const folder = posix.dirname(source.path);
  // A recipe may be included by another too.
  return layersOf(checked)
    .recipesWith(name)
    .filter(({ path, text }) => !read.has(path) && (posix.dirname(path) === folder || text.includes(base)));
}
