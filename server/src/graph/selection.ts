/** Which variant is built for each name in one configuration: the best provider whose own needs can be met. */
import { append, type Namespace } from "./catalogue";
import { explainMissing } from "./missing";
import type { Providers } from "./providers";
import type { Summary } from "./summary";

/** Something for which BitBake would refuse to start the build. */
export class GraphError extends Error {}

/** Runs a variant's `calculate_extra_depends`, and gives its whole list of build dependencies. */
export type ExtraDepends = (summary: Summary, selection: Selection) => string[];

interface Need {
  namespace: Namespace;
  name: string;
  candidates: Summary[];
  neededBy: Summary[];
}

export class Selection {
  /** Each variant that was considered, with its build dependencies. */
  readonly considered = new Map<Summary, string[]>();
  private readonly needs = new Map<string, Need>();
  private readonly offered = new Map<Summary, Need[]>();
  /** By a variant that cannot be built: the need that it lacks. */
  private readonly failed = new Map<Summary, Need>();

  constructor(
    readonly providers: Providers<Summary>,
    private readonly extraDepends: ExtraDepends,
  ) {}

  /** Undefined for a name in ASSUME_PROVIDED. Throws `GraphError` for one that cannot be built. */
  provider(namespace: Namespace, name: string): Summary | undefined {
    const need = this.needs.get(`${namespace} ${name}`) ?? this.explore(namespace, name);
    const found = need?.candidates.find((candidate) => !this.failed.has(candidate));
    if (need && !found) throw new GraphError(this.explain(need));
    return found;
  }

  /** Whether a variant that was considered has all that it needs. */
  isBuildable(summary: Summary): boolean {
    return !this.failed.has(summary);
  }

  /** What the providers that were passed over lack. BitBake calls each an error, although it goes on without them. */
  complaints(): string[] {
    return [...this.needs.values()]
      .filter(({ candidates }) => candidates.length === 0)
      .map(({ namespace, name, neededBy }) => {
        const askers = [...new Set(neededBy.map((summary) => summary.name))].join(", ");
        return `${explainMissing(this.providers, namespace, name)}\nIt is needed by ${askers}, which therefore cannot be built.`;
      });
  }

  /** The recipes of `bitbake world`: those that share no name with another. */
  world(task?: string): string[] {
    const { catalogue } = this.providers;
    const alone = (recipe: string, name: string): boolean =>
      !name.startsWith("virtual/") && catalogue.offering("build", name).every((other) => other.name === recipe);
    const members = catalogue.entries.filter(
      ({ name, inWorld, tasks }) =>
        inWorld &&
        (task === undefined || tasks.some((other) => other.name === task)) &&
        catalogue.offering("build", name).every(({ provides }) => provides.every((other) => alone(name, other))),
    );
    return [...new Set(members.map(({ name }) => name))];
  }

  /** Takes in all that a name may lead to, and then strikes out what lacks something. */
  private explore(rootNamespace: Namespace, rootName: string): Need | undefined {
    const waiting = new Set<Summary>();
    const touched = new Set<Need>();
    const meet = (namespace: Namespace, name: string): Need | undefined => {
      let need = this.needs.get(`${namespace} ${name}`);
      if (!need) {
        if (this.providers.isAssumed(name)) return undefined;
        need = { namespace, name, candidates: this.providers.choose(namespace, name).ranked, neededBy: [] };
        this.needs.set(`${namespace} ${name}`, need);
        for (const candidate of need.candidates) {
          append(this.offered, candidate, need);
          if (!this.considered.has(candidate)) waiting.add(candidate);
        }
      }
      touched.add(need);
      return need;
    };
    const root = meet(rootNamespace, rootName);
    for (const summary of waiting) {
      const depends = summary.extraDepends ? this.extraDepends(summary, this) : summary.depends;
      this.considered.set(summary, depends);
      const inFlag = (flag: "depends" | "rdepends"): string[] =>
        summary.tasks.flatMap((task) => task[flag] ?? []).map((entry) => entry.split(":")[0] ?? "");
      for (const name of new Set([...inFlag("depends"), ...depends])) meet("build", name)?.neededBy.push(summary);
      for (const name of new Set([...inFlag("rdepends"), ...summary.runtimeDepends]))
        meet("runtime", name)?.neededBy.push(summary);
    }
    this.strikeOut([...touched]);
    return root;
  }

  private strikeOut(suspects: Need[]): void {
    for (const need of suspects) {
      if (need.candidates.some((candidate) => !this.failed.has(candidate))) continue;
      for (const summary of need.neededBy.filter((other) => !this.failed.has(other))) {
        this.failed.set(summary, need);
        suspects.push(...(this.offered.get(summary) ?? []));
      }
    }
  }

  private explain(root: Need): string {
    const chain = [root];
    for (let need = root; need.candidates[0];) chain.push((need = this.failed.get(need.candidates[0]) as Need));
    const { namespace, name } = chain.at(-1) as Need;
    const path = chain.length > 1 ? `\nIt is needed through ${chain.map((need) => need.name).join(" -> ")}.` : "";
    return explainMissing(this.providers, namespace, name) + path;
  }
}
