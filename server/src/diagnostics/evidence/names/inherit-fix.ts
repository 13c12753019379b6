/** The fix that inherits a class. */
import type { SourceFile } from "../../../syntax/reader";
import type { Statement } from "../../../syntax/statements";
import type { Repair } from "../../rule";

/** It goes above the statement that needs it, unless the file inherits before that. */
export function inheritFix({ statements, text }: SourceFile, needing: Statement, name: string): Repair {
  const earlier = statements.findLast(
    (other) => other.kind === "directive" && other.keyword === "inherit" && other.end < needing.start,
  );
  const [at, added] =
    earlier?.kind === "directive"
      ? [earlier.words.at(-1)?.end ?? earlier.end, ` ${name}`]
      : [needing.start, `inherit ${name}${text.includes("\r\n") ? "\r\n" : "\n"}`];
  return { title: `Inherit ${name}`, edits: [{ start: at, end: at, text: added }], guess: true };
}
