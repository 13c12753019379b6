/** The environment variables that BitBake lets through into the datastore. */
import { Datastore } from "../datastore/datastore";
import type { Dialect } from "../datastore/dialect";
import { wordsOf, type Place } from "../datastore/model";
import { define, setFlag } from "../datastore/writes";
import type { Scope } from "../python/scope";

export type Environment = Readonly<Record<string, string>>;

const EXPORTED = ["BB_TASKHASH", "HOME", "LOGNAME", "PATH", "PWD", "SHELL", "USER", "LC_ALL", "BBSERVER"];

export function passedThrough(environment: Environment, dialect: Dialect): string[] {
  const { all, more } = dialect.passthroughNames;
  if ("BB_PRESERVE_ENV" in environment) return Object.keys(environment);
  const base = all in environment ? [all, ...wordsOf(environment[all])] : ["BBPATH", ...exportedNames(dialect)];
  return [...new Set([...base, more, ...wordsOf(environment[more])])].filter((name) => name in environment);
}

/** `places` has the line of each variable that a file, and not the caller, put there. */
export function importEnvironment(
  store: Datastore,
  scope: Scope,
  environment: Environment,
  places: Readonly<Record<string, Place>> = {},
): void {
  const { origin } = store.context;
  const original = new Datastore(store.context);
  for (const [name, value] of Object.entries(environment)) define(original, name, value);
  for (const name of passedThrough(environment, store.context.dialect)) {
    store.context.origin = { ...origin, place: places[name] };
    define(store, name, environment[name] ?? "");
    if (exportedNames(store.context.dialect).includes(name)) setFlag(store, name, "export", true, "export");
  }
  store.context.origin = origin;
  define(store, "BB_ORIGENV", scope.wrap(original));
}

function exportedNames({ passesTerminal }: Dialect): string[] {
  return passesTerminal ? [...EXPORTED, "TERM"] : EXPORTED;
}
