/** Suggestions for licences and features. The names are those that the user's layers know. */
import { listTests } from "../../analysis/recipe/list-tests";
import { imageFeatures, licenceFolders } from "../../analysis/recipe/vocabulary";
import { layerTexts } from "../../analysis/texts";
import type { EvaluatedFile } from "../../workspace/evaluation";
import type { Workspace } from "../../workspace/workspace";
import type { Site } from "./site";
import type { Suggestion } from "./suggestion";

type WordSite = Site & { kind: "word" };

/** The list that a variable adds to or asks of, as for REQUIRED_DISTRO_FEATURES and EXTRA_IMAGE_FEATURES. */
const FEATURE_LIST = /(?:^|_)((?:DISTRO|MACHINE|IMAGE|COMBINED)_FEATURES)(?:$|_)/;
const IMAGE_FEATURE =
  /^(?:FEATURE_PACKAGES_([\w-]+)|COMPLEMENTARY_GLOB\[([\w-]+)\]|IMAGE_FEATURES\[validitems\].*?"(.*)")/gm;

/** Reading all layers takes a moment, so it is done once for a set of layers. */
const named = new WeakMap<Workspace, { layers: string; features: Map<string, Set<string>> }>();

export function licences({ store, workspace }: EvaluatedFile, { name, flag }: WordSite): Suggestion[] {
  if (flag !== undefined || !/^(?:INCOMPATIBLE_)?LICENSE$/.test(name)) return [];
  const texts = licenceFolders(store)
    .filter(Boolean)
    .flatMap((folder) => workspace.tree.files.list(folder) ?? []);
  return [...texts, ...store.flagNames("NO_GENERIC_LICENSE"), "CLOSED"]
    .filter((label) => label !== "doc")
    .map((label) => ({ label, kind: "value" }));
}

export function features(evaluated: EvaluatedFile, { name, flag, typed }: WordSite): Suggestion[] {
  const { store } = evaluated;
  const list = FEATURE_LIST.exec(name)?.[1] ?? (name.endsWith("_FEATURES") ? name : undefined);
  if (flag !== undefined || list === undefined) return [];
  const { unknown } = store.read(list);
  const on = store.words(list);
  // An image refuses any feature but its own.
  const own =
    list === "IMAGE_FEATURES" && store.flagNames(list).includes("validitems") ? imageFeatures(store) : undefined;
  const lists = list === "COMBINED_FEATURES" ? [list, "MACHINE_FEATURES"] : [list];
  const known = own ?? lists.flatMap((one) => [...(featuresOfLayers(evaluated).get(one) ?? [])]);
  // The word that is being typed is in the value too.
  return [...known, ...on.filter((word) => word !== typed)].map((label) => ({
    label,
    kind: "value",
    detail: unknown ? undefined : on.includes(label) ? "on" : "off",
  }));
}

function featuresOfLayers({ workspace, configuration }: EvaluatedFile): Map<string, Set<string>> {
  const layers = configuration.layers.join(" ");
  const kept = named.get(workspace);
  if (kept?.layers === layers) return kept.features;
  const features = new Map<string, Set<string>>();
  const add = (list: string, words: string[]): void => {
    const known = features.get(list) ?? new Set();
    for (const word of words) if (/^\w[\w.+-]*$/.test(word)) known.add(word);
    features.set(list, known);
  };
  const search = layerTexts(workspace);
  let step = search.next();
  while (!step.done) step = search.next();
  for (const { text } of step.value.filter(({ text }) => text.includes("FEATURE"))) {
    for (const { list, tested } of listTests(text))
      if (list !== "IMAGE_FEATURES")
        add(
          list,
          tested.map((word) => word.text),
        );
    for (const [, list = "", words = ""] of text.matchAll(
      /^(?:REQUIRED|ANY_OF|CONFLICT)_(\w+_FEATURES)\b.*?"([^"$]*)"/gm,
    ))
      add(list, words.split(/\s+/));
    for (const [, group, glob, valid] of text.matchAll(IMAGE_FEATURE))
      add("IMAGE_FEATURES", (group ?? glob ?? valid ?? "").split(/\s+/));
  }
  named.set(workspace, { layers, features });
  return features;
}
