/** What an edit rebuilds: each task whose hash differs, with its own causes, and the lines behind them all. */
import { append } from "../../graph/catalogue";
import { reachable } from "../../graph/directed";
import type { HashedRecipe, HashedTask } from "../../signature/hashes/task-hash";
import type { EarlierFiles } from "../../workspace/signatures/earlier-disk";
import type { Workspace } from "../../workspace/workspace";
import { blameAll, type Blame } from "./blame";
import { summariseCauses, type Change, type Rebuilds } from "./causes";
import { compareSnapshots, type Comparison } from "./comparison";
import type { Difference } from "./differences";
import { Edits } from "./edits";
import { takeSnapshot, unpackSnapshot, type TargetQuestion } from "./snapshot";
import { compareWithStamps } from "./stamps";

export interface RebuildsQuestion extends TargetQuestion {
  /** A packed snapshot. Without it, the comparison is with the stamps. */
  baseline?: Uint8Array;
  /** How the files differed at that snapshot. With the stamps, they only help to find the edited lines. */
  earlier: EarlierFiles;
}

const WITHOUT_LINE = new Set<Difference["kind"]>(["taint", "record", "stale"]);

export function* rebuilds(workspace: Workspace, question: RebuildsQuestion): Generator<void, Rebuilds> {
  const { baseline, targets } = question;
  const snapshot = takeSnapshot(workspace, { ...question, taints: baseline === undefined });
  yield;
  const comparison = baseline
    ? compareSnapshots(unpackSnapshot(baseline).tasks, snapshot.tasks)
    : compareWithStamps(workspace, snapshot, targets);
  const blames = yield* blameRecipes(workspace, new Edits(workspace, question.earlier), comparison);
  passOn(comparison, blames);
  const changes = [...comparison.changed].map(([task, own]): [HashedTask, Change[]] => [
    task,
    own.map((difference) => {
      const { spot, through } = blames.get(difference) ?? {};
      return { ...difference, file: spot?.file ?? null, line: spot?.line ?? null, ...(through && { through }) };
    }),
  ]);
  return summariseCauses(snapshot, comparison, new Map(changes));
}

/** Whether the files differ from the earlier ones in nothing that could change a hash. It evaluates no recipe. */
export function onlyCommentsDiffer(workspace: Workspace, { earlier }: { earlier: EarlierFiles }): boolean {
  const edits = new Edits(workspace, earlier);
  // Any other file may be one whose checksum a task takes, whatever its name.
  const isMetadata = (file: string): boolean =>
    file.endsWith(".bbclass") || workspace.build().configurationFiles().has(file);
  return [...earlier.keys()].every((file) => isMetadata(file) && edits.isQuiet(file));
}

function* blameRecipes(
  workspace: Workspace,
  edits: Edits,
  comparison: Comparison,
): Generator<void, Map<Difference, Blame>> {
  const build = workspace.build();
  const blames = new Map<Difference, Blame>();
  /** What a class or the configuration changes is the same in most recipes, which then need no evaluation. */
  const common = new Map<string, Blame>();
  for (const [hashed, all] of byRecipe(comparison)) {
    const isShared = (file = ""): boolean => build.configurationFiles().has(file) || hashed.inherits.includes(file);
    const open = new Map<string, [HashedTask, Difference]>();
    const own = new Map<string, Blame>();
    for (const [task, difference] of all) {
      const known = common.get(keyOf(difference));
      if (known && isShared(known.spot?.file)) own.set(keyOf(difference), known);
      else open.set(keyOf(difference), [task, difference]);
    }
    if (open.size > 0) {
      const recipe = build.recipe(hashed.path, hashed.multiconfig);
      const variant = recipe.variant(hashed.variant) ?? recipe.base();
      const times = all.flatMap(([task]) => comparison.recordedAt?.(task) ?? []);
      const sinceMs = comparison.recordedAt && times.reduce((a, b) => Math.min(a, b), Infinity);
      const found = blameAll(workspace, edits, variant, [...open.values()], sinceMs);
      for (const [index, key] of [...open.keys()].entries()) {
        const blame = found[index] as Blame;
        own.set(key, blame);
        if (blame.edited && isShared(blame.spot?.file)) common.set(key, blame);
      }
      build.forget(recipe);
      yield;
    }
    for (const [, difference] of all) blames.set(difference, own.get(keyOf(difference)) as Blame);
  }
  return blames;
}

/** The differences that a line of their own recipe may have made. One that is new as a whole was pulled in by another. */
function byRecipe({ changed }: Comparison): Map<HashedRecipe, [HashedTask, Difference][]> {
  const found = new Map<HashedRecipe, [HashedTask, Difference][]>();
  for (const [task, own] of changed)
    for (const difference of own)
      if (!WITHOUT_LINE.has(difference.kind)) append(found, task.recipe, [task, difference]);
  for (const [recipe, all] of found) if (all.every(([, { kind }]) => kind === "new")) found.delete(recipe);
  return found;
}

function keyOf(difference: Difference): string {
  return JSON.stringify(difference);
}

/**
 * One new dependency brings in tasks below it, and changes what the tasks above it wait for, such as an image's.
 * All of those get its line.
 */
function passOn({ changed }: Comparison, blames: Map<Difference, Blame>): void {
  const ofKind = (task: HashedTask, kind: Difference["kind"]): Difference | undefined =>
    changed.get(task)?.find((difference) => difference.kind === kind);
  const below = (task: HashedTask): HashedTask[] => task.waitsFor.filter((other) => changed.has(other));
  const relinked = [...changed.keys()].flatMap((task) => {
    const difference = ofKind(task, "dependencies");
    return difference ? { task, difference } : [];
  });
  const edited = relinked.filter(({ difference }) => blames.get(difference)?.edited);
  for (const { task, difference } of relinked) {
    if (edited.length === 0 || blames.get(difference)?.edited) continue;
    const reached = reachable([task], below);
    const source = edited.find((other) => reached.has(other.task)) ?? edited[0];
    blames.set(difference, { spot: source && blames.get(source.difference)?.spot, edited: true });
  }
  for (const { task, difference } of [...edited, ...relinked]) {
    const added = new Set(difference.new?.split(" "));
    const isNew = (other: HashedTask): boolean => ofKind(other, "new") !== undefined;
    const starts = task.waitsFor.filter((other) => added.has(other.id) && isNew(other));
    for (const other of reachable(starts, ({ waitsFor }) => waitsFor.filter(isNew))) {
      const arrival = ofKind(other, "new") as Difference;
      if (!blames.get(arrival)?.edited) blames.set(arrival, { spot: blames.get(difference)?.spot, edited: true });
    }
  }
}
