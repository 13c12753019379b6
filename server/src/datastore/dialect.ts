/** What differs between releases of BitBake, as far as evaluation can tell. */

export type Dialect = ReturnType<typeof dialectOf>;

/** The release whose behaviour stands in when a workspace has no BitBake. */
export const DEFAULT_VERSION = "2.18.0";

export function dialectOf(version: string) {
  const [major = 0, minor = 0] = version.split(".").map(Number);
  // Development versions are odd, and already behave mostly like the release that follows them.
  const release = major * 1000 + minor + (minor % 2);
  const since = (wantedMajor: number, wantedMinor: number): boolean => release >= wantedMajor * 1000 + wantedMinor;
  return {
    version,
    /** What joins a name and its overrides. */
    separator: since(1, 52) ? ":" : "_",
    /** An `:append` whose override is inactive still turns an unset variable into "". */
    inactiveAppendSets: !since(1, 52),
    /** `delVar` forgets only the overrides that have a lower-case letter and no capital. */
    deleteNeedsLowerCase: !since(2, 4),
    /** One level of braces nests in `${@...}`, and a snippet with an unset `${NAME}` waits. */
    nestedBraces: since(2, 4),
    /** In `${@...}`, a bare name can also mean a function's text. */
    functionsAsNames: since(2, 6),
    /** Renaming a key that holds nothing leaves no trace. */
    renameSkipsMissing: since(2, 20),
    weakFlags: since(2, 12),
    filters: since(2, 16),
    classScopes: since(2, 2),
    addpylib: since(2, 4),
    inheritDefer: since(2, 8),
    includeAll: since(2, 12),
    fragments: since(2, 12),
    /** BB_DEFER_BBCLASSES and the event RecipePreDeferredInherits. */
    deferredClasses: since(2, 16),
    /** The class of a BBCLASSEXTEND variant is inherited after the recipe's own deferred classes. */
    deferredVariantClass: since(2, 16),
    requiredVersion: since(1, 50),
    postKeyExpansion: since(1, 48),
    virtualProviders: since(2, 12),
    /** `addtask` takes several tasks, and repeated `before` and `after`. */
    addtaskLists: since(2, 10),
    /** `before` and `after` get a missing `do_` too. */
    prefixedDependencies: since(2, 10),
    deltaskLists: since(1, 48),
    /** EXPORT_FUNCTIONS marks its stubs by a comment in their text, not by a flag. */
    markedExports: since(2, 8),
    exportedFlags: since(2, 0) ? ["dirs", "cleandirs", "fakeroot"] : ["dirs"],
    /** LAYERSERIES values are hidden while the layers are read, and come back sorted. */
    sortedLayerSeries: since(2, 4),
    cacheDirectory: since(2, 4),
    /** TMPDIR is expanded before each recipe is read. */
    frozenTmpdir: !since(2, 0),
    layerName: since(2, 6),
    /** Task signatures are stored in variables named BB_BASEHASH. */
    baseHashVariables: !since(2, 4),
    /** Where BB_SIGNATURE_HANDLER is not set. A real BitBake has "noop", which makes no signatures. */
    defaultSignatureHandler: "basichash",
    /** Signatures leave out the tests of ignored and excluded lists, and take an unset value for an empty one. */
    selectiveContains: since(2, 0),
    /** `[export] = "0"` exports nothing. */
    exportedWhenTrue: since(2, 4),
    /** Before this, any part of a word in BB_SIGNATURE_EXCLUDE_FLAGS excludes a flag. */
    excludedFlagWords: since(2, 18),
    atInFlags: since(2, 4),
    slashInFlags: since(2, 12),
    /** A function or `\` that is open at the end of a file is always an error. */
    noticesUnfinished: since(2, 8),
    /** `addtask` refuses a name that holds `append_` and the like. */
    checksTaskNames: since(1, 50),
    /** BitBake's own table, by old name. It is read from the checkout. */
    renamedVariables: new Map<string, string>() as ReadonlyMap<string, string>,
    /** BB_DANGLINGAPPENDS_WARNONLY has an effect. */
    toleratesDangling: !since(2, 12),
    warnsOfSpacing: since(2, 16),
    warnsOfCombination: since(2, 0),
    warnsOfTaskFlags: since(1, 52),
    defaultMulticonfig: since(2, 12) ? "" : "default",
    /** TERM is taken from the environment, and exported. */
    passesTerminal: !since(1, 48),
    passthroughNames: since(2, 0)
      ? { all: "BB_ENV_PASSTHROUGH", more: "BB_ENV_PASSTHROUGH_ADDITIONS" }
      : { all: "BB_ENV_WHITELIST", more: "BB_ENV_EXTRAWHITE" },
  };
}
