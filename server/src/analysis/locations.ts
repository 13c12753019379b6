/** Places in files, as features give them: canonical paths, with lines and columns from 1. */
import { lineOf, type Operation, type Place } from "../datastore/model";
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

/** The line of a statement that holds `written`: as a word if any does, else as a part of one. */
export function placeOfText(
  workspace: Workspace,
  { origin: { place, run } }: Operation,
  written: string,
): Place | undefined {
  const statement = place?.statement;
  if (!place || run || statement?.kind !== "assignment" || statement.endLine === statement.line) return place;
  const lines = workspace
    .source(place.file)
    .text.slice(statement.value.start, statement.value.end)
    .split(/\r\n?|\n/);
  const exact = lines.findIndex((line) => line.split(/[\s\\]+/).includes(written));
  const index = exact >= 0 ? exact : lines.findIndex((line) => line.includes(written));
  return index < 0 ? place : { ...place, offset: statement.endLine - statement.line - (lines.length - 1 - index) };
}

/** `file:line: message`, for a terminal. */
export function problemText({ places: [place], message }: Problem): string {
  return place ? `${toHostPath(place.file)}:${lineOf(place)}: ${message}` : message;
}
