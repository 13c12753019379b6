/** Writes a task graph in the form of BitBake's task-depends.dot. */
import { virtualPath } from "./summary";
import { recipeLabel } from "./target-graph";
import type { TaskNode } from "./task-node";
import { compareText } from "./versions";

export function toDot(nodes: readonly TaskNode[]): string {
  const lines = nodes
    .toSorted((a, b) => compareText(a.id, b.id))
    .flatMap(({ id, recipe, task, waitsFor }) => {
      const [epoch, version, revision] = recipe.version;
      const label = [`${recipeLabel(recipe)} ${task.name}`, `${epoch}:${version}-${revision}`, virtualPath(recipe)];
      const edges = [...waitsFor].map((other) => other.id).sort();
      return [
        // Graphviz reads entities in a label, even a quoted one.
        `"${escaped(id)}" [label="${label.map(escaped).join("\\n").replaceAll("&", "&amp;")}"]`,
        ...edges.map((other) => `"${escaped(id)}" -> "${escaped(other)}"`),
      ];
    });
  return `digraph depends {\n${lines.map((line) => `${line}\n`).join("")}}\n`;
}

function escaped(text: string): string {
  return text
    .replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`)
    .replace(/["\\]/g, "\\$&");
}
