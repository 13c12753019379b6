/** A filter cannot be read, or fails. */
import type { Datastore } from "../../../datastore/datastore";
import { attachedFilters } from "../../../datastore/filters";
import type { Value } from "../../../datastore/model";
import type { SourceFile } from "../../../syntax/reader";
import type { Workspace } from "../../../workspace/workspace";
import { blameWithin } from "../../blame";
import type { Report, Rule } from "../../rule";
import { attachesFilter } from "./filter-lines";

export const badFilter: Rule = {
  code: "bad-filter",
  severity: "error",
  summary: "A `[filter]` flag or a `setVarFilter` expression is no valid chain, or one of its steps fails.",
  explanation: "A variable with a bad flag keeps its unfiltered value. Flags are checked only while proposals are on.",
  example: { wrong: 'DEPENDS[filter] = "import shutil"', right: 'DEPENDS[filter] = "sort"' },
  recipe: ({ workspace, variants, sources }) => variants.flatMap(({ store }) => [...check(workspace, store, sources)]),
  configuration: ({ workspace, configuration, sources = [] }) =>
    check(
      workspace,
      configuration.store,
      sources.filter(({ path }) => !path.endsWith(".bbclass")),
    ),
};

function* check(workspace: Workspace, store: Datastore, sources: SourceFile[]): Generator<Report> {
  const flagged = (store.context.proposals ? sources : [])
    .flatMap(({ statements }) => statements)
    .flatMap((line) => (line.kind === "assignment" && attachesFilter(line) ? line.key.text : []));
  const attached = [...store.filters].filter(([, { origin }]) =>
    sources.some(({ path }) => path === origin.place?.file),
  );
  for (const name of new Set([...flagged, ...attached.map(([key]) => key)])) {
    const input = store.attempt(() => store.unfiltered(name));
    let value: Value = input.unknown ? null : input.value;
    for (const { operation, problem, steps } of attachedFilters(store, name)) {
      let message = problem;
      for (const step of steps) {
        const text = value;
        const {
          value: output,
          error,
          unknown,
        } = store.attempt(() => (typeof text === "string" && text ? step.apply(text) : null));
        if (error && !unknown) message ??= `${step.label} fails: ${error.message}`;
        value = output;
      }
      const place = operation?.origin.place;
      const report =
        message !== undefined &&
        place &&
        blameWithin(workspace, sources, { message: `The filter on ${name} is bad. ${message}`, places: [place] });
      if (report) yield report;
    }
  }
}
