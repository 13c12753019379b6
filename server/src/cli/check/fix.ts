/** Writes the safe fixes of findings into their files. */
import fs from "node:fs";
import writeFileAtomic from "write-file-atomic";
import type { Finding } from "../../diagnostics/rule";
import { isWithin, toHostPath } from "../../host/paths";
import { decodeText, encodeText } from "../../host/text";
import { Lines } from "../../syntax/lines";
import type { Span } from "../../syntax/statements";
import { UsageError } from "../../workspace/settings";

/**
 * Gives how many were applied. Only files below `roots` are changed. An include that
 * was merely reached from a named recipe may have other users, which have not been checked.
 */
export function applyFixes(found: readonly Finding[], roots: readonly string[]): number {
  const byFile = new Map<string, Finding[]>();
  for (const finding of found) {
    const { file, fixes } = finding;
    if (fixes.some(({ kind }) => kind === "safe") && roots.some((root) => isWithin(root, file)))
      byFile.set(file, [...(byFile.get(file) ?? []), finding]);
  }
  return [...byFile].reduce((count, [file, own]) => count + fixFile(toHostPath(file), own), 0);
}

/** `path` is canonical, so a symbolic link to it stays a link. */
function fixFile(path: string, found: readonly Finding[]): number {
  const { text, encoding } = decodeText(fs.readFileSync(path));
  const lines = new Lines(text);
  const accepted: (Span & { text: string })[] = [];
  let count = 0;
  for (const { fixes } of found) {
    const edits = (fixes.find(({ kind }) => kind === "safe")?.edits ?? []).map(({ range, text: added }) => ({
      start: lines.offset(range.start),
      end: lines.offset(range.end),
      text: added,
    }));
    if (edits.some((edit) => accepted.some(({ start, end }) => edit.start <= end && start <= edit.end))) continue;
    accepted.push(...edits);
    count++;
  }
  const fixed = accepted
    .sort((a, b) => b.start - a.start)
    .reduce((all, edit) => all.slice(0, edit.start) + edit.text + all.slice(edit.end), text);
  try {
    // A rename would replace even a file that is read-only.
    fs.accessSync(path, fs.constants.W_OK);
    writeFileAtomic.sync(path, encodeText({ text: fixed, encoding }));
  } catch (error) {
    throw new UsageError(`Cannot write ${path}, which is left as it was: ${(error as Error).message}`);
  }
  return count;
}
