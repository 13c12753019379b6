/** The edges that `why` follows: from package to package, and from recipe to recipe. */
import type { Datastore } from "../../datastore/datastore";
import { append, type Namespace } from "../../graph/catalogue";
import { GraphError, type Selection } from "../../graph/selection";
import { relationKey, type Summary } from "../../graph/summary";
import type { TaskNode } from "../../graph/task-node";
import { Reached } from "./chains";

/** A package or, with `package` absent, a recipe as a whole. */
export interface Node {
  recipe: Summary;
  package?: string;
}

export interface Edge {
  from: Node;
  to: Node;
  /** The name as it is asked for. */
  name: string;
  key: string;
  flag?: string;
  /** What stands in the value, where that is more or other than the name. */
  word?: string;
}

/** A variable of the image that keeps an edge from being followed, and its word that does so. */
export type Bar = [variable: string, word: string];

export class Needs {
  private readonly nodes = new Map<Summary, Map<string | undefined, Node>>();
  private readonly barred: Record<"excluded" | "unwanted", string[]>;

  constructor(
    readonly selection: Selection,
    readonly target: Summary,
    /** The target's. */
    private readonly store: Datastore,
  ) {
    this.barred = { excluded: store.words("PACKAGE_EXCLUDE"), unwanted: store.words("BAD_RECOMMENDATIONS") };
  }

  /** An image has no packages, so it starts as a whole. */
  roots(): Node[] {
    const { target } = this;
    if (this.store.words("PACKAGES").length === 0) return [this.node(target)];
    return (target.packages.includes(target.name) ? [target.name] : target.packages).map((name) =>
      this.node(target, name),
    );
  }

  /** What is installed with the target or, with `all`, would be if the image barred nothing. */
  installed(all = false): Reached<Node, Edge> {
    const next = (node: Node): Edge[] => this.atRuntime(node).filter((edge) => all || !this.barOf(edge));
    const plain = new Reached(this.roots(), next);
    const suffixes = this.store.words("IMAGE_INSTALL_COMPLEMENTARY").filter((glob) => /^\*[\w-]+$/.test(glob));
    if (suffixes.length === 0) return plain;
    // The globs are applied once, to what is installed without them.
    const first = new Set(plain.nodes());
    const companions = (node: Node): Edge[] => (first.has(node) ? this.companions(node, suffixes) : []);
    return new Reached(this.roots(), (node) => [
      ...next(node),
      ...companions(node).filter((edge) => all || !this.barOf(edge)),
    ]);
  }

  /** The recipes that have a task in the graph. An edge that installs comes before one that only builds. */
  built(graph: readonly TaskNode[], installed: readonly Node[]): Reached<Node, Edge> {
    const tasks = new Map<Summary, TaskNode[]>();
    for (const node of graph) append(tasks, node.recipe, node);
    const wanted = new Set(installed);
    return new Reached([this.node(this.target)], (from) => {
      const { recipe } = from;
      const owners = [from, ...recipe.packages.map((name) => this.node(recipe, name))];
      const runtime = (isWanted: boolean): Edge[] =>
        owners.filter((owner) => wanted.has(owner) === isWanted).flatMap((owner) => this.atRuntime(owner));
      const depends = this.selection.considered.get(recipe) ?? recipe.depends;
      const inFlags = (tasks.get(recipe) ?? []).flatMap(({ task }) =>
        (["depends", "rdepends"] as const).flatMap((flag) =>
          (task[flag] ?? []).flatMap((word) =>
            this.edges(from, flag === "depends" ? "build" : "runtime", word.replace(/:.*/, ""), {
              key: task.name,
              flag,
              word,
            }),
          ),
        ),
      );
      return [
        ...runtime(true),
        ...depends.flatMap((name) => this.edges(from, "build", name, { key: "DEPENDS" })),
        ...inFlags,
        ...runtime(false),
      ]
        .filter(({ to }) => tasks.has(to.recipe))
        .map((edge) => ({ ...edge, from, to: this.node(edge.to.recipe) }));
    });
  }

  /** All that a package brings with it, itself included. */
  closureOf(name: string): Node[] {
    const start = this.resolve("runtime", name);
    return start ? new Reached([start], (node) => this.atRuntime(node)).nodes() : [];
  }

  /** The package manager refuses an excluded package that another needs, so that edge stays. */
  barOf({ from, to, name, key }: Edge): Bar | undefined {
    const among = (list: string[]): string | undefined => list.find((word) => word === name || word === to.package);
    const [excluded, unwanted] = [among(this.barred.excluded), among(this.barred.unwanted)];
    const required = from.package !== undefined && key.startsWith("RDEPENDS");
    if (excluded !== undefined && !required) return ["PACKAGE_EXCLUDE", excluded];
    if (from.package === undefined || !key.startsWith("RRECOMMENDS")) return undefined;
    if (unwanted !== undefined) return ["BAD_RECOMMENDATIONS", unwanted];
    return this.store.text("NO_RECOMMENDATIONS") === "1" ? ["NO_RECOMMENDATIONS", "1"] : undefined;
  }

  atRuntime(from: Node): Edge[] {
    return from.recipe.relations
      .filter(([variable, owner]) => variable !== "RPROVIDES" && (owner === "" || owner === from.package))
      .flatMap(([variable, owner, names]) =>
        names.flatMap((name) => this.edges(from, "runtime", name, { key: relationKey(variable, owner) })),
      );
  }

  private companions(from: Node, globs: readonly string[]): Edge[] {
    const { recipe } = from;
    return globs.flatMap((word) => {
      const names = from.package === undefined ? [] : [from.package, recipe.name].map((start) => start + word.slice(1));
      const name = names.find((candidate) => recipe.packages.includes(candidate));
      return name === undefined
        ? []
        : { from, to: this.node(recipe, name), name, key: "IMAGE_INSTALL_COMPLEMENTARY", word };
    });
  }

  private edges(from: Node, namespace: Namespace, name: string, said: Pick<Edge, "key" | "flag" | "word">): Edge[] {
    const to = this.resolve(namespace, name);
    return to ? [{ from, to, name, ...said }] : [];
  }

  private resolve(namespace: Namespace, name: string): Node | undefined {
    let recipe: Summary | undefined;
    try {
      recipe = this.selection.provider(namespace, name);
    } catch (error) {
      // Only a name that the build does not use can fail here, since the target's graph has been made.
      if (!(error instanceof GraphError)) throw error;
    }
    if (!recipe || namespace === "build") return recipe && this.node(recipe);
    if (recipe.packages.includes(name)) return this.node(recipe, name);
    const [, owner] =
      recipe.relations.find(([variable, , names]) => variable === "RPROVIDES" && names.includes(name)) ?? [];
    return this.node(recipe, owner === "" ? recipe.name : (owner ?? name));
  }

  private node(recipe: Summary, name?: string): Node {
    const known = this.nodes.get(recipe) ?? new Map<string | undefined, Node>();
    const node = known.get(name) ?? { recipe, package: name };
    this.nodes.set(recipe, known.set(name, node));
    return node;
  }
}

export function labelOf(node: Node): string {
  return node.package ?? node.recipe.name;
}
