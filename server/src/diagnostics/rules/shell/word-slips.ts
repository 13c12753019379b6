/** Words of a shell function that the shell reads otherwise than their author did. */
import { wordsOf } from "../../../datastore/model";
import { wordPieces } from "../../../syntax/shell-words";
import type { CheckedRecipe } from "../../checked-recipe";
import { expandKnown } from "../../evidence/keys";
import { siteOf, stepsIn, type ShellFunction } from "../../evidence/shell/functions";
import type { Report } from "../../rule";
import { replacement } from "../../wording";

/** `"$name}"`, whose opening brace was left out. */
export function* strayBraces({ store }: CheckedRecipe, shell: ShellFunction): Generator<Report> {
  for (const word of shell.script.words.filter(
    ({ text }) => /\$\w+\}/.test(text) && !/(?<!\$)\{|\$\{\w+[^\w}]|\$\{@/.test(text),
  )) {
    for (const { kind, text, start, end } of wordPieces(word.text)) {
      // For a variable of BitBake's, broken-reference says it.
      if (
        kind !== "parameter" ||
        !/^\$[A-Za-z]\w*$/.test(text) ||
        word.text[end] !== "}" ||
        store.table.get(text.slice(1))
      )
        continue;
      const site = siteOf(shell, { start: word.start + start, end: word.start + end + 1 });
      const better = `\${${text.slice(1)}}`;
      yield {
        ...site,
        message: `The } becomes a part of the text. Write ${better}.`,
        fixes: [{ ...replacement(site.span, better), guess: true }],
      };
    }
  }
}

/** `for x in "${LIST}"` runs once. */
export function* quotedLists({ store }: CheckedRecipe, shell: ShellFunction): Generator<Report> {
  for (const loop of stepsIn(shell.script.steps).filter((step) => step.kind === "for")) {
    const [word, more] = loop.values;
    if (!word || more || !/^"\$\{\w+\}"$/.test(word.text)) continue;
    // Where the body leaves the variable bare, the shell splits it there.
    const isKeptWhole = new RegExp(`["/]\\$\\{?${loop.variable}\\b`).test(shell.statement.body.text.slice(word.end));
    if (wordsOf(expandKnown(store, word.text.slice(1, -1))).length < 2 || !isKeptWhole) continue;
    const site = siteOf(shell, word);
    const message = "In quotes the whole list is one word, so the loop runs once. Remove the quotes.";
    yield { ...site, message, fixes: [{ ...replacement(site.span, word.text.slice(1, -1)), guess: true }] };
  }
}
