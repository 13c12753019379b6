/** The causes of a rebuild as a tree, for the editor. */
import { posix } from "node:path";
import type { Cause, Change, Rebuilds } from "./causes";
import { counted, countText } from "./counts";
import type { Spot } from "./leads";
import { causeTitle, changeLines, changeTitle, equivalenceText, tasksByRecipe } from "./wording";

export interface CauseNode {
  kind: "cause" | "change" | "old" | "new" | "tasks" | "recipe" | "task" | "note" | "warning";
  label: string;
  description?: string;
  tooltip?: string;
  target?: { file: string; line: number };
  expanded?: boolean;
  children: CauseNode[];
}

/** With more causes than this, they start closed. */
const MOST_OPEN = 3;

export function causeTree(found: Rebuilds): CauseNode[] {
  const recipes = tasksByRecipe(found.rebuilds).map(([recipe, tasks]): CauseNode => ({
    kind: "recipe",
    label: recipe,
    description: counted(tasks.length, "task"),
    children: tasks.map(({ task, changes, after, mayBeSpared }) => ({
      ...leaf("task", task),
      description: changes.map(({ name }) => name).join(", ") || (mayBeSpared ? "may be spared" : ""),
      tooltip: after.length > 0 ? `After ${after.slice(0, 20).join(", ")}` : task,
    })),
  }));
  const note = found.equivalence && equivalenceText(found);
  return [
    ...found.causes.map((cause) => ({ ...causeNode(cause), expanded: found.causes.length <= MOST_OPEN })),
    ...(found.tasks > 0 ? [{ ...leaf("tasks", "All tasks"), description: countText(found), children: recipes }] : []),
    ...(note ? [leaf("note", note)] : []),
    ...found.warnings.map((warning) => leaf("warning", warning)),
  ];
}

function causeNode(cause: Cause): CauseNode {
  const start: CauseNode = {
    ...leaf("tasks", "Starts at"),
    description: counted(cause.direct.length, "task"),
    children: cause.direct.map((id) => leaf("task", id)),
  };
  const place = cause.file && `${posix.basename(cause.file)}${cause.line === null ? "" : `:${cause.line}`}`;
  return {
    kind: "cause",
    label: place ?? causeTitle(cause),
    description: countText(cause),
    tooltip: causeTitle(cause),
    target: targetOf(cause),
    children: [...cause.changes.map(changeNode), start],
  };
}

function changeNode(change: Change, index: number): CauseNode {
  const lines = changeLines(change).map((line) =>
    leaf(line.startsWith("-") ? "old" : line.startsWith("+") ? "new" : "note", line.slice(2)),
  );
  const target = targetOf(change.through ?? change);
  return { ...leaf("change", changeTitle(change)), target, expanded: index === 0, children: lines };
}

function targetOf({ file, line }: Spot | Pick<Cause, "file" | "line">): CauseNode["target"] {
  return file === null ? undefined : { file, line: line ?? 1 };
}

function leaf(kind: CauseNode["kind"], label: string): CauseNode {
  return { kind, label, tooltip: label, children: [] };
}
