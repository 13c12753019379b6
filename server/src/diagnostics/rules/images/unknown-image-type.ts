/** A word of IMAGE_FSTYPES, or the layout for wic, is nowhere in the layers. */
import { posix } from "node:path";
import type { Datastore } from "../../../datastore/datastore";
import type { Assignment } from "../../../syntax/statements";
import { assignsVariable, definitionsOf, type Definition } from "../../checked-recipe";
import { expandKnown } from "../../evidence/keys";
import { namesIn } from "../../evidence/names/file-names";
import { isSettingsFile, layerNames, type LayerNames } from "../../evidence/names/layer-names";
import { onWord, possibleWords, slipOf } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";
import { nearest } from "../../wording";

interface ImageTypes {
  bases: Set<string>;
  conversions: Set<string>;
}

const SEARCH_PATH = "WKS_SEARCH_PATH";

export const unknownImageType: Rule = {
  code: "unknown-image-type",
  severity: "warning",
  summary: "The configuration names an image type, or a `WKS_FILE`, that the layers do not have.",
  explanation: `The layers' \`IMAGE_CMD\` and \`CONVERSION_CMD\` say which types there are. Another layer may bring more, so a word of
\`IMAGE_FSTYPES\` is reported only if it starts with a known type or is close to one. A layout is looked for along this release's
\`WKS_SEARCH_PATH\` and beside the images, where the machine builds a wic image.`,
  *configuration({ workspace, build, configuration: { store }, sources = [] }) {
    for (const source of sources.filter(({ path }) => isSettingsFile(workspace, build, path))) {
      for (const assignment of definitionsOf(source, store).filter(assignsVariable)) {
        if (/^(?:IMAGE|INITRAMFS)_FSTYPES$/.test(assignment.name))
          yield* unknownTypes(layerNames(workspace, build), assignment);
        if (assignment.key.text === "WKS_FILE") yield* missingLayout(layerNames(workspace, build), store, assignment);
      }
    }
  },
};

function* unknownTypes(layers: LayerNames, { source, statement, parts }: Definition<Assignment>): Generator<Report> {
  const { bases, conversions } = layers.once(imageTypes, imageTypes);
  if (bases.size === 0 || parts.some(({ text }) => text === "remove")) return;
  for (const word of possibleWords(source, statement)) {
    const pieces = word.text.split(".");
    while (pieces.length > 1 && !bases.has(pieces.join(".")) && conversions.has(pieces.at(-1) ?? "")) pieces.pop();
    const base = pieces.join(".");
    if (bases.has(base) || layers.recipesWith(base).some(({ text }) => text.includes("IMAGE_CMD"))) continue;
    const [start = "", ending = ""] = base.split(/[.,]/);
    const conversion = bases.has(start) && [...conversions].find((known) => ending.startsWith(known));
    const meant = conversion && base.includes(".") ? `${start}.${conversion}` : slipOf(base, bases);
    if (meant === undefined && !bases.has(start)) continue;
    const message = `No class of these layers makes an image of the type ${base}, so images fail to parse.`;
    yield onWord(source, word, message, meant && word.text.replace(base, meant));
  }
}

function imageTypes(layers: LayerNames): ImageTypes {
  const texts = [layers.classes(), layers.settings()].flatMap((shelf) => [...shelf.texts().values()]);
  const after = (start: RegExp): string[] =>
    texts.flatMap((text) => [...text.matchAll(start)].map(([, rest = ""]) => rest));
  const listed = after(/^IMAGE_TYPES\S* *[+?]?= *"([^"]*)/gm).flatMap((list) => list.match(/[\w.-]+/g) ?? []);
  return {
    bases: new Set([...after(/IMAGE_CMD[:_]([\w.-]+)/g), ...listed]),
    conversions: new Set(after(/(?:CONVERSION|COMPRESS)_CMD[:_]([\w-]+)/g)),
  };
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
  const all = [
    layers.classes().sources(SEARCH_PATH),
    layers.settings().sources(SEARCH_PATH),
    layers.recipesWith(SEARCH_PATH),
  ];
  const [setter, other] = all.flat().filter((source) => namesIn(source).set.has(SEARCH_PATH));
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
