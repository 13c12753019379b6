/** Which words of metadata name a recipe or a package, and what a variant makes of those names. */
import type { Datastore } from "../datastore/datastore";
import type { Variant } from "../evaluate/recipe";
import type { Namespace } from "../graph/catalogue";
import { dependencyNames, summarise } from "../graph/summary";
import type { Evaluation } from "../workspace/evaluation";
import { nameOfKey } from "./key-parts";
import type { Occurrence } from "./occurrences";

export interface Needs extends Record<Namespace, Set<string>> {
  /** Whether some of them are not known. */
  doubtful: boolean;
}

const BUILD_LISTS = /^(?:DEPENDS|EXTRA_IMAGEDEPENDS|PACKAGE_WRITE_DEPS)$/;
const RUNTIME_LISTS =
  /^(?:(?:\w+_)?R(?:DEPENDS|RECOMMENDS)|RSUGGESTS|(?:IMAGE|PACKAGE|CORE_IMAGE_EXTRA)_INSTALL|TOOLCHAIN_(?:HOST|TARGET)_TASK)$/;

const needs = new WeakMap<Variant, Needs>();

export function namespaceOf(variable: string, flag: string | undefined): Namespace | undefined {
  if (flag !== undefined) return flag === "depends" ? "build" : flag === "rdepends" ? "runtime" : undefined;
  return BUILD_LISTS.test(variable) ? "build" : RUNTIME_LISTS.test(variable) ? "runtime" : undefined;
}

/** The names in a word as it is written: none for part of a version, or where they are not known. */
export function namesInWord(store: Datastore, word: string, inFlag: boolean): string[] {
  const { value, unknown } = store.attempt(() => store.expand(word));
  const names = unknown ? [] : dependencyNames(value).filter((name) => !/\$\{|\)$/.test(name));
  return inFlag ? names.map((name) => name.replace(/:.*/, "")) : names;
}

/** Every name that BitBake must find a provider for before it builds the variant. */
export function needsOf(variant: Variant): Needs {
  const known = needs.get(variant);
  if (known) return known;
  const { depends, runtimeDepends, tasks, doubt } = summarise(variant);
  const inFlag = (flag: "depends" | "rdepends"): string[] =>
    tasks.flatMap((task) => task[flag] ?? []).map((entry) => entry.replace(/:.*/, ""));
  const found = {
    build: new Set([...depends, ...inFlag("depends")]),
    runtime: new Set([...runtimeDepends, ...inFlag("rdepends")]),
    doubtful: doubt !== undefined,
  };
  needs.set(variant, found);
  return found;
}

/** What the variant's classes have renamed a written name to, such as `lib32-zlib` for `zlib`. */
export function nameInVariant(variant: Variant | undefined, namespace: Namespace, name: string): string {
  if (!variant) return name;
  const { store } = variant;
  if (namespace === "build" && store.words("BB_RECIPE_VIRTUAL_PROVIDERS").includes(name))
    return store.text(`PREFERRED_PROVIDER_${name}`) || name;
  const prefix = store.text("MLPREFIX");
  const renamed = store.text("PN").endsWith("-native")
    ? `${name}-native`
    : name.replace(/^(?:virtual\/)?/, (start) => start + prefix);
  return renamed !== name && needsOf(variant)[namespace].has(renamed) ? renamed : name;
}

/** What a word of a list asks for, by the names that the shown variant gives it. */
export function dependenciesAt(
  { store, variant }: Evaluation,
  { statement, text }: Occurrence & { kind: "word" },
): [Namespace, string][] {
  if (statement.kind !== "assignment") return [];
  const namespace = namespaceOf(nameOfKey(statement.key.text, store), statement.flag?.text);
  if (!namespace) return [];
  const names = namesInWord(store, text, statement.flag !== undefined);
  return names.map((name) => [namespace, nameInVariant(variant, namespace, name)]);
}
