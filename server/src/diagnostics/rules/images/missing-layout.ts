/** WKS_FILE names a layout for wic that is nowhere in the layers. */
import { posix } from "node:path";
import type { Datastore } from "../../../datastore/datastore";
import type { Assignment } from "../../../syntax/statements";
import { assignsVariable, definitionsOf, type CheckedRecipe, type Definition } from "../../checked-recipe";
import { expandKnown } from "../../evidence/keys";
import { namesIn } from "../../evidence/names/file-names";
import { isSettingsFile, layerNames, type LayerNames } from "../../evidence/names/layer-names";
import { filesReached } from "../../evidence/names/reading-code";
import { onWord, siteOfValue } from "../../evidence/value-words";
import { settingsIn } from "../../evidence/word-flaws";
import type { CheckedConfiguration, Report } from "../../rule";
import { nearest } from "../../wording";

const SEARCH_PATH = "WKS_SEARCH_PATH";

export function* layoutOfImage(checked: CheckedRecipe): Generator<Report> {
  const { store, base, assignments } = checked;
  if (!assignments.some(({ key }) => key.text === "WKS_FILE") || checked.incomplete || base.skip) return;
  const { value, unknown, error } = store.read("WKS_FULL_PATH");
  const name = store.text("WKS_FILE");
  // A path may lead to a file that a task writes.
  if (value !== "" || unknown || error || !store.text("USING_WIC") || /[/$]/.test(name)) return;
  const site = siteOfValue(checked, base, "WKS_FILE");
  if (site)
    yield {
      ...site,
      message: `No folder of WKS_SEARCH_PATH has ${name}, so do_image_wic fails. Put it beside the recipe, or correct the name.`,
    };
}

export function* layoutsOfSettings(checked: CheckedConfiguration): Generator<Report> {
  const { workspace, build, configuration } = checked;
  for (const setting of settingsIn(checked)) {
    if (setting.key.text === "WKS_FILE" && isSettingsFile(workspace, build, setting.source.path))
      yield* missingLayout(layerNames(workspace, build), configuration.store, setting);
  }
}

function* missingLayout(layers: LayerNames, store: Datastore, definition: Definition<Assignment>): Generator<Report> {
  const { source, statement } = definition;
  const name = statement.value.text;
  const applies = store.history("WKS_FILE").some(({ origin }) => origin.place?.statement === statement);
  if (!/^[\w.+-]+$/.test(name) || !applies || store.text("WKS_FILE") !== name || store.table.get("WKS_FILES")) return;
  if (!store.words("IMAGE_FSTYPES").some((type) => type.split(".")[0] === "wic")) return;
  const folders = layoutFolders(layers, store);
  const names = folders?.flatMap((folder) => layers.workspace.tree.files.list(folder) ?? []);
  // A recipe that names the layout may well write it.
  if (!names || names.includes(name) || layers.recipesWith(name).length > 0) return;
  const message = `No folder of ${SEARCH_PATH} has ${name}, and no image has it beside it, so do_image_wic fails.`;
  yield onWord(source, statement.value, message, nearest(name, names, 3));
}

/** Undefined where more than the class's default has a say. */
function layoutFolders(layers: LayerNames, store: Datastore): string[] | undefined {
  const [setter, other] = filesReached(layers, SEARCH_PATH).filter((source) => namesIn(source).set.has(SEARCH_PATH));
  const line =
    setter &&
    definitionsOf(setter, store)
      .filter(assignsVariable)
      .find(({ name }) => name === SEARCH_PATH);
  const path = line && !other ? expandKnown(store, line.statement.value.text.replace("${THISDIR}", "")) : undefined;
  const images = layers.build.recipeFiles().recipes.filter((recipe) => recipe.includes("image"));
  return path
    ?.split(":")
    .filter((folder) => folder.startsWith("/"))
    .concat([...new Set(images.map((file) => posix.dirname(file)))]);
}
