/** Completion. */
import type { Workspace } from "../../workspace/workspace";
import { classes, includePaths, localPaths } from "./files";
import { flags, functions, keywords, overrides, packages, tasks, variables, words } from "./names";
import { siteAt, type Site } from "./site";
import { dependencySuggestions } from "../hover/dependency";
import { rangeOf, type Cursor, type Range } from "../../analysis/locations";
import { sceneOf, type Scene } from "../../analysis/evaluation-facts";

export interface Suggestion {
  label: string;
  kind: "variable" | "function" | "keyword" | "override" | "package" | "class" | "file" | "folder" | "flag" | "value";
  /** A few words beside the label. Both texts are plain. */
  detail?: string;
  documentation?: string;
  /** Lower ones are listed first; 1 if absent. */
  rank?: number;
}

export interface Completions {
  /** What a suggestion replaces. */
  range: Range;
  suggestions: Suggestion[];
}

/** The editor narrows the list as the user types, so providers need not look at `typed`. */
export function completion(workspace: Workspace, { file, position }: Cursor): Completions | undefined {
  const scene = sceneOf(workspace, file);
  const offset = scene.source.lines.offset(position);
  const site = siteAt(scene.source, offset, scene.store);
  if (!site) return undefined;
  const byLabel = new Map<string, Suggestion>();
  for (const provider of PROVIDERS[site.kind] as Provider<Site["kind"]>[]) {
    for (const found of provider(scene, site)) if (!byLabel.has(found.label)) byLabel.set(found.label, found);
  }
  // A path is completed one folder at a time.
  const kept = site.kind === "include" || site.kind === "file" ? site.typed.lastIndexOf("/") + 1 : 0;
  const range = rangeOf(scene.source, { start: offset - site.typed.length + kept, end: offset });
  return { range, suggestions: [...byLabel.values()] };
}

export type Provider<Kind extends Site["kind"]> = (scene: Scene, site: Site & { kind: Kind }) => Suggestion[];

/** All of a kind's providers are asked. Of two equal labels, the earlier stays. */
const PROVIDERS: { [Kind in Site["kind"]]: Provider<Kind>[] } = {
  statement: [keywords, variables, functions],
  variable: [variables],
  function: [functions],
  task: [tasks],
  override: [packages, overrides],
  flag: [flags],
  class: [(scene, { scopes }) => classes(scene, scopes)],
  include: [includePaths],
  file: [localPaths],
  word: [dependencySuggestions, words],
};
