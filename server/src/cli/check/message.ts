/** Says for which recipes and machines a finding holds. */
import { posix } from "node:path";
import { listed } from "../../diagnostics/wording";
import type { MachineFinding } from "./machines";

export function fullMessage(finding: MachineFinding): string {
  const scope = scopeOf(finding);
  return scope.length > 0 ? `${finding.message} (${scope.join("; ")})` : finding.message;
}

export function scopeOf({ recipes, machines = [] }: MachineFinding): string[] {
  return [
    ...(recipes.length > 0 ? [`with ${listed(recipes.map((recipe) => posix.basename(recipe)).sort())}`] : []),
    ...(machines.length > 0 ? [`on ${listed(machines, 12)}`] : []),
  ];
}
