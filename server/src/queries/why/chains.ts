/** The shortest ways from a start to some goals. */
import { append } from "../../graph/catalogue";

export interface Step<Node> {
  from: Node;
  to: Node;
}

/** A search by breadth. Of ways that are equally short, it keeps the one that `next` gives first. */
export class Reached<Node, Edge extends Step<Node>> {
  /** By each node that was reached: all the edges into it, those of the shortest ways first. */
  private readonly entries = new Map<Node, Edge[]>();

  constructor(
    private readonly starts: readonly Node[],
    next: (node: Node) => Iterable<Edge>,
  ) {
    for (const start of starts) this.entries.set(start, []);
    for (const node of this.entries.keys())
      for (const edge of next(node)) if (edge.to !== node) append(this.entries, edge.to, edge);
  }

  /** The nearest first. */
  nodes(): Node[] {
    return [...this.entries.keys()];
  }

  wayTo(node: Node): Edge[] {
    const way: Edge[] = [];
    for (let at = node; !this.starts.includes(at);) {
      const [edge] = this.entries.get(at) ?? [];
      if (!edge) break;
      way.unshift(edge);
      at = edge.from;
    }
    return way;
  }

  /** One for each node that leads straight to a goal without passing another, the shortest first. */
  waysInto(goals: readonly Node[]): Edge[][] {
    const ways = new Map<Node, Edge[]>();
    for (const edge of goals.flatMap((goal) => this.entries.get(goal) ?? [])) {
      const before = this.wayTo(edge.from);
      if (!ways.has(edge.from) && !goals.includes(edge.from) && !before.some(({ to }) => goals.includes(to)))
        ways.set(edge.from, [...before, edge]);
    }
    return [...ways.values()].sort((a, b) => a.length - b.length);
  }
}
