/** Converts between the protocol's URIs and positions, which count from 0, and ours. */
import type * as lsp from "vscode-languageserver/node";
import { URI } from "vscode-uri";
import type { Position, Range } from "../analysis/locations";
import { fromHostPath, toHostPath } from "../host/paths";

export function pathOf(uri: string, platform: string = process.platform): string {
  const { authority, path } = URI.parse(uri);
  if (platform !== "win32") return fromHostPath(path, platform);
  return fromHostPath(authority ? `//${authority}${path}` : path.slice(1), platform);
}

export function uriOfPath(path: string, platform: string = process.platform): string {
  return URI.file(platform === "win32" ? toHostPath(path, platform).replaceAll("\\", "/") : path).toString();
}

export function fromPosition({ line, character }: lsp.Position): Position {
  return { line: line + 1, column: character + 1 };
}

export function toPosition({ line, column }: Position): lsp.Position {
  return { line: Math.max(line - 1, 0), character: column - 1 };
}

export function fromRange({ start, end }: lsp.Range): Range {
  return { start: fromPosition(start), end: fromPosition(end) };
}

export function toRange({ start, end }: Range): lsp.Range {
  return { start: toPosition(start), end: toPosition(end) };
}
