/** A group of the layers' files, of which only those are parsed whose text can matter to a name. */
import { escaped } from "../../../analysis/texts";
import { UnreadableFile } from "../../../host/files";
import type { SourceFile } from "../../../syntax/reader";
import type { Workspace } from "../../../workspace/workspace";
import { isMetadata } from "../../../workspace/mentions";
import { namesIn, namesInProgram, type FileNames } from "./file-names";

/** The editor asks for each stage of a name as it is typed. */
const MOST_NAMES = 5000;

export class Shelf {
  private read: Map<string, string> | undefined;
  private readonly found = new Map<string, string[]>();
  private readonly programs = new Map<string, FileNames>();

  constructor(
    private readonly workspace: Workspace,
    readonly files: string[],
  ) {}

  /** By file. Names are ASCII, so the encoding does not matter. */
  texts(): Map<string, string> {
    return (this.read ??= new Map(
      this.files.flatMap((file) => {
        const bytes = ifReadable(() => this.workspace.tree.files.bytes(file));
        return bytes ? [[file, Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString("latin1")]] : [];
      }),
    ));
  }

  /** The files that hold the name, or a start of it from which they may compute it, such as `"SRCREV_%s"`. */
  holding(name: string): string[] {
    let files = this.found.get(name);
    if (files) return files;
    const starts = [...name.matchAll(/[_:/-]/g)].map(({ index }) => escaped(name.slice(0, index + 1)));
    const pattern = new RegExp(escaped(name) + (starts.length > 0 ? `|['"{](?:${starts.join("|")})[%$'"{]` : ""));
    const first = /^.[^_:/-]*.?/.exec(name)?.[0] ?? "";
    files = [];
    for (const [file, text] of this.texts()) if (text.includes(first) && pattern.test(text)) files.push(file);
    if (this.found.size > MOST_NAMES) this.found.clear();
    this.found.set(name, files);
    return files;
  }

  sources(name: string): SourceFile[] {
    return sourcesOf(this.workspace, this.holding(name));
  }

  names(name: string): FileNames[] {
    return this.holding(name).flatMap((file) => this.namesOf(file));
  }

  /** It stops at the first file that passes, and parses no more. */
  some(name: string, test: (names: FileNames) => boolean): boolean {
    return this.holding(name).some((file) => this.namesOf(file).some(test));
  }

  private namesOf(file: string): FileNames[] {
    if (isMetadata(file)) return sourcesOf(this.workspace, [file]).map(namesIn);
    const names = this.programs.get(file) ?? namesInProgram(file, this.texts().get(file) ?? "");
    this.programs.set(file, names);
    return [names];
  }
}

/** Those that can be read. */
export function sourcesOf({ tree }: Workspace, files: readonly string[]): SourceFile[] {
  return files.flatMap((file) => ifReadable(() => tree.files.source(file)) ?? []);
}

export function ifReadable<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof UnreadableFile) return undefined;
    throw error;
  }
}
