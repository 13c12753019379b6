/** Every task of some targets with all that goes into its hash, as plain data that can pass between workers. */
import v8 from "node:v8";
import { wordsOf } from "../../datastore/model";
import { append } from "../../graph/catalogue";
import { leavesFirst } from "../../graph/directed";
import { GraphError, type Selection } from "../../graph/selection";
import { virtualPath, type Summary } from "../../graph/summary";
import type { TaskNode } from "../../graph/task-node";
import { UnreadableFile } from "../../host/files";
import {
  GeneratorError,
  generatorOf,
  type Edge,
  type FilteredRecipe,
  type Scheme,
  type SignatureGenerator,
  type VirtualProviders,
} from "../../signature/hashes/generator";
import { byCode, localFiles } from "../../signature/hashes/local-files";
import { taskHash, type HashedRecipe, type HashedTask } from "../../signature/hashes/task-hash";
import { UsageError } from "../../workspace/settings";
import { signatureStore, type Unsigned } from "../../workspace/signatures/signature-store";
import type { Workspace } from "../../workspace/workspace";
import { graphOf, selectionsOf } from "../tasks";

export interface TargetQuestion {
  /** As BitBake takes them. */
  targets: string[];
  task?: string;
}

export interface Snapshot {
  /** Each comes after those that it waits for. */
  tasks: HashedTask[];
  /** A hash server may put equivalent hashes in place of some of these. */
  equivalence: boolean;
  warnings: string[];
}

interface Plan {
  key: string;
  nodes: TaskNode[];
  selections: Map<string, Selection>;
}

const plans = new WeakMap<Workspace, Plan>();

/** Throws `UsageError`. `taints` says whether to look in the stamps for the marks of `bitbake -f`. */
export function takeSnapshot(workspace: Workspace, question: TargetQuestion & { taints: boolean }): Snapshot {
  const { nodes, selections } = planOf(workspace, question);
  const store = signatureStore(workspace);
  const recipes = new Map<Summary, HashedRecipe>();
  for (const recipe of new Set(nodes.map((node) => node.recipe))) {
    const { name, path, variant, multiconfig } = recipe;
    recipes.set(recipe, { ...store.get({ path, multiconfig }, variant), name, path, variant, multiconfig });
  }
  const { scheme, counted } = withGenerator(workspace, (generator) => ({
    scheme: generator.scheme,
    counted: countedEdges(generator, nodes, recipes, selections),
  }));
  const locks = locksOf(workspace);
  const tasks = new Map<TaskNode, HashedTask>();
  for (const node of leavesFirst(nodes, ({ waitsFor }) => waitsFor)) {
    const task = ownPart(workspace, node, recipes.get(node.recipe) as HashedRecipe, scheme, question.taints);
    task.waitsFor = (counted.get(node) ?? []).map((other) => tasks.get(other) as HashedTask);
    const lock = locks.hashes.get(`${node.recipe.name}:${task.name}`);
    if (lock !== undefined && locks.loosened) task.unknown ??= "SIGGEN_UNLOCKED_RECIPES may lift its lock";
    task.locked = lock !== undefined && !locks.loosened;
    task.hash = task.locked ? lock : taskHash(task, ({ hash }) => hash);
    tasks.set(node, task);
  }
  return { tasks: [...tasks.values()], equivalence: scheme.equivalence, warnings: warningsOf(workspace) };
}

/** The variants of the targets' graph that have yet to be signed. */
export function unsignedRecipes(workspace: Workspace, question: TargetQuestion): Unsigned[] {
  // Fails before the work where there can be no signatures.
  withGenerator(workspace, () => undefined);
  const wanted = new Map<string, Unsigned>();
  for (const { path, multiconfig, variant } of new Set(planOf(workspace, question).nodes.map(({ recipe }) => recipe))) {
    const variants = [...(wanted.get(`${multiconfig}:${path}`)?.variants ?? []), variant];
    wanted.set(`${multiconfig}:${path}`, { path, multiconfig, variants });
  }
  return signatureStore(workspace).missing([...wanted.values()]);
}

export function packSnapshot(workspace: Workspace, question: TargetQuestion): Uint8Array {
  return v8.serialize(takeSnapshot(workspace, { ...question, taints: false }));
}

let unpacked: { bytes: Uint8Array; snapshot: Snapshot } | undefined;

/** The editor compares with the same one after every edit. */
export function unpackSnapshot(bytes: Uint8Array): Snapshot {
  if (!unpacked || Buffer.compare(unpacked.bytes, bytes) !== 0)
    unpacked = { bytes, snapshot: v8.deserialize(bytes) as Snapshot };
  return unpacked.snapshot;
}

function planOf(workspace: Workspace, { targets, task }: TargetQuestion): Plan {
  const key = JSON.stringify([workspace.revision, targets, task]);
  let plan = plans.get(workspace);
  if (plan?.key !== key) {
    const selections = selectionsOf(workspace);
    plans.set(workspace, (plan = { key, selections, nodes: graphOf(workspace, targets, task, selections) }));
  }
  return plan;
}

function withGenerator<Result>(workspace: Workspace, ask: (generator: SignatureGenerator) => Result): Result {
  try {
    return ask(generatorOf(workspace.build().configuration()));
  } catch (error) {
    throw error instanceof GeneratorError ? new UsageError(`There are no task hashes: ${error.message}.`) : error;
  }
}

function ownPart(
  workspace: Workspace,
  node: TaskNode,
  recipe: HashedRecipe,
  scheme: Scheme,
  taints: boolean,
): HashedTask {
  const { files } = workspace.tree;
  const { name } = node.task;
  const { doubt } = node.recipe;
  const signed = recipe.tasks.get(name);
  const foreign = scheme.foreign ? "the signature generator computes task hashes in a way of its own" : undefined;
  const task: HashedTask = {
    id: node.id,
    name,
    recipe,
    baseHash: doubt === undefined ? signed?.baseHash : undefined,
    waitsFor: [],
    files: [],
    taint: undefined,
    nostamp: signed?.nostamp ?? false,
    shared: signed?.shared ?? false,
    locked: false,
    unknown: signed ? (signed.unknown ?? doubt ?? foreign) : "its name is computed",
    hash: undefined,
  };
  try {
    task.files = localFiles(files, signed?.files ?? "", scheme);
    const taint = taints ? files.bytes(`${recipe.stamp}.${name}.taint`) : undefined;
    task.taint = taint?.length ? Buffer.from(taint).toString() : undefined;
  } catch (error) {
    if (!(error instanceof UnreadableFile)) throw error;
    task.unknown ??= error.message.replace(/\.$/, "");
  }
  return task;
}

/** By task: those that it waits for and that count in its hash, in the order of the hash. */
function countedEdges(
  generator: SignatureGenerator,
  nodes: readonly TaskNode[],
  recipes: ReadonlyMap<Summary, HashedRecipe>,
  selections: ReadonlyMap<string, Selection>,
): Map<TaskNode, TaskNode[]> {
  const { acrossMulticonfigs, dependenciesByName } = generator.scheme;
  const shown = new Map<Summary, FilteredRecipe>();
  for (const [summary, { name, inherits, recommends }] of recipes)
    shown.set(summary, { file: virtualPath(summary), name, inherits, recommends });
  const pairs = nodes
    .flatMap((node) => [...node.waitsFor].map((other) => [node, other] as const))
    .filter(([node, other]) => acrossMulticonfigs || node.recipe.multiconfig === other.recipe.multiconfig);
  const edges = pairs.map((pair) => pair.flatMap(({ recipe, task }) => [shown.get(recipe), task.name]) as Edge);
  const counts = generator.counts(edges, virtualProviders(selections));
  const counted = new Map<TaskNode, TaskNode[]>();
  for (const [index, [node, other]] of pairs.entries()) if (counts[index]) append(counted, node, other);
  const keys = new Map(nodes.map((node) => [node, dependenciesByName ? nameKey(node) : fileKey(node)]));
  for (const list of counted.values()) list.sort((a, b) => byCode(keys.get(a) ?? "", keys.get(b) ?? ""));
  return counted;
}

function nameKey({ recipe: { multiconfig, name }, task }: TaskNode): string {
  return `${multiconfig && `mc:${multiconfig}:`}${name}:${task.name}`;
}

/** It leaves out where the layer lies, so that a hash is the same on every machine. */
function fileKey({ recipe: { multiconfig, variant, path }, task }: TaskNode): string {
  const file = path.split("/").slice(-2).join("/");
  return `${file}:${task.name}${variant && `:virtual:${variant}`}${multiconfig && `:mc:${multiconfig}`}`;
}

function virtualProviders(selections: ReadonlyMap<string, Selection>): VirtualProviders {
  return [...selections.values()].map((selection) => {
    const asked = [...selection.considered].flatMap(([{ tasks }, depends]) => [
      ...depends,
      ...tasks.flatMap((task) => task.depends ?? []).map((entry) => entry.split(":")[0] ?? ""),
    ]);
    return [...new Set(asked.filter((name) => name.startsWith("virtual/")))].sort().flatMap((name) => {
      try {
        const provider = selection.provider("build", name);
        return provider ? [[name, virtualPath(provider), provider.name]] : [];
      } catch (error) {
        // Only a recipe that was not chosen can have asked for it.
        if (error instanceof GraphError) return [];
        throw error;
      }
    });
  });
}

/** By `recipe:task`: the hashes that the configuration fixes, as an extensible SDK's does. */
function locksOf(workspace: Workspace): { hashes: Map<string, string>; loosened: boolean } {
  const { store } = workspace.build().configuration();
  const entries = store.words("SIGGEN_LOCKEDSIGS_TYPES").flatMap((type) => store.words(`SIGGEN_LOCKEDSIGS_${type}`));
  const hashes = entries.map((entry) => wordsOf(entry.replace(/:(?=[^:]*$)/, " ")) as [string, string]);
  return { hashes: new Map(hashes), loosened: store.words("SIGGEN_UNLOCKED_RECIPES").length > 0 };
}

function warningsOf(workspace: Workspace): string[] {
  if (workspace.build().isPartial()) return ["Layers are missing, so the real build may have other tasks and hashes."];
  return workspace.layout.bitbake === undefined ? ["No BitBake was found, so a real one may give other hashes."] : [];
}
