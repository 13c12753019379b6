/** An `include` that finds nothing, beside a file of nearly that name. */
import { posix } from "node:path";
import type { SourceFile } from "../../../syntax/reader";
import type { Word } from "../../../syntax/statements";
import { idleIncludes, type CheckedRecipe } from "../../checked-recipe";
import { expandKnown } from "../../evidence/keys";
import { onWord } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";
import { nearest } from "../../wording";

export const misspelledInclude: Rule = {
  code: "misspelled-include",
  severity: "warning",
  summary: "An `include` names a file that does not exist, and one of nearly that name does.",
  explanation: `Unlike \`require\`, \`include\` says nothing when it finds no file, so a slip or an old version goes unseen. Nor does either
look at a file that Python names only under some condition. That is reported if it should lie beside the line, and does not.`,
  unanimous: true,
  *recipe(checked) {
    const { base, own, partial } = checked;
    for (const source of partial ? [] : own) {
      for (const statement of source.statements) {
        if (statement.kind !== "directive") continue;
        const { argument, keyword } = statement;
        if (keyword === "include" || keyword === "require") yield* underCondition(checked, source, argument);
      }
      for (const { argument } of idleIncludes(source, base)) {
        if (!/^[\w./+-]+$/.test(argument.text)) continue;
        const [folder, name] = [posix.dirname(argument.text), posix.basename(argument.text)];
        const names = includableNames(checked, source, folder);
        const meant = names.includes(name) ? undefined : nearest(name, names, name.length > 12 ? 2 : 1);
        if (meant !== undefined)
          yield onWord(source, argument, `There is no ${name}, so this includes nothing.`, posix.join(folder, meant));
      }
    }
  },
};

/** A name with a folder may be that of a layer which only builds with the feature have. */
function* underCondition(checked: CheckedRecipe, source: SourceFile, argument: Word): Generator<Report> {
  const { store, base } = checked;
  const written = argument.text.includes("${@") ? source.text.slice(argument.start, argument.end) : "";
  for (const { 0: text, index } of written.matchAll(/(?<=(?:@|,|else)\s*['"])(?:\w|\$\{BPN\})[\w.+-]*\.inc(?=['"])/g)) {
    const name = expandKnown(store, text);
    if (name === undefined || base.problems.some(({ message }) => message.includes(name))) continue;
    const names = includableNames(checked, source, ".");
    if (names.includes(name)) continue;
    const word = { text, start: argument.start + index, end: argument.start + index + text.length };
    const message = `There is no ${name} beside this file, so a build in which the condition holds does not get it.`;
    yield onWord(source, word, message, nearest(name, names, 2));
  }
}

function includableNames({ workspace, store }: CheckedRecipe, source: SourceFile, folder: string): string[] {
  return [posix.dirname(source.path), ...store.text("BBPATH").split(":")]
    .filter((root) => root.startsWith("/"))
    .flatMap((root) => workspace.tree.files.list(posix.join(root, folder)) ?? []);
}
