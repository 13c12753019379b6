/** Find references, in all layers or in one file. */
import type { Workspace } from "../workspace/workspace";
import { locationOf, type Cursor, type Location } from "../analysis/locations";
import { sceneOf } from "../analysis/evaluation-facts";
import { isWrite, subjectAt, usesOf } from "../analysis/referents";
import { layerTexts, type Search } from "../analysis/texts";

export interface Reference extends Location {
  /** It sets or defines the name. */
  write: boolean;
}

/** The file's own come first. A name counts wherever it stands, since any recipe may come to read any class. */
export function* references(
  workspace: Workspace,
  { file, position, everywhere }: Cursor & { everywhere: boolean },
): Search<Reference[]> {
  const scene = sceneOf(workspace, file);
  const { path, text, lines } = scene.source;
  const found = subjectAt(scene, lines.offset(position));
  if (!found) return [];
  const others = everywhere ? (yield* layerTexts(workspace)).filter((other) => other.file !== path) : [];
  const uses = yield* usesOf(scene, found.subject, [{ file: path, text }, ...others]);
  return uses.map(({ source, occurrence }) => ({ ...locationOf(source, occurrence), write: isWrite(occurrence) }));
}
