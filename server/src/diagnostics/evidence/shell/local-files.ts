/** The files that a recipe takes from its layer, with `file://`, and whose text can therefore be read. */
import { posix } from "node:path";
import { isWithin } from "../../../host/paths";
import type { CheckedRecipe } from "../../checked-recipe";
import { pathOf, type Field } from "./follow";
import { mayCover } from "./globs";
import { taskRuns, type TaskRun } from "./tasks";
import { findLocal, smallText, unpackedOf } from "./unpacked";

/** One that `do_install` copies into `${D}`, in this build or under another condition. */
export interface InstalledFile {
  run: TaskRun;
  /** The word that names the source. */
  field: Field;
  name: string;
  text: string;
  /** Where it is unpacked, and the two places where it may end up: the command's target, and its name in that. */
  paths: string[];
}

/** To be called through `checked.once`. */
export function installedFiles(checked: CheckedRecipe): InstalledFile[] {
  const root = checked.store.text("D");
  return checked.once(taskRuns).flatMap((run) => {
    const [target] = run.command?.targets ?? [];
    if (run.task !== "do_install" || !/^(?:install|cp)$/.test(run.name) || !target) return [];
    const to = pathOf(run, target);
    return (root && isWithin(root, to) ? (run.command?.sources ?? []) : []).flatMap((field) => {
      const from = pathOf(run, field);
      const [name, text] = [posix.basename(from), unpackedText(checked, from)];
      return text === undefined || text.includes("\0")
        ? []
        : { run, field, name, text, paths: [from, to, `${to}/${name}`] };
    });
  });
}

/** The text of the layer's file that `do_unpack` puts at this path. */
export function unpackedText(checked: CheckedRecipe, path: string): string | undefined {
  const texts = checked.once(textsRead);
  if (!texts.has(path)) texts.set(path, readUnpacked(checked, path));
  return texts.get(path);
}

/** Several rules ask for the same files, and each search goes through all of FILESPATH. */
function textsRead(): Map<string, string | undefined> {
  return new Map();
}

function readUnpacked(checked: CheckedRecipe, path: string): string | undefined {
  const unpacked = checked.once(unpackedOf);
  const name = unpacked && posix.relative(unpacked.folder, path);
  const found = name !== undefined && unpacked?.local.includes(name) ? findLocal(checked, name) : undefined;
  return found === undefined ? undefined : smallText(checked, found);
}

/** Whether a command of the recipe may change the file's text. */
export function mayBeEdited(checked: CheckedRecipe, { paths, run: copy }: InstalledFile): boolean {
  return checked.once(taskRuns).some((run) => {
    const only = /^(?:install|cp|mkdir|chmod|chown|ln|\[|test|cd)$/.test(run.name);
    const fields = run === copy ? [] : [...run.outputs, ...(only ? [] : run.parameters)];
    return fields.some(
      (field) => !field.text.startsWith("-") && paths.some((path) => mayCover(pathOf(run, field), path)),
    );
  });
}
