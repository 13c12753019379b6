/** Splits a list of paths at its blanks, but not inside the names of folders that we know to hold one. */
import { wordsOf } from "../datastore/model";
import { splitWords } from "../syntax/expansions";

/** BitBake cannot work below a folder with a blank in its name. An editor must, as under `C:\Users\Jo Doe`. */
export function splitPaths(text: string, known: readonly string[]): string[] {
  let guarded = text;
  for (const path of known) {
    const start = /^.*\s[^/]*/.exec(path)?.[0];
    for (let folder = start; folder !== undefined; folder = /^.*\s[^/]*(?=\/)/.exec(folder)?.[0]) {
      const hidden = folder.replaceAll(" ", "\0");
      guarded = guarded.replaceAll(folder, () => hidden);
    }
  }
  // Python that did not run is still in the text, and its blanks split nothing.
  const words = guarded.includes("${@")
    ? splitWords(guarded).map(({ start, end }) => guarded.slice(start, end))
    : wordsOf(guarded);
  return guarded === text ? words : words.map((word) => word.replaceAll("\0", " "));
}
