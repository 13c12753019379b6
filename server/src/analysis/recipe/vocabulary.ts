/** The names that the user's checkout takes for image features, licences and the parameters of URLs. */
import type { Datastore } from "../../datastore/datastore";
import type { Configuration } from "../../evaluate/configuration";
import type { Workspace } from "../../workspace/workspace";
import { textOf } from "../texts";

const READ = /(?:parm|param)\w*(?:\.get\(|\[)\s*['"](\w+)['"]|['"](\w+)['"]\s+(?:not\s+)?in\s+[\w.]*(?:parm|param)/g;
const parameters = new WeakMap<Configuration, Set<string>>();

/** `store` is an image's. */
export function imageFeatures(store: Datastore): string[] {
  const packaged = store.keys().flatMap((key) => /^FEATURE_PACKAGES_(.+)/.exec(key)?.[1] ?? []);
  return [...store.words("IMAGE_FEATURES", "validitems"), ...store.flagNames("COMPLEMENTARY_GLOB"), ...packaged].sort();
}

/** The core layer's comes first. */
export function licenceFolders(store: Datastore): string[] {
  return [store.text("COMMON_LICENSE_DIR"), ...store.words("LICENSE_PATH")];
}

/** Those that BitBake's fetchers and the core layer's patch step read. None where there is no BitBake. */
export function fetcherParameters(workspace: Workspace, configuration: Configuration): Set<string> {
  let names = parameters.get(configuration);
  if (names) return names;
  const { files } = workspace.tree;
  const { library } = workspace.layout;
  const folder = ["fetch2", "fetch"].map((name) => `${library}/bb/${name}`).find((path) => files.kind(path));
  const fetchers = folder === undefined ? [] : (files.list(folder) ?? []).map((name) => `${folder}/${name}`);
  const paths =
    fetchers.length > 0 ? [...fetchers, ...configuration.layers.map((layer) => `${layer}/lib/oe/patch.py`)] : [];
  names = parametersReadBy(paths.map((path) => (path.endsWith(".py") ? textOf(workspace, path) : "")).join("\n"));
  parameters.set(configuration, names);
  return names;
}

export function parametersReadBy(code: unknown): Set<string> {
  return new Set(typeof code === "string" ? [...code.matchAll(READ)].map((match) => match[1] ?? match[2] ?? "") : []);
}
