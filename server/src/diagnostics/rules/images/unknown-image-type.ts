/** A word of IMAGE_FSTYPES is nowhere in the layers. */
import type { Assignment } from "../../../syntax/statements";
import type { Definition } from "../../checked-recipe";
import { isSettingsFile, layerNames, type LayerNames } from "../../evidence/names/layer-names";
import { onWord, possibleWords, slipOf } from "../../evidence/value-words";
import { settingsIn } from "../../evidence/word-flaws";
import type { Report, Rule } from "../../rule";

interface ImageTypes {
  bases: Set<string>;
  conversions: Set<string>;
}

export const unknownImageType: Rule = {
  code: "unknown-image-type",
  severity: "warning",
  summary: "The configuration names an image type that the layers do not have.",
  explanation: `The layers' \`IMAGE_CMD\` and \`CONVERSION_CMD\` say which types there are. Another layer may bring more, so a word of
\`IMAGE_FSTYPES\` is reported only if it starts with a known type or is close to one.`,
  *configuration(checked) {
    const { workspace, build } = checked;
    for (const setting of settingsIn(checked)) {
      if (/^(?:IMAGE|INITRAMFS)_FSTYPES$/.test(setting.name) && isSettingsFile(workspace, build, setting.source.path))
        yield* unknownTypes(layerNames(workspace, build), setting);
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
