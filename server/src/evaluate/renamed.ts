/** Variables that BitBake refuses by name. It has a table of its own, and the metadata adds to that with flags. */
import type { Datastore } from "../datastore/datastore";
import type { Place } from "../datastore/model";
import type { Evaluator } from "./evaluator";

export function checkRenamed(evaluator: Evaluator, key: string, places: Place[] = []): void {
  const name = key.includes(":") ? key.slice(0, key.indexOf(":")) : key;
  const news = newsOf(evaluator.store, name);
  if (news === undefined) return;
  const span = ({ statement }: Place) =>
    statement && "key" in statement && statement.key?.text.startsWith(name)
      ? { start: statement.key.start, end: statement.key.start + name.length }
      : undefined;
  if (news.includes(" ")) evaluator.report("renamed-variable", `${name} ${news}.`, places, { span });
  else evaluator.report("renamed-variable", `${name} has been renamed to ${news}.`, places, { span, rewrite: news });
}

/** The layers and local.conf may be read before the metadata's table is, so BitBake looks once more at the end. */
export function checkRenamedAtEnd(evaluator: Evaluator): void {
  const { store, log } = evaluator;
  for (const name of store.flagNames("BB_RENAMED_VARIABLES")) {
    const overriding = store.table.get(name)?.overrides.map(({ key }) => key) ?? [];
    if (store.getAssigned(name) === null && overriding.length === 0 && !store.table.get(name)?.edits.length) continue;
    for (const { origin } of [name, ...overriding].flatMap((key) => store.history(key))) {
      const { place } = origin;
      const told = log.problems.some(
        ({ code, places }) => code === "renamed-variable" && places[0]?.statement === place?.statement,
      );
      if (place && !told) checkRenamed(evaluator, name, [place]);
    }
  }
}

/** The new name, or a sentence on why there is none. */
function newsOf(store: Datastore, name: string): string | undefined {
  const listed = store.table.get("BB_RENAMED_VARIABLES")?.flags?.get(name)?.value;
  return typeof listed === "string" ? listed : store.context.dialect.renamedVariables.get(name);
}
