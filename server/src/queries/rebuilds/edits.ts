/** Which statements of a file may have been edited: by its earlier text where that is known, else by its time. */
import { textOf } from "../../analysis/texts";
import { decodeText } from "../../host/text";
import { readSource, type SourceFile } from "../../syntax/reader";
import type { Statement } from "../../syntax/statements";
import type { EarlierFiles } from "../../workspace/signatures/earlier-disk";
import type { Workspace } from "../../workspace/workspace";
import { without } from "./differences";

export interface Suspect {
  file: string;
  /** The first line that differs. For a statement that is gone, the line that now stands in its place. */
  line: number;
  statement: Statement;
  /** The statement's text now, or "" if it is gone. */
  text: string;
  /** It is known to differ, and this was its text, or "" if it is new. */
  old: string | undefined;
}

export class Edits {
  private readonly compared = new Map<string, Suspect[]>();

  constructor(
    private readonly workspace: Workspace,
    readonly earlier: EarlierFiles,
  ) {}

  /** `sinceMs` is when the stamps were made, if the comparison is with those. */
  isEdited(file: string, sinceMs: number | undefined): boolean {
    if (sinceMs === undefined) return this.earlier.has(file);
    return (this.workspace.tree.files.details(file)?.modifiedMs ?? Infinity) > sinceMs;
  }

  suspects(file: string, sinceMs: number | undefined): Suspect[] {
    if (!this.isEdited(file, sinceMs)) return [];
    const found = this.compared.get(file) ?? this.compare(file);
    this.compared.set(file, found);
    return found;
  }

  /** The first line from `start` on that differs, if the earlier text tells. The earlier one may have it elsewhere. */
  firstDifference(file: string, start = 1): number | undefined {
    const old = this.earlierText(file)?.split("\n");
    const now = textOf(this.workspace, file)
      .split("\n")
      .slice(start - 1);
    const from = start === 1 ? 0 : (old?.indexOf(now[0] ?? "") ?? -1);
    return old && from >= 0 ? start + commonLines(old.slice(from), now) : undefined;
  }

  /** Whether only comments and blank lines between its statements differ. */
  isQuiet(file: string): boolean {
    const [old, now] = [this.earlierText(file), textOf(this.workspace, file)];
    const all = (text: string): string => JSON.stringify(texts(readSource(file, text)));
    return old !== undefined && all(old) === all(now) && readSource(file, now).problems.length === 0;
  }

  private earlierText(file: string): string | undefined {
    const content = this.earlier.get(file);
    return content instanceof Uint8Array ? decodeText(content).text : undefined;
  }

  private compare(file: string): Suspect[] {
    const now = readSource(file, textOf(this.workspace, file));
    const present = now.statements.map((statement, index) => ({ statement, text: texts(now)[index] ?? "" }));
    if (!this.earlier.has(file))
      return present.map((each) => ({ ...each, file, line: each.statement.line, old: undefined }));
    const before = readSource(file, this.earlierText(file) ?? "");
    const [oldTexts, newTexts] = [texts(before), texts(now)];
    const added = new Set(without(newTexts, oldTexts));
    const lost = new Set(without(oldTexts, newTexts));
    const gone = before.statements.flatMap((statement, index) =>
      lost.has(oldTexts[index] ?? "") ? { statement, index, old: oldTexts[index] ?? "" } : [],
    );
    const edited = present
      .filter(({ text }) => added.has(text))
      .map(({ statement, text }): Suspect => {
        const twin = gone.findIndex((other) => headOf(other.statement) === headOf(statement));
        const old = twin < 0 ? "" : (gone.splice(twin, 1)[0]?.old ?? "");
        const line = Math.min(statement.line + commonLines(old.split("\n"), text.split("\n")), statement.endLine);
        return { file, line, statement, text, old };
      });
    const removed = gone.map(({ statement, index, old }): Suspect => {
      const above = oldTexts.slice(0, index).findLastIndex((text) => !lost.has(text));
      const moved =
        (now.statements[newTexts.indexOf(oldTexts[above] ?? "")]?.line ?? 0) - (before.statements[above]?.line ?? 0);
      return { file, line: Math.max(statement.line + moved, 1), statement, text: "", old };
    });
    return [...edited, ...removed];
  }
}

const statementTexts = new WeakMap<SourceFile, string[]>();

/** BitBake stores the comments below a `def` as a part of it. */
function texts(source: SourceFile): string[] {
  const found =
    statementTexts.get(source) ??
    source.statements.map((one) => source.text.slice(one.start, one.end) + (one.kind === "def" ? one.trailer : ""));
  statementTexts.set(source, found);
  return found;
}

function headOf(statement: Statement): string {
  if (statement.kind === "directive") return statement.keyword;
  return `${statement.key?.text ?? ""} ${("flag" in statement && statement.flag?.text) || ""}`;
}

function commonLines(old: readonly string[], now: readonly string[]): number {
  const index = now.findIndex((line, at) => line !== old[at]);
  return index < 0 ? now.length - 1 : index;
}
