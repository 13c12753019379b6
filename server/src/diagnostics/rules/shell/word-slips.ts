/** Words of a shell function that the shell reads otherwise than their author did. */
import { wordsOf } from "../../../datastore/model";
import { wordPieces } from "../../../syntax/shell-words";
import { isClass, type CheckedRecipe } from "../../checked-recipe";
import { expandKnown } from "../../evidence/keys";
import { filesRead } from "../../evidence/names/readers";
import { isShellVariable, readsScript } from "../../evidence/names/references";
import { nameOf, shellFunctions, siteOf, stepsIn, type ShellFunction } from "../../evidence/shell/functions";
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

/** `$name` in a path below `${D}`, where neither BitBake nor any shell code gives it a value. */
export function* unsetInPaths(checked: CheckedRecipe, shell: ShellFunction): Generator<Report> {
  const { store } = checked;
  if (!shell.name.startsWith("do_install") || isClass(shell.source)) return;
  for (const word of shell.script.words.filter(({ text }) => /^"?\$\{D\}.*\$[A-Za-z]/.test(text))) {
    for (const { kind, text, start, end } of wordPieces(word.text)) {
      const name = text.slice(1);
      if (kind !== "parameter" || !/^[A-Za-z]\w+$/.test(name) || store.table.get(name) || checked.incomplete) continue;
      const sources = checked.once(filesRead);
      if (isShellVariable(sources, name) || checked.once(shellFunctions).some(readsScript)) continue;
      const site = siteOf(shell, { start: word.start + start, end: word.start + end });
      yield { ...site, message: `Nothing sets ${name}, so the shell makes it empty, and this is another path.` };
      return;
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

/** The body of `for f in ...` never has `$f`, but `f` as a file, or a variable that nothing sets. */
export function* unusedLoopVariables(checked: CheckedRecipe, shell: ShellFunction): Generator<Report> {
  for (const { variable, body } of stepsIn(shell.script.steps).filter((step) => step.kind === "for")) {
    if (new RegExp(`\\$\\{?${variable}\\b`).test(shell.statement.body.text) || readsScript(shell)) continue;
    const isUnset = (name: string): boolean =>
      !checked.store.table.get(name) && !isShellVariable([shell.source, ...checked.once(filesRead)], name);
    // An inner loop may use its own variable, and the function that this one adds to may set any.
    if (stepsIn(body).some((step) => step.kind === "for") || checked.store.getAssigned(shell.name) === null) continue;
    const at = stepsIn(body)
      .flatMap((step) => (step.kind === "command" && /^(?:install|cp|mv|ln|rm)$/.test(nameOf(step)) ? step.words : []))
      .find(
        ({ text }) =>
          text === variable || [...text.matchAll(/\$\{?([a-z]\w*)/g)].some(([, name = ""]) => isUnset(name)),
      );
    if (!at) continue;
    const message = `The loop sets ${variable}, but its body never uses that, so each round does the same. Write $${variable} here.`;
    yield { ...siteOf(shell, at), message };
  }
}
