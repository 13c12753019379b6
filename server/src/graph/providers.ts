/** Chooses among the variants that offer a name, by the configuration's preferences, priorities and versions. */
import type { Datastore } from "../datastore/datastore";
import { withExpandedKeys } from "../evaluate/configuration-values";
import { pythonPattern } from "../evaluate/layers";
import { append, type Catalogue, type Namespace } from "./catalogue";
import { virtualPath, type Offer } from "./summary";
import { compareText, compareVersions, isWanted } from "./versions";

export interface Choice<Entry> {
  /** One version of each recipe, the best first. BitBake takes the first whose own dependencies can be built. */
  ranked: Entry[];
  /** The variables that decided, such as `PREFERRED_VERSION_zlib`. */
  decidedBy: string[];
  /** Why nothing is ranked, although something offers the name. */
  refusal?: string;
}

export class Providers<Entry extends Offer = Offer> {
  private readonly assumed: string[];
  private expandedStore: Datastore | undefined;

  constructor(
    readonly catalogue: Catalogue<Entry>,
    readonly configuration: Datastore,
  ) {
    this.assumed = configuration.words("ASSUME_PROVIDED");
  }

  /** Whether the host is trusted to have it. */
  isAssumed(name: string): boolean {
    return this.assumed.some((entry) =>
      /^\^|\$$/.test(entry) ? pythonPattern(`^(?:${entry})`)?.test(name) : entry === name,
    );
  }

  /** Whether a build that needs the name finds something for it. */
  offers(namespace: Namespace, name: string): boolean {
    return this.catalogue.offering(namespace, name).length > 0 || this.isAssumed(name);
  }

  /** The same, or it would in another configuration. */
  knows(namespace: Namespace, name: string): boolean {
    return this.offers(namespace, name) || this.catalogue.offering(namespace, name, true).length > 0;
  }

  /** The same preferences over other recipes, without the cost of expanding the configuration's keys again. */
  among(catalogue: Catalogue<Entry>): Providers<Entry> {
    const other = new Providers(catalogue, this.configuration);
    other.expandedStore = this.expandedStore;
    return other;
  }

  choose(namespace: Namespace, name: string): Choice<Entry> {
    const recipes = new Map<string, Entry[]>();
    for (const entry of this.catalogue.offering(namespace, name)) append(recipes, entry.name, entry);
    const pins = new Map<Entry, string>();
    const best: Entry[] = [];
    for (const [recipe, versions] of [...recipes].sort(([a], [b]) => compareText(a, b))) {
      const [variable = "", wanted] = this.wantedVersion(recipe) ?? [];
      const pinned = wanted ? versions.sort(byPin).find(({ version }) => isWanted(version, wanted)) : undefined;
      if (pinned) pins.set(pinned, variable);
      else if (variable.startsWith("REQUIRED"))
        return { ranked: [], decidedBy: [variable], refusal: `${variable} is ${wanted}, which no recipe has` };
      best.push(pinned ?? (versions.sort(byLatest)[0] as Entry));
    }
    const score = (entry: Entry): number => (entry.name === name ? 2 : Number(pins.has(entry)));
    best.sort((a, b) => score(b) - score(a));

    const preferred = best.length > 1 ? this.preferred(namespace, name, best) : new Map<Entry, string>();
    const decidedBy = [...preferred.values()];
    if (preferred.size > 1) return { ranked: [], decidedBy, refusal: `${decidedBy.join(" and ")} disagree` };
    const ranked = [...new Set([...preferred.keys(), ...best])];
    return { ranked, decidedBy: [...decidedBy, ...ranked.slice(0, 1).flatMap((entry) => pins.get(entry) ?? [])] };
  }

  /** The candidates that a variable asks for, each with that variable. */
  private preferred(namespace: Namespace, name: string, candidates: Entry[]): Map<Entry, string> {
    const named = (variable: string, value = this.setting(variable)): [Entry, string][] =>
      candidates.filter((entry) => entry.name === value).map((entry) => [entry, variable]);
    if (namespace === "build") {
      const variable = `PREFERRED_PROVIDER_${name}`;
      if (this.setting(variable)) return new Map(named(variable));
      const pair = this.configuration.words("PREFERRED_PROVIDERS").findLast((word) => word.startsWith(`${name}:`));
      return new Map(named("PREFERRED_PROVIDERS", pair?.slice(name.length + 1) ?? ""));
    }
    const found = new Map(named(`PREFERRED_RPROVIDER_${name}`));
    if (found.size > 0) return found;
    // A package follows the preference for anything that one of its recipes provides at build time.
    for (const candidate of candidates) {
      const versions = this.catalogue
        .offering("build", candidate.name)
        .filter((other) => other.name === candidate.name);
      const [entry, variable = ""] =
        versions
          .flatMap(({ provides }) => provides.flatMap((provided) => named(`PREFERRED_PROVIDER_${provided}`)))
          .find(([asked]) => !found.has(asked)) ?? [];
      if (entry) found.set(entry, variable);
    }
    return found;
  }

  private wantedVersion(recipe: string): [variable: string, version: string] | undefined {
    const required = this.configuration.context.dialect.requiredVersion ? ["REQUIRED_VERSION"] : [];
    return [...required, "PREFERRED_VERSION"]
      .flatMap((stem) => [`${stem}:pn-${recipe}`, `${stem}_${recipe}`, stem])
      .map((variable): [string, string] => [variable, this.setting(variable)])
      .find(([, version]) => version !== "");
  }

  /** Keys such as `PREFERRED_PROVIDER_virtual/${TARGET_PREFIX}gcc` are not yet expanded in a configuration. */
  setting(variable: string): string {
    return (this.expandedStore ??= withExpandedKeys(this.configuration)).text(variable);
  }
}

/** Among several matches of a wanted version, BitBake takes the first file, and the lowest preference first. */
function byPin(a: Offer, b: Offer): number {
  return b.priority - a.priority || a.preference - b.preference || compareText(virtualPath(a), virtualPath(b));
}

function byLatest(a: Offer, b: Offer): number {
  return b.priority - a.priority || b.preference - a.preference || compareVersions(b.version, a.version) || byPin(a, b);
}
