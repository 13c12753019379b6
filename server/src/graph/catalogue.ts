/** Looks up the variants that offer a name, without choosing between them. */
import { pythonPattern } from "../evaluate/layers";
import { BoundedMap } from "../host/bounded-map";
import { isSlipOf } from "./missing";
import type { Offer } from "./summary";

/** DEPENDS names recipes, and RDEPENDS packages. */
export type Namespace = "build" | "runtime";

const patterns = new BoundedMap<string, RegExp | null>(20_000);

export class Catalogue<Entry extends Offer = Offer> {
  private readonly byName = { build: new Map<string, Entry[]>(), runtime: new Map<string, Entry[]>() };
  private readonly dynamic: [RegExp, Entry][] = [];
  private readonly matched = new BoundedMap<string, Entry[]>(2000);
  private readonly alike = new BoundedMap<string, string[]>(2000);
  private readonly replaced: ReadonlySet<string>;

  /** `entries` take the place of those from the same files in `base`, which is not copied. */
  constructor(
    readonly entries: readonly Entry[],
    private readonly base?: Catalogue<Entry>,
  ) {
    this.replaced = new Set(base && entries.map(({ path }) => path));
    for (const entry of entries) {
      for (const name of entry.provides) append(this.byName.build, name, entry);
      for (const name of new Set([...entry.runtimeProvides, ...entry.packages]))
        append(this.byName.runtime, name, entry);
      for (const text of entry.dynamicPackages) {
        const pattern = dynamicPattern(text);
        if (pattern) this.dynamic.push([pattern, entry]);
      }
    }
  }

  /** PACKAGES_DYNAMIC counts only where no package has the name. */
  offering(namespace: Namespace, name: string, skipped = false): Entry[] {
    const wanted = (entry: Entry): boolean => (entry.skipped !== undefined) === skipped;
    const named = this.listing(namespace, name).filter(wanted);
    if (named.length > 0 || namespace === "build") return named;
    const matching = this.collect((catalogue) => catalogue.matching(name));
    return [...new Set(matching)].filter(wanted);
  }

  /** The variants with this PN, skipped or not. */
  named(name: string): Entry[] {
    return this.listing("build", name).filter((entry) => entry.name === name);
  }

  /** The variants that offer the name, skipped or not, and not by PACKAGES_DYNAMIC. */
  listing(namespace: Namespace, name: string): Entry[] {
    return this.collect(({ byName }) => byName[namespace].get(name) ?? []);
  }

  /** The names of recipes, or of packages, for which `name` may be a slip. The base keeps its answer across edits. */
  slipsFor(namespace: Namespace, name: string): string[] {
    const key = `${namespace} ${name}`;
    const search = (): string[] => [...this.byName[namespace].keys()].filter((other) => isSlipOf(name, other));
    const own = this.alike.get(key) ?? this.alike.set(key, search());
    return [...own, ...(this.base?.slipsFor(namespace, name) ?? [])].filter((other) =>
      this.listing(namespace, other).some((entry) =>
        namespace === "build" ? entry.name === other : entry.packages.includes(other),
      ),
    );
  }

  /** Every name that can be built. */
  names(namespace: Namespace): string[] {
    const all = new Set([...this.byName[namespace].keys(), ...(this.base?.byName[namespace].keys() ?? [])]);
    return [...all].filter((name) => this.listing(namespace, name).some(({ skipped }) => skipped === undefined));
  }

  private matching(name: string): Entry[] {
    const search = (): Entry[] => this.dynamic.filter(([pattern]) => pattern.test(name)).map(([, entry]) => entry);
    return this.matched.get(name) ?? this.matched.set(name, search());
  }

  private collect(find: (catalogue: Catalogue<Entry>) => Entry[]): Entry[] {
    return [...find(this), ...(this.base?.collect(find).filter(({ path }) => !this.replaced.has(path)) ?? [])];
  }
}

/** A plus is literal, for names such as gtk+. */
function dynamicPattern(text: string): RegExp | null {
  return patterns.get(text) ?? patterns.set(text, pythonPattern(`^(?:${text.replaceAll("+", "\\+")})`) ?? null);
}

export function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}
