/** The configuration fragments that a build's layers offer, as its `addfragments` line describes them. */
import { posix } from "node:path";
import { wordsOf } from "../datastore/model";
import type { Configuration } from "../evaluate/configuration";
import { layerOf } from "../evaluate/layers";
import type { SourceFile } from "../syntax/reader";
import type { Statement } from "../syntax/statements";
import type { EvaluatedFile } from "../workspace/evaluation";
import { expanded } from "./evaluation-facts";
import { configurationNames, existing, searchPath } from "./file-search";
import { nameOfKey } from "./key-parts";

export interface Fragment {
  /** Such as `core/yocto/sbom-cve-check` or `machine/qemuarm`. */
  name: string;
  /** Canonical: its own file or, for a built-in one, that of its machine or distro. */
  file: string | undefined;
  /** For a built-in one. */
  sets?: { variable: string; value: string };
}

/** The words of `addfragments`. */
interface Scheme {
  folder: string;
  list: string;
  described: string;
  builtin: string;
}

const MOST_DEPTH = 6;
const schemes = new WeakMap<Configuration, Scheme | undefined>();

/** The fragment that a word of an assignment names, if that assignment is to the list of fragments. */
export function fragmentAt(evaluated: EvaluatedFile, statement: Statement, word: string): Fragment | undefined {
  if (statement.kind !== "assignment" || statement.flag || !word.includes("/")) return undefined;
  const name = expanded(evaluated.store, word);
  return fragmentsFor(evaluated, nameOfKey(statement.key.text, evaluated.store), name).find(
    (found) => found.name === name,
  );
}

/** Those that `variable` may list: none, unless it is the list of fragments. A built-in `asked` for needs no file. */
export function fragmentsFor(evaluated: EvaluatedFile, variable: string, asked = ""): Fragment[] {
  const scheme = schemeOf(evaluated);
  if (scheme?.list !== variable) return [];
  const { store, layers, collections } = evaluated.configuration;
  const { files } = evaluated.workspace.tree;
  const below = (folder: string, depth: number): string[] =>
    (files.list(folder) ?? []).flatMap((name) =>
      name.endsWith(".conf") ? `${folder}/${name}` : depth < MOST_DEPTH ? below(`${folder}/${name}`, depth + 1) : [],
    );
  const own = layers.flatMap((layer) => {
    const folder = `${layer}/${expanded(store, scheme.folder)}`;
    return below(folder, 0).flatMap((path) => {
      const collection = layerOf(collections, path)?.name;
      const name = path.slice(folder.length, -".conf".length);
      return collection === undefined ? [] : { name: collection + name, file: files.canonical(path) };
    });
  });
  const builtin = store.words(scheme.builtin).flatMap((entry) => {
    const [prefix = "", set = ""] = entry.split(":");
    const folder = set.toLowerCase();
    const values = [
      ...configurationNames(evaluated, folder),
      ...(posix.dirname(asked) === prefix ? [posix.basename(asked)] : []),
    ];
    return values.map((value) => ({
      name: `${prefix}/${value}`,
      file: existing(evaluated, searchPath(evaluated), `conf/${folder}/${value}.conf`)[0],
      sets: { variable: set, value },
    }));
  });
  return [...own, ...builtin];
}

/** What a fragment's file says about itself, the summary first, and the statements that are left. */
export function contentsOf(evaluated: EvaluatedFile, source: SourceFile): { texts: string[]; statements: Statement[] } {
  const keys = evaluated.configuration.store.words(schemeOf(evaluated)?.described ?? "");
  const describing = keys.flatMap((key) =>
    source.statements.flatMap((found) => (found.kind === "assignment" && found.key.text === key ? found : [])),
  );
  return {
    texts: describing.map(({ value }) => wordsOf(value.text).join(" ")),
    statements: source.statements.filter((statement) => !describing.some((other) => other === statement)),
  };
}

export function isEnabled(evaluated: EvaluatedFile, { name }: Fragment): boolean {
  return evaluated.configuration.store.words(schemeOf(evaluated)?.list ?? "").includes(name);
}

function schemeOf({ workspace, build, configuration }: EvaluatedFile): Scheme | undefined {
  if (!schemes.has(configuration)) {
    const [words] = [...build.configurationFiles()]
      .flatMap((file) => workspace.source(file).statements)
      .flatMap((found) => (found.kind === "directive" && found.keyword === "addfragments" ? [found.words] : []));
    const [folder = "", list = "", described = "", builtin = ""] = words?.map(({ text }) => text) ?? [];
    schemes.set(configuration, words && { folder, list, described, builtin });
  }
  return schemes.get(configuration);
}
