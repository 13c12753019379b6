/** A word in a package's list that cannot have been meant. */
import { display, wordsOf } from "../../../datastore/model";
import type { Word } from "../../../syntax/statements";
import type { CheckedRecipe } from "../../checked-recipe";
import { expandKnown } from "../../evidence/keys";
import { packageKeys, packagesOf, type PackageKey } from "../../evidence/packages";
import { packageOf } from "../../evidence/shell/shipping";
import { onWord, writtenWords } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";

export const idleEntry: Rule = {
  code: "idle-entry",
  severity: "warning",
  summary:
    "A package depends on itself or on one that it conflicts with, lists a path twice in a row, or has a file that belongs to another package.",
  explanation: `A package that needs itself, and a path that stands twice, are what is left when a line is copied and not changed. A file of another package is a library \`libx.so.1\` in the
-dev package, which programs need at run time, or all of them through an empty \`SOLIBSDEV\`; and an alternative for a manual page outside the -doc package.`,
  example: { wrong: 'RDEPENDS:${PN} += "${PN}"', right: 'RDEPENDS:${PN} += "sh"' },
  unanimous: true,
  *recipe(checked) {
    yield* swallowedLibraries(checked);
    for (const key of checked.once(packageKeys)) {
      const { source, statement, name, parts } = key;
      if (statement.kind !== "assignment" || statement.flag || parts.some(({ text }) => text === "remove")) continue;
      if (!/^(?:RDEPENDS|RRECOMMENDS|FILES|ALTERNATIVE)$/.test(name)) continue;
      const words = writtenWords(source, statement);
      for (const [index, word] of words.entries()) {
        const message = flawOf(checked, key, word, words[index - 1]);
        if (message !== undefined) yield onWord(source, word, message, undefined);
      }
    }
  },
};

/** SOLIBSDEV is the end of a pattern, so an empty one leaves a pattern that takes more. */
function* swallowedLibraries(checked: CheckedRecipe): Generator<Report> {
  const { assignments, store } = checked;
  const line = assignments.find(({ key, statement }) => key.text === "SOLIBSDEV" && statement.value.text === "");
  if (!line || !packageOf(checked, `${store.text("libdir")}/libany.so.1`)?.endsWith("-dev")) return;
  const message = "This leaves the -dev package the pattern lib*, so it takes every library.";
  yield onWord(line.source, line.key, message, "FILES_SOLIBSDEV");
}

function flawOf({ store }: CheckedRecipe, key: PackageKey, { text }: Word, before?: Word): string | undefined {
  if (key.name === "FILES") {
    if (text === before?.text) return "This path is listed twice in a row. Change one of the two, or remove it.";
    const isLibrary = key.package.endsWith("-dev") && /^\$\{\w*libdir\}\/lib[^/]*\.so\.[\d.]+$/.test(text);
    return isLibrary
      ? `Programs load this file at run time, so they would need ${key.package}. Leave it to the library's package.`
      : undefined;
  }
  if (key.name === "ALTERNATIVE") {
    const isPage = /^\$\{mandir\}\//.test(display(store.getFlag("ALTERNATIVE_LINK_NAME", text, false)));
    const manual = `${store.text("PN")}-doc`;
    if (!isPage || key.package !== store.text("PN") || !packagesOf(store).has(manual)) return undefined;
    return `The page ${text} is in ${manual}, so its link is made without it. List it for \${PN}-doc.`;
  }
  const isRival = key.name === "RDEPENDS" && key.parts.length === 1 && /^[a-z][\w.+-]*$/.test(text);
  const names = (list: string): string => store.text(`${list}:${key.package}`);
  if (
    isRival &&
    !names("RCONFLICTS").includes("(") &&
    wordsOf(names("RCONFLICTS")).includes(text) &&
    !wordsOf(names("RPROVIDES")).includes(text)
  )
    return `${key.package} also conflicts with ${text}, so it cannot be installed. Remove one of the two.`;
  // In an include, a literal name may be another package for the other recipes.
  const isOwn = text === key.word.text || (key.source.path.endsWith(".bb") && expandKnown(store, text) === key.package);
  return isOwn
    ? `This makes ${key.package} depend on itself, which does nothing. Name the package that was meant, or remove it.`
    : undefined;
}
