/** What a variant's signatures are made under: the lists of its configuration, and the datastores to read. */
import type { Datastore } from "../datastore/datastore";
import { display, isTruthy, type Value } from "../datastore/model";
import { setVar } from "../datastore/writes";
import type { Configuration } from "../evaluate/configuration";
import type { Variant } from "../evaluate/recipe";
import type { Scope } from "../python/scope";

export interface SignatureRules {
  store: Datastore;
  /** Functions are read here, where BB_HASH_CODEPARSER_VALS has replaced the values that differ in every recipe. */
  codeStore: Datastore;
  configuration: Configuration;
  scope: Scope;
  ignored: ReadonlySet<string>;
  /** Every shell function depends on these. */
  exported: readonly string[];
  /** Whether the datastore lists this name. */
  isKey: (name: string) => boolean;
  /** BB_SIGNATURE_EXCLUDE_FLAGS. */
  excludedFlags: string;
  /** Whether a key depends on its flag of this name. */
  countsFlag: (flag: string) => boolean;
}

const ignoredNames = new WeakMap<Configuration, Set<string>>();

export function signatureRules({ recipe, signedStore: store }: Variant): SignatureRules {
  const { configuration, scope } = recipe;
  const { exportedWhenTrue, excludedFlagWords } = store.context.dialect;
  const isOn = (key: string, flag: string): boolean =>
    exportedWhenTrue ? meansYes(store.read(key, flag).value) : isTruthy(store.getFlag(key, flag, false));
  const excluded = store.text("BB_SIGNATURE_EXCLUDE_FLAGS");
  const excludedWords = new Set(store.words("BB_SIGNATURE_EXCLUDE_FLAGS"));
  const keys = new Map<string, boolean>();
  return {
    store,
    codeStore: withForcedValues(store),
    configuration,
    scope,
    ignored: ignoredIn(configuration),
    exported: [...store.table.keysWithFlag("export")].filter((key) => isOn(key, "export") && !isOn(key, "unexport")),
    isKey(name) {
      store.context.watcher?.read(name);
      let known = keys.get(name);
      if (known === undefined) keys.set(name, (known = !name.startsWith("__") && store.keys([name]).length > 0));
      return known;
    },
    excludedFlags: excluded,
    countsFlag: (flag) =>
      excluded !== "" &&
      !flag.startsWith("_") &&
      !(excludedFlagWords ? excludedWords.has(flag) : excluded.includes(flag)),
  };
}

/** Whether BitBake makes signatures at all in this build, and so stops at what they cannot be made of. */
export function makesSignatures({ store }: Configuration): boolean {
  return (store.text("BB_SIGNATURE_HANDLER") || store.context.dialect.defaultSignatureHandler) !== "noop";
}

/** BitBake reads this list once, so what a recipe adds to it has no effect. */
export function ignoredIn(configuration: Configuration): ReadonlySet<string> {
  let names = ignoredNames.get(configuration);
  if (!names) {
    const lists = ["BB_BASEHASH_IGNORE_VARS", "BB_HASHBASE_WHITELIST"];
    ignoredNames.set(configuration, (names = new Set(lists.flatMap((list) => configuration.store.words(list)))));
  }
  return names;
}

function withForcedValues(store: Datastore): Datastore {
  const forced = store.words("BB_HASH_CODEPARSER_VALS");
  if (forced.length === 0) return store;
  const copy = store.copy();
  for (const entry of forced) {
    const [name = "", ...value] = entry.split("=");
    copy.attempt(() => (setVar(copy, name, value.join("=")), null));
  }
  return copy;
}

function meansYes(value: Value): boolean {
  return /^(?:y|yes|true|[1-9]\d*)$/i.test(display(value));
}
