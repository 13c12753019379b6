/** A flag that nothing reads, and that is a near miss of one that is read. */
import type { SourceFile } from "../../../syntax/reader";
import type { CheckedRecipe } from "../../checked-recipe";
import { namesIn } from "../../evidence/names/file-names";
import { slipFor } from "../../evidence/names/near-names";
import { mayRead, layersOf, namesRead } from "../../evidence/names/readers";
import { onWord, writtenWords } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";
import { nearest, replacement } from "../../wording";

/** BitBake's own, which any variable or task may have. */
const OF_VARIABLES = ["vardeps", "vardepsexclude", "vardepvalue", "vardepvalueexclude", "export", "unexport"];
const OF_TASKS = [
  ...OF_VARIABLES,
  ..."depends rdepends mcdepends deptask rdeptask recrdeptask recideptask dirs cleandirs noexec nostamp network".split(
    " ",
  ),
  ..."prefuncs postfuncs lockfiles fakeroot umask progress file-checksums stamp-extra-info number_threads".split(" "),
];

export const misspelledFlag: Rule = {
  code: "misspelled-flag",
  severity: "warning",
  summary: "Nothing reads a flag, and a flag close to it is read.",
  explanation: `BitBake takes any name for a flag. The candidates are BitBake's own flags. A misspelt variable in the value of
\`vardeps\` or \`vardepsexclude\` is found too.`,
  example: { wrong: 'do_compile[depend] = "zlib:do_install"', right: 'do_compile[depends] = "zlib:do_install"' },
  standsAlone: true,
  *recipe(checked) {
    for (const source of checked.sources) yield* listedNames(checked, source);
    for (const { source, statement, name } of checked.definitions) {
      if (statement.kind !== "assignment" || !statement.flag) continue;
      const { flag } = statement;
      const isTask = name.startsWith("do_");
      const known = isTask ? OF_TASKS : OF_VARIABLES;
      if (known.includes(flag.text) || (!isTask && !/^var|^depend/.test(flag.text))) continue;
      const meant = nearest(flag.text, known, flag.text.length > 5 ? 2 : 1);
      if (meant === undefined) continue;
      // The word alone proves nothing: "depend" is in many a message.
      const quoted = new RegExp(`Flag\\([^()]*['"]${flag.text.replace(/\W/g, "\\$&")}['"]`);
      const readers = [...checked.once(namesRead), ...layersOf(checked).shared(flag.text)].filter((names) =>
        mayRead(names, flag.text),
      );
      if (readers.some(({ file }) => quoted.test(checked.workspace.source(file).text))) continue;
      yield {
        source,
        span: flag,
        message: `Nothing reads the flag ${flag.text}. Did you mean ${meant}?`,
        fixes: [{ ...replacement(flag, meant), guess: true }],
      };
    }
  },
};

/** A word of `vardeps` or `vardepsexclude` that no other line has, and that is close to a name of its file. */
function* listedNames(checked: CheckedRecipe, source: SourceFile): Generator<Report> {
  if (!source.text.includes("[vardeps") || checked.incomplete) return;
  for (const statement of source.statements) {
    if (statement.kind !== "assignment" || !/^vardeps(?:exclude)?$/.test(statement.flag?.text ?? "")) continue;
    for (const word of writtenWords(source, statement)) {
      const { text } = word;
      if (
        !/^[A-Z]\w+$/.test(text) ||
        checked.store.table.get(text) ||
        source.text.split(new RegExp(`\\b${text}\\b`)).length > 2
      )
        continue;
      const meant = slipFor(text, [...namesIn(source).variables, ...namesIn(source).set]);
      if (
        meant === undefined ||
        layersOf(checked)
          .shared(text)
          .some(({ file, words }) => file !== source.path && words.has(text))
      )
        continue;
      yield onWord(source, word, `There is no variable ${text}, so this does not change the signature.`, meant);
    }
  }
}
