/** Says why nothing provides a name, and what may have been meant. */
import { distance } from "fastest-levenshtein";
import type { Namespace } from "./catalogue";
import type { Providers } from "./providers";

export function explainMissing(providers: Providers, namespace: Namespace, name: string): string {
  const { catalogue } = providers;
  const start = `Nothing provides ${namespace === "build" ? "" : "the package "}${name}`;
  if (catalogue.offering(namespace, name).length > 0)
    return `${start}: ${providers.choose(namespace, name).refusal ?? "no version can be chosen"}.`;
  const [skipped] = catalogue.offering(namespace, name, true);
  if (skipped) {
    return `${start}. The recipe ${skipped.name} would, but is skipped: ${skipped.skipped?.trim().replace(/\.$/, "")}.`;
  }
  const [other] = catalogue.offering(namespace === "build" ? "runtime" : "build", name);
  if (other && namespace === "build") return `${start} at build time. It is a package of the recipe ${other.name}.`;
  if (other) return `${start}. It is a build-time name of ${other.name}, which has no package of that name.`;
  return `${start}.${suggestion(name, catalogue.names(namespace))}`;
}

/** "" where nothing is near. */
export function suggestion(name: string, known: Iterable<string>): string {
  const near = nearest(name, known);
  return near === undefined ? "" : ` Did you mean ${near}?`;
}

export function nearest(name: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let limit = name.length < 5 ? 1 : 2;
  for (const candidate of known) {
    const steps = Math.abs(candidate.length - name.length) > limit ? Infinity : distance(name, candidate);
    if (steps <= limit) [best, limit] = [candidate, steps - 1];
  }
  return best;
}
