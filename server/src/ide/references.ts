/** Find references, in all layers or in one file. */
import { locationOf, type Cursor, type Location } from "../analysis/locations";
import { isWrite, referentAt, usesOf } from "../analysis/referents";
import { layerTexts, type Search } from "../analysis/texts";
import { evaluateFile } from "../workspace/evaluation";
import type { Workspace } from "../workspace/workspace";

export interface Reference extends Location {
  /** It sets or defines the name. */
  write: boolean;
}

/** The file's own come first. A name counts wherever it stands, since any recipe may come to read any class. */
export function* references(
  workspace: Workspace,
  { file, position, everywhere }: Cursor & { everywhere: boolean },
): Search<Reference[]> {
  const evaluated = evaluateFile(workspace, file);
  const { path, text, lines } = evaluated.source;
  const found = referentAt(evaluated, lines.offset(position));
  if (!found) return [];
  const others = everywhere ? (yield* layerTexts(workspace)).filter((other) => other.file !== path) : [];
  const uses = yield* usesOf(evaluated, found.referent, [{ file: path, text }, ...others]);
  return uses.map(({ source, occurrence }) => ({ ...locationOf(source, occurrence), write: isWrite(occurrence) }));
}
