/** A recipe's tasks and their edges, for the editor to draw. */
import { posix } from "node:path";
import { exportedName } from "../analysis/assignments";
import { locationOfPlace, type Location } from "../analysis/locations";
import type { Datastore } from "../datastore/datastore";
import { isTruthy, lineOf, type Place } from "../datastore/model";
import { reachable } from "../graph/directed";
import { lineBehind, recipeEdges, taskHistory } from "../graph/recipe-tasks";
import { taskNames } from "../graph/summary";
import { evaluateFile } from "../workspace/evaluation";
import type { Workspace } from "../workspace/workspace";

export interface TaskPicture<Where = Location> {
  recipe: string;
  /** What a reader should know before trusting it. */
  caveat: string | undefined;
  tasks: {
    name: string;
    /** Whether do_build leads to it within this recipe. */
    built: boolean;
    noexec: boolean;
    definition: Where | undefined;
  }[];
  /** `madeAt` is `file:line`. */
  edges: { earlier: string; later: string; madeAt: string; inCycle: boolean }[];
}

/** Undefined for a file that belongs to the configuration. */
export function taskPicture(workspace: Workspace, { file }: { file: string }): TaskPicture | undefined {
  const { variant, store } = evaluateFile(workspace, file);
  if (!variant) return undefined;
  const edges = recipeEdges(store);
  const before = (name: string): Set<string> =>
    reachable([name], (later) => edges.flatMap((edge) => (edge.later === later ? edge.earlier : [])));
  const upstream = new Map(taskNames(store).map((name) => [name, before(name)]));
  const { pythonOff } = workspace;
  return {
    recipe: store.read("PN").unknown ? posix.basename(variant.recipe.path) : store.text("PN"),
    caveat:
      pythonOff === undefined
        ? variant.skip && `This build skips the recipe: ${variant.skip.reason}`
        : `The tasks and edges that Python would make are not known: ${pythonOff}.`,
    tasks: [...upstream.keys()].map((name) => {
      const place = definitionOf(store, name);
      return {
        name,
        built: upstream.get("do_build")?.has(name) ?? false,
        noexec: isTruthy(store.read(name, "noexec").value),
        definition: place && locationOfPlace(workspace, place),
      };
    }),
    edges: edges.map(({ earlier, later, made }) => ({
      earlier,
      later,
      madeAt: made ? `${posix.basename(made.file)}:${lineOf(made)}` : "",
      inCycle: earlier !== later && (upstream.get(earlier)?.has(later) ?? false),
    })),
  };
}

/** The function's main body, behind any EXPORT_FUNCTIONS; else an append; else the `addtask`. */
function definitionOf(store: Datastore, name: string): Place | undefined {
  const bodyOf = (key: string): Place | undefined => {
    const { pieces } = store.compose(key);
    const piece = pieces.find((candidate) => !("conditions" in candidate)) ?? pieces[0];
    return piece && lineBehind(piece.operation);
  };
  const body = bodyOf(name);
  const exported = body?.statement?.kind === "directive" ? bodyOf(exportedName(body.file, name)) : undefined;
  const [added] = taskHistory(store, name);
  return exported ?? body ?? (added && lineBehind(added));
}
