/** `:remove` names a word that the list lacks, while it has one that is nearly the same. */
import { display, wordsOf } from "../../../datastore/model";
import { expandKnown } from "../../evidence/keys";
import { onWord, writtenWords } from "../../evidence/value-words";
import type { Rule } from "../../rule";

export const idleRemoval: Rule = {
  code: "idle-removal",
  severity: "warning",
  summary: "`SRC_URI:remove` misses its entry, which has another number or other parameters by now.",
  explanation: `\`:remove\` takes out only a word that is exactly the same, and says nothing if there is none. When the recipe is
upgraded and its patches are numbered anew, the patch is back.`,
  example: {
    wrong: 'SRC_URI = "file://2-a.patch;apply=no"\nSRC_URI:remove = "file://1-a.patch"',
    right: 'SRC_URI = "file://2-a.patch;apply=no"\nSRC_URI:remove = "file://2-a.patch;apply=no"',
  },
  unanimous: true,
  *recipe(checked) {
    const { assignments, store } = checked;
    const removals = assignments.filter(({ name, parts }) => name === "SRC_URI" && parts[0]?.text === "remove");
    const raw = removals.length > 0 ? store.attempt(() => store.getRaw("SRC_URI")).value : null;
    const listed = wordsOf(expandKnown(store, display(raw ?? "")));
    const removed = removals.flatMap(({ statement }) => wordsOf(expandKnown(store, statement.value.text)));
    for (const { source, statement } of removals) {
      for (const word of writtenWords(source, statement)) {
        const entry = expandKnown(store, word.text);
        if (entry === undefined || listed.includes(entry)) continue;
        const meant = listed.find((other) => outline(other) === outline(entry) && !removed.includes(other));
        if (meant !== undefined)
          yield onWord(source, word, "SRC_URI has no entry of exactly this text, so nothing is removed.", meant);
      }
    }
  },
};

function outline(url: string): string {
  return url.replace(/;.*/, "").replace(/(?<=\/)\d+-(?=[^/]*$)/, "");
}
