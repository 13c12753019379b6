/** Whether a file is written for the machines of its own layer, so that a name which none of them has is out of date. */
import { isWithin } from "../../../host/paths";
import type { SourceFile } from "../../../syntax/reader";
import { filesMentioning } from "../../../workspace/mentions";
import { layerAround } from "../selection";
import type { LayerNames } from "./layer-names";
import { overridesIn } from "./possible-overrides";

/** The names of the machines that the file's layer defines, and the overrides that those have. */
export function ownMachineNames(layers: LayerNames, { path }: SourceFile): Set<string> {
  const layer = layerAround(layers.workspace, path) ?? "";
  return layers.once(`machines of ${layer}`, () => {
    const files = layers.settings().files.filter((file) => isWithin(`${layer}/conf/machine`, file));
    return new Set(layers.sources(files).flatMap((source) => overridesIn(source).given));
  });
}

/** Whether this file alone has the word. A machine of another layer, which this one serves too, is mostly named in several. */
export function isNamedOnlyIn(layers: LayerNames, source: SourceFile, word: string): boolean {
  const whole = new RegExp(`(?<![a-z\\d-])${word.replace(/[.+]/g, "\\$&")}(?![a-z\\d-])`);
  const others = filesMentioning(layers.workspace, word).filter((file) => file !== source.path);
  return !layers.sources(others).some(({ text }) => whole.test(text));
}
