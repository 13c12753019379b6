/** Why a package is in an image or a recipe is built for it, or why not. */
import type { Datastore } from "../../datastore/datastore";
import { explainMissing } from "../../graph/missing";
import type { Selection } from "../../graph/selection";
import type { Summary } from "../../graph/summary";
import { UsageError } from "../../workspace/settings";
import type { Workspace } from "../../workspace/workspace";
import { graphOf, selectionsOf } from "../tasks";
import { Absence } from "./absence";
import type { Reason, Why } from "./answer";
import { lineAt, Lines } from "./lines";
import { labelOf, Needs, type Edge, type Node } from "./needs";

export interface WhyQuestion {
  /** As BitBake takes it: `name` or `mc:config:name`. */
  target: string;
  /** A package or a recipe. */
  name: string;
}

const MOST_CHAINS = 5;
const MOST_REASONS = 8;
const LIBRARIES =
  "Dependencies on shared libraries are found only in a build, from the programs themselves, and are not counted here. A library that is built may be installed that way.";

/** Throws `UsageError` where BitBake would refuse the target, or nothing has the name. */
export function why(workspace: Workspace, { target, name }: WhyQuestion): Why {
  const [, multiconfig = "", asked = ""] = /^(?:mc:([^:]*):)?(.*)$/s.exec(target) ?? [];
  if (asked === "world" || asked.includes(":") || multiconfig === "*")
    throw new UsageError(`${target} is not one recipe. Give the name of an image or a recipe.`);
  const selections = selectionsOf(workspace);
  const graph = graphOf(workspace, [target], undefined, selections);
  const selection = selections.get(multiconfig) as Selection;
  const recipe = selection.provider("build", asked) as Summary;
  const lines = new Lines(workspace, recipe);
  const store = lines.storeOf(recipe);
  const needs = new Needs(selection, recipe, store);
  const installed = needs.installed();
  const packages = installed.nodes();
  const image = packages[0]?.package === undefined;
  const doubts = [...new Set(packages.map((node) => node.recipe))].flatMap((one) =>
    one.doubt === undefined ? [] : `What ${one.name} needs may differ from what BitBake finds: ${one.doubt}`,
  );
  if (workspace.build().isPartial()) doubts.push("Layers are missing, so the real build may differ.");
  const answer = (
    status: Why["status"],
    summary: string,
    ways: Edge[][],
    reasons: Reason[],
    notes: string[] = [],
  ): Why => {
    const shown = ways.filter((way) => way.length === ways[0]?.length).slice(0, MOST_CHAINS);
    return {
      ...{ target, name, status, summary },
      chains: shown.map((way) => way.map((edge) => lines.link(edge))),
      alsoNeededBy: ways.slice(shown.length).flatMap((way) => way.slice(-1).map(({ from }) => labelOf(from))),
      reasons: reasons.slice(0, MOST_REASONS),
      notes: [...notes, ...doubts, LIBRARIES],
    };
  };
  const isIn = image ? `is installed in ${target}` : `is installed with ${target}`;
  if (name === recipe.name) return answer("built", `${name} is the target itself.`, [], []);

  const isPackage = (node: Node): boolean =>
    node.package === name ||
    node.recipe.relations.some(
      ([variable, owner, all]) => variable === "RPROVIDES" && owner === node.package && all.includes(name),
    );
  const isRecipe = (node: Node): boolean => node.recipe.provides.includes(name);
  const goals = packages.filter(isPackage);
  if (goals.length > 0) {
    const alias = goals.some((node) => node.package === name) ? "" : `, as ${goals.map(labelOf).join(", ")}`;
    return answer("installed", `${name} ${isIn}${alias}.`, installed.waysInto(goals), [], cautions(goals, store));
  }

  const { catalogue } = selection.providers;
  const makers = catalogue.offering("runtime", name);
  const siblings = packages.filter((node) => node.package !== undefined && isRecipe(node));
  const absence = new Absence(needs, lines, name, makers.length > 0 ? isPackage : isRecipe);
  if (siblings.length > 0) {
    const own = makers.length > 0 ? ` The package ${name} itself is not.` : "";
    const summary = `The recipe ${name} makes ${siblings.map(labelOf).join(", ")}, which ${isIn}.${own}`;
    return answer("installed", summary, installed.waysInto(siblings), own ? absence.reasons(packages) : []);
  }

  const skipped = [...catalogue.offering("runtime", name, true), ...catalogue.offering("build", name, true)];
  const offered = makers.length > 0 || catalogue.offering("build", name).length > 0;
  if (selection.providers.isAssumed(name)) {
    const reason = {
      message: "ASSUME_PROVIDED leaves it to the build machine.",
      ...lines.ofWord(store, "ASSUME_PROVIDED", name),
    };
    return answer("absent", `${name} is not built for ${target}.`, [], [reason]);
  }
  const reasons = [
    ...(offered ? [] : skipped.slice(0, 1).map((one) => skipOf(workspace, one))),
    ...absence.reasons(packages),
  ];
  if (!offered && reasons.length === 0) {
    const renamed =
      "A library's package may get another name in the build, such as libz1; give the name that its recipe has for it.";
    const message = explainMissing(selection.providers, "runtime", name);
    throw new UsageError(/^lib.*\d$/.test(name) ? `${message} ${renamed}` : message);
  }
  const built = needs.built(graph, packages);
  const recipes = built.nodes().filter((node) => isRecipe(node) || makers.includes(node.recipe));
  const [first] = recipes;
  if (!first) return answer("absent", `${name} is neither installed nor built for ${target}.`, [], reasons);
  const subject = first.recipe.name === name ? name : `${first.recipe.name}, the recipe of ${name},`;
  const summary = `${subject} is built for ${target}, but no line of the metadata installs ${name}.`;
  return answer("built", summary, built.waysInto(recipes), reasons);
}

/** What may still keep out a package that the metadata installs. */
function cautions(goals: readonly Node[], store: Datastore): string[] {
  return goals.flatMap(({ recipe, package: name = "" }) => [
    ...(recipe.packages.includes(name)
      ? []
      : [`${recipe.name} only promises ${name}, by PACKAGES_DYNAMIC. A build shows whether it exists.`]),
    ...(store.words("PACKAGE_EXCLUDE").includes(name)
      ? [`PACKAGE_EXCLUDE names ${name}, but a package requires it, so do_rootfs fails.`]
      : []),
    ...(store.words("ROOTFS_RO_UNNEEDED").includes(name)
      ? [`ROOTFS_RO_UNNEEDED names ${name}, so do_rootfs may take it out again at its end.`]
      : []),
  ]);
}

function skipOf(workspace: Workspace, { path, multiconfig, variant, name, skipped = "" }: Summary): Reason {
  const recipe = workspace.build().recipe(path, multiconfig);
  const [place] = recipe.variant(variant)?.skip?.places ?? [];
  const line = place ? lineAt(place) : { file: recipe.file, line: 1 };
  return { message: `The recipe ${name} is skipped: ${skipped.trim().replace(/\.$/, "")}.`, ...line };
}
