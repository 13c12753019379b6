/** The base configuration: bblayers.conf, each layer.conf, bitbake.conf and the global classes. */
import { Datastore } from "../datastore/datastore";
import { DEFAULT_VERSION, dialectOf, type Dialect } from "../datastore/dialect";
import { wordsOf, type Place, type Value } from "../datastore/model";
import { StoreContext } from "../datastore/store-context";
import { define, deleteVar, extendVar, keep, pinReference, setVar } from "../datastore/writes";
import { scopeWithoutPython, type Scope } from "../python/scope";
import { importEnvironment, type Environment } from "./environment";
import { Evaluator, type DeferredInherit } from "./evaluator";
import { fire, registerHandlers, type Handler } from "./events";
import { includedFiles } from "./included-files";
import { readCollections, type Collection } from "./layers";
import { splitPaths } from "./path-lists";
import { checkRenamedAtEnd } from "./renamed";
import { Log, type Sources } from "./results";

export interface ConfigurationInput {
  /** TOPDIR. It need not exist when `layers` is given. */
  buildDir: string;
  /** Stand in for BBLAYERS where there is no bblayers.conf, or its list needs Python that is off. */
  layers?: readonly string[];
  /** False to make the configuration up from `layers` alone. */
  hasLayersFile: boolean;
  /** A layer to be read after all others, which brings the bitbake.conf that they lack. */
  builtinBase?: string;
  dialect: Dialect;
  proposals: boolean;
  environment: Environment;
  /** The line of each variable of `environment` that a kas file gives. */
  environmentPlaces?: Readonly<Record<string, Place>>;
  /** Set before any file is read, as by the environment, so that they beat `?=`. */
  presets?: Readonly<Record<string, string>>;
  /** Set so that no assignment in any file can change them: for trying another MACHINE or DISTRO. */
  forced?: Readonly<Record<string, string>>;
  /** Files, found along BBPATH, to be read where local.conf ends. */
  extraConfiguration?: readonly string[];
}

export interface Configuration {
  /** "" or a word of BBMULTICONFIG. */
  multiconfig: string;
  store: Datastore;
  scope: Scope;
  log: Log;
  handlers: readonly Handler[];
  deferred: readonly DeferredInherit[];
  /** The layers' folders, as BBLAYERS spells them. */
  layers: string[];
  collections: Collection[];
  /** Our minimal base stands in for the core layer. */
  builtin: boolean;
  /** The variables and functions whose text was read while it was evaluated. */
  readNames: ReadonlySet<string>;
}

/** The default configuration, followed by one for each multiconfig. */
export function evaluateConfigurations(
  input: ConfigurationInput,
  sources: Sources,
  newScope: () => Scope,
): Configuration[] {
  const [main, evaluator] = evaluateOne(input, sources, newScope(), "");
  const all = [
    main,
    ...main.store.words("BBMULTICONFIG").map((name) => evaluateOne(input, sources, newScope(), name)[0]),
  ];
  if (all.length > 1) {
    // The handlers run in the main scope, so they get the other datastores as copies that belong to it.
    const stores = all.map(({ multiconfig, store }): [string, Datastore] => [
      multiconfig,
      multiconfig ? store.copy(main.store.context) : store,
    ]);
    fire(evaluator, main.handlers, { name: "MultiConfigParsed", parameters: stores });
  }
  for (const { store, scope } of all) {
    if (input.dialect.cacheDirectory) {
      keep(store, "__base_depends", store.list("__depends"));
      keep(store, "__depends", []);
    }
    store.context.readNames = scope.parser = undefined;
    store.context.origin = { step: "reading", place: undefined };
  }
  return all;
}

/** The words of BBLAYERS as far as they can be had without Python; the others keep their `${`. */
export function listLayers(buildDir: string, environment: Environment, sources: Sources): string[] {
  const scope = scopeWithoutPython("");
  const store = new Datastore(new StoreContext(dialectOf(DEFAULT_VERSION), false, scope));
  importEnvironment(store, scope, environment);
  define(store, "TOPDIR", buildDir);
  new Evaluator(store, scope, sources, new Log(), [], "global").read(`${buildDir}/conf/bblayers.conf`, "configuration");
  const text = store.text("BBLAYERS");
  return splitPaths(text, [buildDir]).map((layer) => layer.replace(/^~(?=\/)/, environment.HOME ?? "~"));
}

function evaluateOne(
  input: ConfigurationInput,
  sources: Sources,
  scope: Scope,
  multiconfig: string,
): [Configuration, Evaluator] {
  const { dialect, buildDir } = input;
  const readNames = new Set<string>();
  const outer = new Datastore(new StoreContext(dialect, input.proposals, scope));
  outer.context.readNames = readNames;
  importEnvironment(outer, scope, input.environment, input.environmentPlaces);
  for (const [name, value] of Object.entries({ ...input.presets, ...input.forced })) define(outer, name, value);
  outer.context.origin = { step: "configuration", place: undefined };
  define(outer, "BB_CURRENT_MC", multiconfig || dialect.defaultMulticonfig);
  define(outer, "TOPDIR", buildDir);

  const log = new Log();
  const deferred: DeferredInherit[] = [];
  if (input.hasLayersFile)
    new Evaluator(outer, scope, sources, log, deferred, "global").read(
      `${buildDir}/conf/bblayers.conf`,
      "configuration",
    );
  else define(outer, "BBPATH", "${TOPDIR}");
  if (!input.hasLayersFile || (input.layers && outer.read("BBLAYERS").unknown)) {
    setVar(outer, "BBLAYERS", input.layers?.join(" ") ?? "");
  }
  if (dialect.cacheDirectory && !outer.text("BB_CACHEDIR")) setVar(outer, "BB_CACHEDIR", "${TOPDIR}/cache");

  // A layer of its own: LAYERDIR is pinned only in what the layers set, not in what bblayers.conf did.
  const store = outer.copy();
  const evaluator = new Evaluator(store, scope, sources, log, deferred, "global");
  evaluator.forced = new Set(Object.keys(input.forced ?? {}));
  evaluator.afterLocalConf = input.extraConfiguration ?? [];
  const layers = readLayers(evaluator, input);
  evaluator.attempt("configuration", undefined, () =>
    evaluator.includeFile("conf/bitbake.conf", true, "configuration"),
  );
  for (const name of ["base", ...store.words("INHERIT")]) {
    evaluator.attempt("configuration", placeOfWord(store, "INHERIT", name), () =>
      evaluator.inherit(store, name, false),
    );
  }
  const handlers = registerHandlers(evaluator, []);
  setVar(store, "BBINCLUDED", includedFiles(store));
  fire(evaluator, handlers, { name: "ConfigParsed", parameters: [] });
  checkRenamedAtEnd(evaluator);
  const collections = readCollections(store);
  const builtin = input.builtinBase !== undefined;
  return [{ multiconfig, store, scope, log, handlers, deferred, layers, collections, builtin, readNames }, evaluator];
}

function readLayers(
  evaluator: Evaluator,
  { dialect, environment, layers: given, builtinBase }: ConfigurationInput,
): string[] {
  const { store, sources } = evaluator;
  const layers: string[] = [];
  const series = new Map<string, HiddenValue>();
  const listed = splitPaths(store.text("BBLAYERS"), [store.text("TOPDIR"), ...(given ?? [])]);
  for (const word of builtinBase === undefined ? listed : [...listed, builtinBase]) {
    const layer = word.replace(/^~(?=\/)/, environment.HOME ?? "~").replace(/\/+$/, "");
    const folder = layer.startsWith("/") ? layer : `${store.text("TOPDIR")}/${layer}`;
    evaluator.attempt("configuration", placeOfWord(store, "BBLAYERS", word), () => {
      if (!sources.kind(`${folder}/conf/layer.conf`)) {
        return evaluator.report("missing-layer", `There is no layer at ${layer}: it has no conf/layer.conf.`);
      }
      layers.push(folder);
      setVar(store, "LAYERDIR", layer);
      setVar(store, "LAYERDIR_RE", layer.replace(/[()[\]{}?*+\-|^$\\.&~#\s]/g, "\\$&"));
      evaluator.read(`${folder}/conf/layer.conf`, "configuration");
      for (const name of ["LAYERDIR", "LAYERDIR_RE"]) pinReference(store, name);
      if (dialect.sortedLayerSeries) hideLayerSeries(store, series);
    });
  }
  for (const name of ["LAYERDIR_RE", "LAYERDIR"]) deleteVar(store, name, "delVar");
  if (dialect.sortedLayerSeries && !series.has("LAYERSERIES_CORENAMES")) setVar(store, "LAYERSERIES_CORENAMES", "");
  for (const [name, { words, assigned }] of series) {
    keep(store, name, assigned);
    setVar(store, name, [...new Set(words)].sort().join(" "), true);
  }

  const collections = store.words("BBFILE_COLLECTIONS");
  for (const entry of store.words("BBFILES_DYNAMIC")) {
    const [, negated, collection = "", pattern] = /^(!?)([^:]*):(.*)$/.exec(entry) ?? [];
    evaluator.attempt("configuration", placeOfWord(store, "BBFILES_DYNAMIC", entry), () => {
      if (pattern === undefined) evaluator.report("metadata-error", `${entry} must have the form collection:pattern.`);
      else if (collections.includes(collection) === !negated) extendVar(store, "BBFILES", "append", ` ${pattern}`);
    });
  }
  return layers;
}

interface HiddenValue {
  words: string[];
  assigned: Value;
}

/**
 * BitBake hides these from the layers that follow, so that none can claim another's compatibility as its own. That
 * stays out of their history, since the lines do take effect.
 */
function hideLayerSeries(store: Datastore, hidden: Map<string, HiddenValue>): void {
  const names = store.words("BBFILE_COLLECTIONS").map((collection) => `LAYERSERIES_COMPAT_${collection}`);
  if (!hidden.has("LAYERSERIES_CORENAMES")) names.push("LAYERSERIES_CORENAMES");
  for (const name of names.filter((candidate) => store.text(candidate))) {
    hidden.set(name, { words: store.words(name), assigned: store.getAssigned(name) });
    if (store.table.get(name)?.edits.length) deleteVar(store, name, "delVar");
    else keep(store, name, null);
  }
}

/** The line that put a word into a list. */
export function placeOfWord(store: Datastore, name: string, word: string): Place | undefined {
  const holds = (text: string): boolean => wordsOf(store.attempt(() => store.expand(text)).value).includes(word);
  return store.compose(name).pieces.find(({ text }) => holds(text))?.operation.origin.place;
}
