// Lays a recipe's tasks out, and writes them as HTML and SVG. All text from metadata is escaped here.
import { Graph, layout, type EdgeLabel, type GraphLabel, type NodeLabel, type Point } from "@dagrejs/dagre";
import type { TaskPicture } from "../../server/src/ide/task-picture";

type Picture = TaskPicture<unknown>;
type Task = Picture["tasks"][number];

/** In pixels, for a monospaced font of 12. */
const BOX = { character: 7.3, padding: 16, height: 24 };
/** Laying out takes seconds beyond this, and the result could not be read. */
const MOST_EDGES = 600;

export function drawTasks(picture: Picture | undefined): string {
  if (!picture) return "<p>There is no recipe to show. Open one, or a file that one reads.</p>";
  const { recipe, caveat } = picture;
  // Each of those only restores another task's result from the shared state.
  const isShown = (name: string): boolean => !name.endsWith("_setscene");
  const tasks = picture.tasks.filter(({ name }) => isShown(name));
  const edges = picture.edges.filter(({ earlier, later }) => isShown(earlier) && isShown(later));
  const drawable = edges.length <= MOST_EDGES ? edges.filter(({ earlier, later }) => earlier !== later) : [];
  const linked = new Set(drawable.flatMap(({ earlier, later }) => [earlier, later]));
  const loose = tasks.filter(({ name }) => !linked.has(name));
  const looseTitle = edges.length > MOST_EDGES ? `${edges.length} edges are too many to draw:` : "Without edges:";
  return [
    `<h1>Tasks of ${escaped(recipe)}</h1>`,
    caveat ? `<p class="caveat">${escaped(caveat)}</p>` : "",
    `<p class="legend">Click a task to open it. Filled: do_build leads to it. Dashed: noexec.</p>`,
    linked.size > 0
      ? graphOf(
          tasks.filter(({ name }) => linked.has(name)),
          drawable,
        )
      : "",
    loose.length > 0 ? `<p class="legend">${looseTitle}</p>` : "",
    ...loose.map((task) => `<span ${attributes(task)}>${escaped(task.name)}</span>`),
  ].join("\n");
}

function graphOf(tasks: Task[], edges: Picture["edges"]): string {
  // Numbers stand for the tasks, since the library keeps its nodes in plain objects.
  const ids = new Map(tasks.map(({ name }, index) => [name, String(index)]));
  const id = (name: string): string => ids.get(name) ?? "";
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  graph.setGraph({ nodesep: 14, edgesep: 8, ranksep: 26, marginx: 4, marginy: 4 });
  for (const { name } of tasks)
    graph.setNode(id(name), { width: Math.ceil(name.length * BOX.character) + BOX.padding, height: BOX.height });
  for (const { earlier, later } of edges) graph.setEdge(id(earlier), id(later), {});
  layout(graph);

  const lines = edges.map(({ earlier, later, madeAt, inCycle }) => {
    const ends = `data-earlier="${escaped(earlier)}" data-later="${escaped(later)}"`;
    const title = `<title>${escaped(`${earlier} before ${later}\n${madeAt}`)}</title>`;
    const path = curve(graph.edge(id(earlier), id(later)).points ?? []);
    return `<path class="edge${inCycle ? " cycle" : ""}" ${ends} d="${path}" marker-end="url(#arrow)">${title}</path>`;
  });
  const boxes = tasks.map((task) => {
    const { x = 0, y = 0, width, height } = graph.node(id(task.name));
    const box = `<rect x="${x - width / 2}" y="${y - height / 2}" width="${width}" height="${height}" rx="4"/>`;
    return `<g ${attributes(task)}>${box}<text x="${x}" y="${y}">${escaped(task.name)}</text></g>`;
  });
  const { width = 0, height = 0 } = graph.graph();
  const arrow = `<marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7"
    markerUnits="userSpaceOnUse" orient="auto"><path d="M0 0L8 4L0 8z"/></marker>`;
  return `<div id="graph"><svg width="${width}" viewBox="0 0 ${width} ${height}">${[arrow, ...lines, ...boxes].join("\n")}</svg></div>`;
}

/** Rounds each corner of a route off. */
function curve(points: Point[]): string {
  const parts = points.map(({ x, y }, index) => {
    const next = points[index + 1];
    if (index === 0) return `M${x} ${y}`;
    return next ? `Q${x} ${y} ${(x + next.x) / 2} ${(y + next.y) / 2}` : `L${x} ${y}`;
  });
  return parts.join("");
}

function attributes({ name, built, noexec }: Task): string {
  const classes = `task${built ? " built" : ""}${noexec ? " noexec" : ""}`;
  return `class="${classes}" data-task="${escaped(name)}" role="link" tabindex="0"`;
}

function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
