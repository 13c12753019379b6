/** Who provides what, as the editor sees it: the index that another worker made, with the open recipes laid over it. */
import v8 from "node:v8";
import type { Recipe, Variant } from "../../evaluate/recipe";
import { Catalogue } from "../../graph/catalogue";
import { Providers } from "../../graph/providers";
import { offerOf, withoutTasks, type Offer } from "../../graph/summary";
import { observe } from "../observed";
import type { Workspace } from "../workspace";
import type { HandedIndex } from "./handed-index";
import { indexKey } from "./index-cache";
import { recipeIndex } from "./recipe-index";

export interface KnownProviders {
  providers: Providers;
  /** False while the index describes other files or settings than the present ones. */
  current: boolean;
}

interface Kept {
  id: string;
  catalogues: Map<string, Catalogue>;
  revision?: string;
  known?: KnownProviders;
}

const kept = new WeakMap<Workspace, Kept>();
const liveOffers = new WeakMap<Variant, Offer>();

/** Undefined until an index for this build has arrived. */
export function providersOf(workspace: Workspace, multiconfig = ""): KnownProviders | undefined {
  const { index, tree } = workspace;
  if (!index) return undefined;
  let state = kept.get(workspace);
  if (state?.id !== index.id) kept.set(workspace, (state = { id: index.id, catalogues: new Map() }));
  const revision = `${workspace.revision} ${multiconfig}`;
  if (state.revision === revision) return state.known;
  if (index.key !== indexKey(workspace)) return undefined;

  const indexed =
    state.catalogues.get(multiconfig) ??
    new Catalogue((v8.deserialize(index.offers) as Offer[]).filter((offer) => offer.multiconfig === multiconfig));
  state.catalogues.set(multiconfig, indexed);
  const live = openRecipes(workspace, multiconfig).flatMap((recipe) => recipe.variants().map(liveOffer));
  const { store } = workspace.build().configuration(multiconfig);
  const edited = (file: string): boolean =>
    index.configuration.has(file) && index.configuration.get(file) !== observe(tree.files, "content", file);
  const current = !index.outdated && !tree.openFiles().some(edited);
  state.known = { providers: new Providers(new Catalogue(live, indexed), store), current };
  state.revision = revision;
  return state.known;
}

/** For a batch worker. `files` are those whose change on the disk calls for another index. */
export function packIndex(workspace: Workspace): { index: HandedIndex; files: string[] } {
  const made = recipeIndex(workspace);
  const offers = v8.serialize(made.summaries().map(withoutTasks));
  const { files } = workspace.tree;
  const configuration = new Map(
    [...workspace.build().configurationFiles()].map((file) => [file, observe(files, "content", file)]),
  );
  const { facts, entries } = made.stored();
  const all = new Set([...facts, ...[...entries.values()].flatMap((entry) => entry.facts)]);
  return {
    index: { id: crypto.randomUUID(), offers, key: indexKey(workspace), configuration, outdated: false },
    files: [...all].flatMap(([aspect, path]) => (aspect === "content" ? path : [])),
  };
}

/** The recipes whose text may differ from the disk's. Those of a shared file count only once they are evaluated. */
function openRecipes(workspace: Workspace, multiconfig: string): Recipe[] {
  const build = workspace.build();
  const listed = build.recipeFiles();
  const open = workspace.tree.openFiles();
  const paths = open.flatMap((file) =>
    file.endsWith(".bbappend") ? listed.recipesOf(file) : (workspace.lastUsers.get(file) ?? file),
  );
  const spelled = paths.flatMap((path) => listed.spelling(workspace.tree.identify(path)) ?? []);
  return [...new Set(spelled)].map((path) => build.recipe(path, multiconfig));
}

function liveOffer(variant: Variant): Offer {
  const offer = liveOffers.get(variant) ?? offerOf(variant);
  liveOffers.set(variant, offer);
  return offer;
}
