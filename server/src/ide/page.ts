/** What every part of a hover is written with: the evaluation that it speaks of, and links to places. */
import { posix } from "node:path";
import { lineOf, type Place } from "../datastore/model";
import type { SourceFile } from "../syntax/reader";
import type { Context } from "../workspace/context";
import type { Workspace } from "../workspace/workspace";
import { link } from "./markdown";

export interface PageOptions {
  /** Finalise the other variants now, instead of showing only those that are ready. */
  allVariants?: boolean;
}

export class Page {
  /** The canonical paths that the links so far lead to. */
  readonly files: string[] = [];

  constructor(
    readonly workspace: Workspace,
    readonly source: SourceFile,
    readonly context: Context,
    readonly options: PageOptions,
  ) {}

  /** A `file:line` link. */
  place(place: Place): string {
    return this.link(`${posix.basename(place.file)}:${lineOf(place)}`, place.file, lineOf(place));
  }

  /** Only the protocol knows the editor's URI for a file, so a mark stands in, which no text of metadata can hold. */
  link(label: string, file: string, line = 1): string {
    if (!this.files.includes(file)) this.files.push(file);
    return link(label, `\0${this.files.indexOf(file)}#L${line}`);
  }
}

/** Puts each file's URI in place of its mark. */
export function withUris(markdown: string, uris: readonly string[]): string {
  return markdown.replace(/\0(\d+)/g, (_, index: string) => uris[Number(index)] ?? "");
}
