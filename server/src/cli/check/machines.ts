/** `check --all-machines`: the machines of the checked layers, and their findings as one list. */
import fs from "node:fs";
import { posix } from "node:path";
import { byPlace } from "../../diagnostics/findings";
import type { Finding } from "../../diagnostics/rule";
import { ancestors, toHostPath } from "../../host/paths";
import { UsageError } from "../../workspace/settings";
import type { Targets } from "./targets";

export interface MachineFinding extends Finding {
  /** Those that it holds for, where several were checked. */
  machines?: string[];
}

export async function forEachMachine(
  targets: Targets,
  check: (machine: string) => Promise<Finding[]>,
): Promise<MachineFinding[]> {
  const merged = new Map<string, MachineFinding & { machines: string[] }>();
  for (const machine of machinesOf(targets)) {
    for (const finding of await check(machine)) {
      // An error on one machine and a note on another are two findings, so that neither names the other's machines.
      const key = JSON.stringify([finding.file, finding.range, finding.code, finding.cause, finding.severity]);
      const known = merged.get(key) ?? { ...finding, machines: [] };
      const agreed = known.fixes.filter(({ title }) => finding.fixes.some((fix) => fix.title === title));
      const recipes = [...new Set([...known.recipes, ...finding.recipes])];
      merged.set(key, { ...known, fixes: agreed, recipes, machines: [...known.machines, machine] });
    }
  }
  return [...merged.values()].sort(byPlace);
}

function machinesOf({ files }: Targets): string[] {
  const folders = new Set(files.map((file) => posix.dirname(file)));
  const isLayer = (folder: string): boolean => fs.existsSync(toHostPath(`${folder}/conf/layer.conf`));
  const layers = new Set([...folders].flatMap((folder) => ancestors(folder).find(isLayer) ?? []));
  const names = [...layers]
    .map((layer) => toHostPath(`${layer}/conf/machine`))
    .flatMap((folder) => (fs.existsSync(folder) ? fs.readdirSync(folder) : []))
    .flatMap((name) => /^([^.].*)\.conf$/.exec(name)?.[1] ?? []);
  if (names.length === 0)
    throw new UsageError("The checked layers have no conf/machine/*.conf. Add the layer that has, or use --machine.");
  return [...new Set(names)].sort();
}
