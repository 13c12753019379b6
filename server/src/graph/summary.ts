/** What the dependency graph needs to know of a variant, as plain data that outlives its datastore. */
import type { Datastore } from "../datastore/datastore";
import { isTruthy, wordsOf, type Value } from "../datastore/model";
import { layerOf } from "../evaluate/layers";
import type { Variant } from "../evaluate/recipe";
import type { Version } from "./versions";

/** The half that decides who provides what. */
export interface Offer {
  /** As BBFILES spells it. */
  path: string;
  variant: string;
  multiconfig: string;
  name: string;
  version: Version;
  /** The priority of its layer. */
  priority: number;
  /** DEFAULT_PREFERENCE. */
  preference: number;
  /** Starts with `name`. */
  provides: string[];
  packages: string[];
  runtimeProvides: string[];
  dynamicPackages: string[];
  description: string;
  taskNames: string[];
  /** The distro features without which it skips itself. */
  features: string[];
  skipped: string | undefined;
  /** Why this may differ from what BitBake would find. */
  doubt: string | undefined;
}

export interface Summary extends Offer {
  depends: string[];
  /** RDEPENDS and RRECOMMENDS of all packages: both must be built. */
  runtimeDepends: string[];
  /** The same by package, with RPROVIDES. "" has what stands without a package. Empty lists are left out. */
  relations: Relation[];
  tasks: Task[];
  inWorld: boolean;
  /** The body of `calculate_extra_depends`, or "". */
  extraDepends: string;
}

export type Relation = [variable: "RDEPENDS" | "RRECOMMENDS" | "RPROVIDES", owner: string, names: string[]];

export const TASK_FLAGS = [
  "depends",
  "rdepends",
  "mcdepends",
  "deptask",
  "rdeptask",
  "recrdeptask",
  "recideptask",
] as const;

/** A flag that is set but empty is present: an empty `recrdeptask` or `mcdepends` still has effects. */
export type Task = { name: string; after: string[] } & Partial<Record<(typeof TASK_FLAGS)[number], string[]>>;

const HARMLESS = new Set(["metadata-warning", "python-output", "bad-priority"]);

const summaries = new WeakMap<Variant, Summary>();

export function summarise(variant: Variant): Summary {
  const summary = summaries.get(variant) ?? summaryOf(variant);
  summaries.set(variant, summary);
  return summary;
}

function summaryOf(variant: Variant): Summary {
  const { store } = variant;
  const reader = new Reader(store);
  const offer = offerOf(variant);
  if (variant.skip)
    return { ...offer, depends: [], runtimeDepends: [], relations: [], tasks: [], inWorld: false, extraDepends: "" };
  const tasks = offer.taskNames.map((name) => {
    const task: Task = { name, after: store.list(name, "deps").map((other) => expanded(store, other)) };
    const flags = store.flagNames(name);
    for (const flag of TASK_FLAGS) if (flags.includes(flag)) task[flag] = wordsOf(reader.read(name, flag));
    return task;
  });
  const relations = (["RDEPENDS", "RRECOMMENDS", "RPROVIDES"] as const)
    .flatMap((variable) =>
      ["", ...offer.packages].map((owner): Relation => [variable, owner, reader.names([relationKey(variable, owner)])]),
    )
    .filter(([, , names]) => names.length > 0);
  return {
    ...offer,
    relations,
    tasks,
    depends: reader.names(["DEPENDS"]),
    runtimeDepends: [...new Set(relations.flatMap(([variable, , names]) => (variable === "RPROVIDES" ? [] : names)))],
    inWorld: !/^(?:y|yes|1|true)$/i.test(store.text("EXCLUDE_FROM_WORLD")),
    extraDepends: store.text("calculate_extra_depends"),
    doubt: offer.doubt ?? reader.doubt,
  };
}

export function offerOf({ store, recipe, name: variant, skip, problems }: Variant): Offer {
  const reader = new Reader(store);
  const { collections, multiconfig } = recipe.configuration;
  const name = wordsOf(reader.read("PN"))[0] ?? /([^/_]*?)(?:_[^/]*)?\.bb$/.exec(recipe.path)?.[1] ?? "";
  const listed = wordsOf(reader.read("PACKAGES"));
  const packages = listed.length > 0 ? [...new Set(listed)] : [name];
  return {
    path: recipe.path,
    variant,
    multiconfig,
    name,
    version: [store.text("PE"), store.text("PV"), store.text("PR")],
    priority: layerOf(collections, recipe.path)?.priority ?? 0,
    preference: Number.parseInt(store.text("DEFAULT_PREFERENCE"), 10) || 0,
    provides: [...new Set([name, ...reader.names(["PROVIDES"])])],
    packages,
    runtimeProvides: reader.names(perPackage("RPROVIDES", packages)),
    dynamicPackages: wordsOf(reader.read("PACKAGES_DYNAMIC")),
    description: store.text("SUMMARY"),
    taskNames: taskNames(store),
    features: requiredFeatures(store),
    skipped: skip?.reason,
    doubt: problems.find(({ code }) => !HARMLESS.has(code))?.message.split("\n")[0] ?? reader.doubt,
  };
}

export function withoutTasks(summary: Summary): Offer {
  const { depends, runtimeDepends, relations, tasks, inWorld, extraDepends, ...offer } = summary;
  return offer;
}

/** How BitBake names a variant's file. It breaks ties between providers by this text. */
export function virtualPath({ path, variant, multiconfig }: Offer): string {
  return `${multiconfig && `mc:${multiconfig}:`}${variant && `virtual:${variant}:`}${path}`;
}

/** The names in a list such as `a (>= 1.0) b`. */
export function dependencyNames(value: Value): string[] {
  let bracketed = false;
  return wordsOf(value).filter((word) => {
    const inside = bracketed || word.startsWith("(");
    bracketed = inside && !word.endsWith(")");
    return !inside;
  });
}

export function requiredFeatures(store: Datastore): string[] {
  const checks = store.inherits("features_check") || store.inherits("distro_features_check");
  return checks ? store.words("REQUIRED_DISTRO_FEATURES") : [];
}

/** In the order in which they were added. */
export function taskNames(store: Datastore): string[] {
  return [...new Set(store.list("__BBTASKS").map((name) => expanded(store, name)))];
}

export function expanded(store: Datastore, name: string): string {
  const value = name.includes("${") ? store.attempt(() => store.expand(name)).value : name;
  return typeof value === "string" ? value : name;
}

export function relationKey(variable: string, owner: string): string {
  return owner === "" ? variable : `${variable}:${owner}`;
}

function perPackage(variable: string, packages: readonly string[]): string[] {
  return ["", ...packages].map((owner) => relationKey(variable, owner));
}

/** Reads values, and notes the first that is not known. */
class Reader {
  doubt: string | undefined;

  constructor(private readonly store: Datastore) {}

  read(key: string, flag?: string): Value {
    const { value, unknown, error } = this.store.read(key, flag);
    const reason = unknown?.reason ?? error?.message.split("\n")[0];
    if (reason !== undefined) this.doubt ??= `${key}${flag ? `[${flag}]` : ""} is not known: ${reason}`;
    return isTruthy(value) ? value : "";
  }

  names(keys: readonly string[]): string[] {
    return [...new Set(keys.flatMap((key) => dependencyNames(this.read(key))))];
  }
}
