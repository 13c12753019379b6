/** Places in files, as features give them: canonical paths, with lines and columns from 1. */
import { lineOf, type Place } from "../datastore/model";
import type { Problem } from "../evaluate/results";
import { toHostPath } from "../host/paths";
import type { Position } from "../syntax/lines";
import type { SourceFile } from "../syntax/reader";
import type { Span } from "../syntax/statements";
import type { Workspace } from "../workspace/workspace";

export type { Position };

export interface Range {
  start: Position;
  end: Position;
}

export interface Location {
  file: string;
  range: Range;
}

/** What most requests are about. `file` is the path by which the editor knows it. */
export interface Cursor {
  file: string;
  position: Position;
}

export function rangeOf({ lines }: SourceFile, { start, end }: Span): Range {
  return { start: lines.position(start), end: lines.position(end) };
}

export function locationOf(source: SourceFile, span: Span): Location {
  return { file: source.path, range: rangeOf(source, span) };
}

/** The key of the statement that stands at `place`, or else the text of that line. */
export function locationOfPlace(workspace: Workspace, place: Place): Location {
  const { statement, offset, file } = place;
  if (!statement) {
    const start = { line: offset, column: 1 };
    return { file, range: { start, end: start } };
  }
  const source = workspace.source(file);
  const key = offset === 0 && "key" in statement ? statement.key : undefined;
  return locationOf(source, key ?? source.lines.trimmedSpan(lineOf(place)));
}

/** `file:line: message`, for a terminal. */
export function problemText({ places: [place], message }: Problem): string {
  return place ? `${toHostPath(place.file)}:${lineOf(place)}: ${message}` : message;
}
