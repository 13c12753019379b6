/** What the user can set. The editor's settings and the command's flags both end up here. */
import { toHostPath } from "../host/paths";
import type { SourceFile } from "../syntax/reader";
import type { Span } from "../syntax/statements";
import type { EarlierFiles } from "./signatures/earlier-disk";

export interface Settings {
  /** Canonical or absolute; without it the build is searched for. */
  buildDir?: string;
  /** Absolute. They give the configuration, and `buildDir` then only says where kas would put it. */
  kasFiles?: string[];
  proposals: "auto" | "on" | "off";
  /** Why no Python of the workspace may run; absent when it may. */
  pythonOff?: string;
  /** Folders as a container names them, and where they are here. */
  pathMappings: Record<string, string>;
  /** Tried in place of the build's own, without changing a file. */
  machine?: string;
  distro?: string;
  environment: Record<string, string>;
  /** How the files differed at a git revision. With it, the workspace is the one of that time. */
  earlier?: EarlierFiles;
  /** The whole `bitbakeLens` section, unchecked, for features that read their own settings. */
  section: Record<string, unknown>;
}

export function defaultSettings(): Settings {
  const environment = Object.entries(process.env).filter((entry): entry is [string, string] => entry[1] !== undefined);
  return { proposals: "auto", pathMappings: {}, environment: Object.fromEntries(environment), section: {} };
}

/** A mistake of the user's, whose message says what to do. It is shown without a stack trace. */
export class UsageError extends Error {}

/** One that lies at a place in a file, so that nothing can be evaluated until that is mended. */
export class SetupError extends UsageError {
  constructor(
    readonly source: SourceFile,
    readonly span: Span,
    readonly reason: string,
  ) {
    super(`${toHostPath(source.path)}:${source.lines.position(span.start).line}: ${reason}`);
  }
}

/** What the user has chosen to look at. All paths are canonical. */
export interface Choices {
  /** By an include, class or bbappend: the recipe to evaluate it through. */
  recipes: Record<string, string>;
  /** By recipe: its word of BBCLASSEXTEND. */
  variants: Record<string, string>;
  multiconfig?: string;
}
