/** Walks over any directed graph. None recurses, since a chain of tasks can be longer than the stack. */
import { append } from "./catalogue";

type Next<Node> = (node: Node) => Iterable<Node>;

/** The starts included. */
export function reachable<Node>(starts: Iterable<Node>, next: Next<Node>): Set<Node> {
  const found = new Set(starts);
  for (const node of found) for (const other of next(node)) found.add(other);
  return found;
}

/** By a node: those that lead straight to it. */
export function reversed<Node>(nodes: Iterable<Node>, next: Next<Node>): Map<Node, Node[]> {
  const previous = new Map<Node, Node[]>();
  for (const node of nodes) for (const other of next(node)) append(previous, other, node);
  return previous;
}

/** Each node comes after all that it leads to. Those that lead into a cycle are left out. */
export function leavesFirst<Node>(nodes: Iterable<Node>, next: Next<Node>): Node[] {
  const open = new Map([...nodes].map((node) => [node, [...next(node)].length]));
  const previous = reversed(open.keys(), next);
  const order = [...open.keys()].filter((node) => open.get(node) === 0);
  for (const node of order) {
    for (const other of previous.get(node) ?? []) {
      const left = (open.get(other) ?? 0) - 1;
      open.set(other, left);
      if (left === 0) order.push(other);
    }
  }
  return order;
}

/** One cycle, with its first node repeated at the end. `nodes` must hold all that they lead to. */
export function findCycle<Node>(nodes: ReadonlySet<Node>, next: Next<Node>): Node[] | undefined {
  const free = new Set(leavesFirst(nodes, next));
  const stuck = (among: Iterable<Node>): Node | undefined => [...among].find((node) => !free.has(node));
  const path = new Set<Node>();
  for (let node = stuck(nodes); node !== undefined; node = stuck(next(node))) {
    if (path.has(node)) return [...[...path].slice([...path].indexOf(node)), node];
    path.add(node);
  }
  return undefined;
}
