/** `:remove` names a word that the list lacks, while it has one that is nearly the same. */
import { escaped } from "../../../analysis/texts";
import { display, wordsOf } from "../../../datastore/model";
import { isSlipOf } from "../../../graph/missing";
import { inRecipesAndSettings, type Lines } from "../../evidence/judged-lines";
import { expandKnown } from "../../evidence/keys";
import { withoutComments } from "../../evidence/names/file-names";
import type { LayerNames } from "../../evidence/names/layer-names";
import { filesReached } from "../../evidence/names/reading-code";
import { onWord, writtenWords } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";

/** Other rules know all the words that these can have. */
const JUDGED_ELSEWHERE = /^PACKAGECONFIG$|^(?:DISTRO|MACHINE)_FEATURES$/;

export const idleRemoval: Rule = {
  code: "idle-removal",
  severity: "warning",
  summary:
    "`:remove` just misses a word of the list, or an entry of `SRC_URI` that has another number or other parameters by now.",
  explanation: `\`:remove\` takes out only a word that is exactly the same, and says nothing if there is none. When the recipe is
upgraded and its patches are numbered anew, the patch is back. In other lists a word is reported if it is one slip from a word of
the list, and no other file has it.`,
  example: {
    wrong: 'SRC_URI = "file://2-a.patch;apply=no"\nSRC_URI:remove = "file://1-a.patch"',
    right: 'SRC_URI = "file://2-a.patch;apply=no"\nSRC_URI:remove = "file://2-a.patch;apply=no"',
  },
  unanimous: true,
  ...inRecipesAndSettings(judge),
};

function* judge({ store, assignments, layers }: Lines): Generator<Report> {
  const removals = assignments.flatMap((one) => {
    const at = one.parts.findIndex(({ text }) => text === "remove");
    const list =
      at < 0
        ? undefined
        : expandKnown(
            store,
            [one.name, ...one.parts.slice(0, at).map(({ text }) => text)].join(store.context.dialect.separator),
          );
    return list === undefined || JUDGED_ELSEWHERE.test(one.name) ? [] : { ...one, list };
  });
  const removed = removals.flatMap(({ statement }) => wordsOf(expandKnown(store, statement.value.text)));
  for (const { source, statement, list } of removals) {
    const listed = wordsOf(expandKnown(store, display(store.attempt(() => store.getRaw(list)).value ?? "")));
    const left = listed.filter((other) => !removed.includes(other));
    for (const word of writtenWords(source, statement)) {
      const entry = expandKnown(store, word.text);
      if (entry === undefined || listed.includes(entry)) continue;
      const meant = left.find((other) =>
        list === "SRC_URI" ? outline(other) === outline(entry) : isSlipOf(entry, other),
      );
      if (meant === undefined || (list !== "SRC_URI" && isWrittenElsewhere(layers(), word.text, source.path))) continue;
      yield onWord(source, word, `${list} has no word of exactly this text, so nothing is removed.`, meant);
    }
  }
}

function outline(url: string): string {
  return url.replace(/;.*/, "").replace(/(?<=\/)\d+-(?=[^/]*$)/, "");
}

/** Then it is a word in its own right, which another machine or option may add. */
function isWrittenElsewhere(layers: LayerNames, word: string, file: string): boolean {
  const whole = new RegExp(`(?<![\\w-])${escaped(word)}(?![\\w-])`, "g");
  const holders = filesReached(layers, word);
  return (
    word.includes("${") ||
    holders.some(({ path, text }) => (withoutComments(text).match(whole) ?? []).length > Number(path === file))
  );
}
