/** What the user can set. The editor's settings and the command's flags both end up here. */

export interface Settings {
  /** Canonical or absolute; without it the build is searched for. */
  buildDir?: string;
  proposals: "auto" | "on" | "off";
  /** Why no Python of the workspace may run; absent when it may. */
  pythonOff?: string;
  /** Folders as a container names them, and where they are here. */
  pathMappings: Record<string, string>;
  /** Tried in place of the build's own, without changing a file. */
  machine?: string;
  distro?: string;
  environment: Record<string, string>;
  /** The whole `bitbakeLens` section, unchecked, for features that read their own settings. */
  section: Record<string, unknown>;
}

export function defaultSettings(): Settings {
  const environment = Object.entries(process.env).filter((entry): entry is [string, string] => entry[1] !== undefined);
  return { proposals: "auto", pathMappings: {}, environment: Object.fromEntries(environment), section: {} };
}

/** A mistake of the user's, whose message says what to do. It is shown without a stack trace. */
export class UsageError extends Error {}

/** What the user has chosen to look at. All paths are canonical. */
export interface Choices {
  /** By an include, class or bbappend: the recipe to evaluate it through. */
  recipes: Record<string, string>;
  /** By recipe: its word of BBCLASSEXTEND. */
  variants: Record<string, string>;
  multiconfig?: string;
}
