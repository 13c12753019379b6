/** A list of functions to run names one that does not exist. */
import type { Assignment } from "../../../syntax/statements";
import type { CheckedRecipe, Definition } from "../../checked-recipe";
import { filesRead } from "../../evidence/names/readers";
import { onWord, possibleWords, slipOf } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";

const OF_IMAGES = /^(?:ROOTFS|IMAGE|SDK|POPULATE_SDK)_(?:PRE|POST)\w+_COMMAND$/;
const OF_PACKAGING = /^(?:(?:SYSROOT|PACKAGE)_PREPROCESS_|PACKAGESPLIT)FUNCS$/;

export const missingFunction: Rule = {
  code: "missing-function",
  severity: "warning",
  summary: "`ROOTFS_POSTPROCESS_COMMAND`, a task's `[postfuncs]` or their like names a function that does not exist.",
  explanation: `BitBake warns while the task runs and goes on, so the build passes without that step. These lists take the names of
functions, and no shell commands.`,
  example: {
    wrong: 'tidy() {\n    rm -f a\n}\ndo_compile[postfuncs] += "tidy_up"',
    right: 'tidy() {\n    rm -f a\n}\ndo_compile[postfuncs] += "tidy"',
  },
  unanimous: true,
  ofWholeRecipe: true,
  *recipe(checked) {
    for (const { statement, ...definition } of checked.incomplete ? [] : checked.definitions) {
      if (statement.kind !== "assignment") continue;
      const { name } = definition;
      const isList = statement.flag
        ? /^(?:pre|post)funcs$/.test(statement.flag.text)
        : OF_PACKAGING.test(name) || (OF_IMAGES.test(name) && checked.store.inherits("image"));
      if (isList) yield* judge(checked, { ...definition, statement });
    }
  },
};

function* judge(checked: CheckedRecipe, { source, statement, name: list }: Definition<Assignment>): Generator<Report> {
  const { store, variants } = checked;
  const final = store.text(statement.flag ? statement.key.text : list, statement.flag?.text).split(/[\s;]+/);
  const words = possibleWords(source, statement).flatMap(({ text, start }) =>
    [...text.matchAll(/[^;]+/g)].map(({ 0: name, index }) => ({
      text: name,
      start: start + index,
      end: start + index + name.length,
    })),
  );
  const word = words.find(({ text }) => final.includes(text) && variants.every((one) => !one.store.table.get(text)));
  if (!word) return;
  const defined = checked
    .once(filesRead)
    .flatMap(({ statements }) => statements.flatMap((one) => (one.kind === "function" && one.key ? one.key.text : [])));
  // One that only another machine has is skipped here on purpose.
  if (defined.some((key) => key.startsWith(word.text + store.context.dialect.separator) && /:|_append/.test(key)))
    return;
  const isCommand = /[/>|]|\s-\w/.test(statement.value.text.replace(/\$\{@.*\}/g, ""));
  const message = isCommand
    ? `This list takes the names of functions, so ${word.text} is never run. Put the commands into a function, and name that.`
    : `There is no function ${word.text}, so the build goes on without it.`;
  yield onWord(source, word, message, isCommand ? undefined : slipOf(word.text, defined));
}
