/** The fix that puts one name in place of another. */
import type { SourceFile } from "../../../syntax/reader";
import type { Span } from "../../../syntax/statements";
import type { Repair } from "../../rule";
import { replacement } from "../../wording";

/** None unless the word spells the name out, alone or on one side of a colon. */
export function respelling({ text }: SourceFile, word: Span, name: string, meant: string | undefined): Repair[] {
  const at = `:${text.slice(word.start, word.end)}:`.indexOf(`:${name}:`);
  if (meant === undefined || at < 0) return [];
  return [{ ...replacement({ start: word.start + at, end: word.start + at + name.length }, meant), guess: true }];
}
