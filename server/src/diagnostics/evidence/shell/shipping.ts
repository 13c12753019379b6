/** Which package takes which path: FILES, in the order of PACKAGES. */
import type { Datastore } from "../../../datastore/datastore";
import { splitWords } from "../../../syntax/expansions";
import type { Assignment } from "../../../syntax/statements";
import type { CheckedRecipe, Definition } from "../../checked-recipe";
import { expandKnown, isEdit } from "../keys";
import { packagesOf } from "../packages";
import type { Site } from "./functions";
import { covers } from "./globs";
import { gravityOf, isTurnedOff } from "./tasks";

/** A word of a list in a checked file. */
export interface ListedWord extends Site {
  definition: Definition<Assignment>;
  written: string;
  /** What it expands to; none if that is not known. */
  values: string[];
  /** The package in the key, expanded. */
  owner: string | undefined;
}

/** What these classes add to FILES while packaging is known. What any other code adds is not known. */
const FOLLOWED = /\/(?:package|systemd|update-alternatives|update-rc\.d|kernel-module-split|multilib_script)\.bbclass$/;
const FOLDER_VARIABLES =
  `systemd_system_unitdir systemd_user_unitdir systemd_unitdir bindir sbindir libexecdir includedir
  mandir docdir datadir nonarch_base_libdir base_bindir base_sbindir libdir nonarch_libdir sysconfdir localstatedir
  servicedir prefix`.split(/\s+/);

/** Each package's patterns, in the order in which they choose. Empty if none is made. For `checked.once`. */
export function patternsByPackage({ store }: CheckedRecipe): Map<string, string[]> {
  if (store.inherits("nopackages") || store.inherits("native") || isTurnedOff(store, "do_package")) return new Map();
  const early = (name: string): number => Number(/-(?:src|dbg)$/.test(name));
  const names = [...packagesOf(store)].sort((a, b) => early(b) - early(a));
  const readings = names.map((name) => store.read(`FILES:${name}`));
  if (readings.some(({ unknown, error }) => unknown ?? error)) return new Map();
  return new Map(names.map((name) => [name, store.words(`FILES:${name}`)]));
}

/** The package that surely takes a path of the target. */
export function packageOf(checked: CheckedRecipe, path: string): string | undefined {
  return [...checked.once(patternsByPackage)].find(([, patterns]) =>
    patterns.some((pattern) => covers(pattern, path)),
  )?.[0];
}

/** Whether a function that runs while packaging may take files, or move them. */
export function packagesByCode({ store }: CheckedRecipe): boolean {
  const names = [
    "do_package",
    ...store.words("do_package", "prefuncs"),
    ...["PACKAGEBUILDPKGD", "PACKAGE_PREPROCESS_FUNCS", "PACKAGESPLITFUNCS"].flatMap((list) => store.words(list)),
  ];
  return names.some((name) =>
    store
      .compose(name)
      .pieces.some(
        ({ text, operation: { origin } }) =>
          !FOLLOWED.test(origin.place?.file ?? "") &&
          (!origin.place?.file.endsWith(".bbclass") || /do_split_packages|exec_func|\bFILES|\bPKGD\b/.test(text)),
      ),
  );
}

/** Whether QA stops this build because a package's FILES or script, to which this adds, holds `${D}`. */
export function isImageFolderRefused(checked: CheckedRecipe, { name, parts }: Definition): boolean {
  const { store } = checked;
  const [part, ...others] = parts.filter((word) => !isEdit(word));
  const owner = part && others.length === 0 ? expandKnown(store, part.text) : undefined;
  if (owner === undefined || !/^(?:FILES|pkg_(?:pre|post)(?:inst|rm))$/.test(name)) return false;
  if (checked.base.skip || checked.incomplete || !checked.once(patternsByPackage).has(owner)) return false;
  return (
    store.text(`${name}:${owner}`).includes(store.text("D")) && gravityOf(checked, "expanded-d", owner) === "error"
  );
}

/** The words of the assignments to variables whose names match, whatever their overrides. Removals are left out. */
export function listedWords({ assignments, store }: CheckedRecipe, names: RegExp): ListedWord[] {
  return assignments.flatMap((definition) => {
    const { source, statement, name, parts } = definition;
    if (!names.test(name) || parts.some(({ text }) => text === "remove")) return [];
    const part = parts.find((word) => !isEdit(word));
    const owner = part && expandKnown(store, part.text);
    const text = source.text.slice(statement.value.start, statement.value.end);
    return splitWords(text).map(({ start, end }) => {
      const written = text.slice(start, end);
      const values = expandKnown(store, written.replace(/\\\r?\n/g, ""))?.match(/\S+/g) ?? [];
      const span = { start: statement.value.start + start, end: statement.value.start + end };
      return { source, span, definition, written, values, owner };
    });
  });
}

/** To be called through `checked.once`. */
export function filesWords(checked: CheckedRecipe): ListedWord[] {
  return listedWords(checked, /^FILES$/);
}

/** A path of the target as a recipe would write it: with the variable that names the most of it. */
export function spelled(store: Datastore, path: string): string {
  const fitting = FOLDER_VARIABLES.map((name) => ({ name, folder: store.text(name) }))
    .filter(({ folder }) => folder !== "" && `${path}/`.startsWith(`${folder}/`))
    .filter(({ name }) => name !== "nonarch_base_libdir" || /\/lib\/(?:firmware|udev|modules)\b|^\/lib\b/.test(path));
  const [best] = fitting.sort((a, b) => b.folder.length - a.folder.length);
  return best ? `\${${best.name}}${path.slice(best.folder.length)}` : path;
}
