/** Completion. */
import { rangeOf, type Cursor, type Range } from "../../analysis/locations";
import { evaluateFile, type EvaluatedFile } from "../../workspace/evaluation";
import type { Workspace } from "../../workspace/workspace";
import { dependencySuggestions } from "./dependencies";
import { classes, includePaths, localPaths } from "./files";
import { fragments } from "./fragments";
import { flags, functions, keywords, overrides, packages, tasks, variables, words } from "./names";
import { newRecipe } from "./new-recipe";
import { siteAt, type Site } from "./site";
import type { Suggestion } from "./suggestion";
import { urlParameters } from "./urls";
import { features, licences } from "./values";

export interface Completions {
  /** What a suggestion replaces. */
  range: Range;
  suggestions: Suggestion[];
}

/** The editor narrows the list as the user types, so providers need not look at `typed`. */
export function completion(workspace: Workspace, { file, position }: Cursor): Completions | undefined {
  const evaluated = evaluateFile(workspace, file);
  const offset = evaluated.source.lines.offset(position);
  const site = siteAt(evaluated.source, offset, evaluated.store);
  if (!site) return undefined;
  const byLabel = new Map<string, Suggestion>();
  for (const provider of PROVIDERS[site.kind] as Provider<Site["kind"]>[]) {
    for (const found of provider(evaluated, site)) if (!byLabel.has(found.label)) byLabel.set(found.label, found);
  }
  // A path is completed one folder at a time.
  const kept = site.kind === "include" || site.kind === "file" ? site.typed.lastIndexOf("/") + 1 : 0;
  const range = rangeOf(evaluated.source, { start: offset - site.typed.length + kept, end: offset });
  return { range, suggestions: [...byLabel.values()] };
}

export type Provider<Kind extends Site["kind"]> = (
  evaluated: EvaluatedFile,
  site: Site & { kind: Kind },
) => Suggestion[];

/** All of a kind's providers are asked. Of two equal labels, the earlier stays. */
const PROVIDERS: { [Kind in Site["kind"]]: Provider<Kind>[] } = {
  statement: [newRecipe, keywords, variables, functions],
  variable: [variables],
  function: [functions],
  task: [tasks],
  override: [packages, overrides],
  flag: [flags],
  class: [(evaluated, { scopes }) => classes(evaluated, scopes)],
  include: [includePaths],
  file: [localPaths],
  word: [fragments, dependencySuggestions, licences, features, words],
  parameter: [urlParameters],
};
