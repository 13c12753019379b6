/**
 * Remembers inline Python by what it read. Code that only reads `d` asks the same next question whenever it has had
 * the same answers, so its runs form a tree, and a walk down that tree gives the result without entering Python.
 */
import type { Plain } from "./machine/marshal";

type Answer = string | number | boolean | null;

export interface Question {
  name: string;
  parameters: Plain[];
}

export interface Exchange extends Question {
  answer: Answer;
}

type Node = string | (Question & { next: Map<Answer, Node> });

/** Roughly the bytes that the memo may hold before it starts again. */
const MOST_WEIGHT = 24_000_000;
const NODE_WEIGHT = 300;

export class InlineMemo {
  private readonly roots = new Map<string, Node>();
  private weight = 0;

  recall(key: string, ask: (question: Question) => Plain): string | undefined {
    let node = this.roots.get(key);
    while (typeof node === "object") node = node.next.get(ask(node) as Answer);
    return node;
  }

  remember(key: string, exchanges: readonly Exchange[], result: string): void {
    if (this.weight > MOST_WEIGHT) this.clear();
    let branches: Map<Answer, Node> = this.roots;
    let branch: Answer = key;
    for (const { name, parameters, answer } of exchanges) {
      let node = branches.get(branch);
      if (typeof node === "string") return;
      if (!node) this.add(branches, branch, (node = { name, parameters, next: new Map() }));
      [branches, branch] = [node.next, answer];
    }
    this.add(branches, branch, result);
  }

  clear(): void {
    this.roots.clear();
    this.weight = 0;
  }

  private add(branches: Map<Answer, Node>, branch: Answer, node: Node): void {
    branches.set(branch, node);
    this.weight += NODE_WEIGHT;
    for (const text of [branch, node]) if (typeof text === "string") this.weight += text.length;
  }
}
