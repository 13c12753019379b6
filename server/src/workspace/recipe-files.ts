/** The recipes and bbappends that BBFILES selects, in BitBake's order. */
import { posix } from "node:path";
import picomatch from "picomatch";
import type { Configuration } from "../evaluate/configuration";
import { layerOf, pythonPattern } from "../evaluate/layers";
import { splitPaths } from "../evaluate/path-lists";
import type { Files } from "../host/files";

export interface Selection {
  /** BBFILES, in the order of the layers' priorities. */
  patterns: string[];
  masks: string[];
}

export function selectionOf({ store, collections, layers }: Configuration): Selection {
  const priority = (pattern: string): number => layerOf(collections, pattern)?.priority ?? 0;
  const top = store.text("TOPDIR");
  const patterns = splitPaths(store.text("BBFILES"), [top, ...layers]);
  return {
    patterns: patterns
      .sort((a, b) => priority(a) - priority(b))
      .map((pattern) => (pattern.startsWith("/") ? pattern : `${top}/${pattern}`)),
    masks: store.words("BBMASK"),
  };
}

export class RecipeFiles {
  /** As BBFILES spells them. */
  readonly recipes: string[] = [];
  readonly appends: string[] = [];
  /** Those that BBMASK hides. */
  readonly masked: string[] = [];
  private spellings: Map<string, string> | undefined;
  private names: Map<string, string[]> | undefined;
  private readonly masks: RegExp[];

  constructor(
    private readonly files: Files,
    readonly selection: Selection,
  ) {
    this.masks = selection.masks.flatMap((mask) => pythonPattern(mask.replace(/^\|/, "")) ?? []);
    for (const path of new Set(selection.patterns.flatMap((pattern) => this.expand(pattern)))) {
      if (this.isMasked(path)) this.masked.push(path);
      else if (path.endsWith(".bbappend")) this.appends.push(path);
      else if (path.endsWith(".bb")) this.recipes.push(path);
    }
  }

  isMasked(path: string): boolean {
    return this.masks.some((mask) => mask.test(path));
  }

  /** The path by which BBFILES reaches a canonical file, if it does. */
  spelling(file: string): string | undefined {
    this.spellings ??= new Map(
      [...this.appends, ...this.recipes].map((path) => [this.files.canonical(path) ?? path, path]),
    );
    return this.spellings.get(file);
  }

  /** The recipes, by the name that their files give them. One may set another PN. */
  byName(): ReadonlyMap<string, readonly string[]> {
    if (this.names) return this.names;
    const names = new Map<string, string[]>();
    for (const path of this.recipes) names.set(recipeNameOf(path), [...(names.get(recipeNameOf(path)) ?? []), path]);
    return (this.names = names);
  }

  /** Whether several bbappends are for recipes that are here in no version, as when their layer is missing. */
  lackRecipes(): boolean {
    const stems = new Set(this.appends.map((append) => posix.basename(append).replace(/(?:_.*|\.bbappend)$/, "")));
    return [...stems].filter((name) => !name.includes("%") && !this.byName().has(name)).length >= 3;
  }

  appendsOf(recipe: string): string[] {
    return this.appends.filter((append) => appliesTo(append, recipe));
  }

  recipesOf(append: string): string[] {
    return this.recipes.filter((recipe) => appliesTo(append, recipe));
  }

  private expand(pattern: string): string[] {
    if (this.files.kind(pattern) === "directory") return this.walk(pattern, new Set());
    let paths = [""];
    for (const part of pattern.slice(1).split("/")) {
      if (!/[*?[]/.test(part)) {
        paths = paths.map((path) => `${path}/${part}`);
        continue;
      }
      const matches = picomatch(part, {
        nobrace: true,
        noextglob: true,
        noglobstar: true,
        nonegate: true,
        posix: true,
      });
      paths = paths.flatMap((path) =>
        (this.files.list(path) ?? []).filter((name) => matches(name)).map((name) => `${path}/${name}`),
      );
    }
    return paths.filter((path) => this.files.kind(path) === "file").sort();
  }

  private walk(folder: string, seen: Set<string>): string[] {
    const canonical = this.files.canonical(folder) ?? folder;
    if (seen.has(canonical)) return [];
    seen.add(canonical);
    return (this.files.list(folder) ?? []).flatMap((name) => {
      const path = posix.join(folder, name);
      return this.files.kind(path) === "directory" ? this.walk(path, seen) : [path];
    });
  }
}

/** What stands before the version in a recipe's file name. */
export function recipeNameOf(path: string): string {
  return posix.basename(path, ".bb").replace(/_.*/, "");
}

/** A `%` in a bbappend's name matches any rest. */
export function appliesTo(append: string, recipe: string): boolean {
  const stem = append.slice(append.lastIndexOf("/") + 1, -".bbappend".length);
  const name = recipe.slice(recipe.lastIndexOf("/") + 1);
  const wildcard = stem.indexOf("%");
  return wildcard < 0 ? name === `${stem}.bb` : name.startsWith(stem.slice(0, wildcard));
}
