/** The `file://` entries of a text, and which of the files along FILESPATH each one stands for. */
import { posix } from "node:path";
import { statementAt, type SourceFile } from "../../syntax/reader";
import { contains, type Assignment, type Span } from "../../syntax/statements";
import type { EvaluatedFile } from "../../workspace/evaluation";
import { expanded } from "../evaluation-facts";
import { filesPath, localName } from "../file-search";

export interface FileEntry extends Span {
  /** What stands between `file://` and the parameters. */
  written: string;
  statement: Assignment;
}

export interface FileChoice {
  /** Expanded; undefined where that fails or is not known. */
  name: string | undefined;
  /** In the order of the search: the first is used, and hides the rest. They may be folders. */
  found: string[];
  /** Those in a folder for an override that is not active, such as another machine's. */
  unsearched: string[];
}

/** The entry may also stand in a string of a `${@...}`. */
export function fileEntryAt(source: SourceFile, offset: number): FileEntry | undefined {
  const statement = statementAt(source, offset);
  if (statement?.kind !== "assignment") return undefined;
  const { start, end } = statement.value;
  const entries = source.text.slice(start, end).matchAll(/file:\/\/((?:\$\{[^{}]*\}|[^\s;'"\\])+)[^\s'"\\]*/g);
  return [...entries]
    .map(({ 0: all, 1: written = "", index }) => ({
      start: start + index,
      end: start + index + all.length,
      written,
      statement,
    }))
    .find((entry) => contains(entry, offset));
}

export function chooseFile(evaluated: EvaluatedFile, written: string): FileChoice {
  const { store, workspace } = evaluated;
  const { files } = workspace.tree;
  const { unknown, error } = store.attempt(() => store.copy().expand(`${written} \${FILESPATH}`));
  if (unknown || error || expanded(store, written).includes("${"))
    return { name: undefined, found: [], unsearched: [] };
  const name = localName(store, written);
  const within = (folders: string[]): string[] => [
    ...new Set(folders.flatMap((folder) => files.canonical(posix.resolve(folder, name)) ?? [])),
  ];
  const searched = filesPath(evaluated);
  const found = within(name.startsWith("/") ? ["/"] : searched);
  const below = searched.flatMap((folder) => (files.list(folder) ?? []).map((child) => posix.join(folder, child)));
  return { name, found, unsearched: within(below).filter((path) => !found.includes(path)) };
}
