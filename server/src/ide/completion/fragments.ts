/** Completes the names of configuration fragments. */
import { contentsOf, fragmentsFor } from "../../analysis/fragments";
import type { EvaluatedFile } from "../../workspace/evaluation";
import type { Site } from "./site";
import type { Suggestion } from "./suggestion";

export function fragments(evaluated: EvaluatedFile, site: Site & { kind: "word" }): Suggestion[] {
  if (site.flag !== undefined) return [];
  return fragmentsFor(evaluated, site.name).map(({ name: label, file, sets }) => {
    if (sets || file === undefined) return { label, kind: "value", detail: `sets ${sets?.variable ?? ""}` };
    const [detail, documentation] = contentsOf(evaluated, evaluated.workspace.source(file)).texts;
    return { label, kind: "file", detail, documentation, rank: 0 };
  });
}
