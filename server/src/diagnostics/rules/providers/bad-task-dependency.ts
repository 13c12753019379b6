/** A word of `[depends]` that is not RECIPE:TASK. */
import type { Datastore } from "../../../datastore/datastore";
import { wordsOf } from "../../../datastore/model";
import { taskNames } from "../../../graph/summary";
import { splitWords } from "../../../syntax/expansions";
import { expandKnown } from "../../evidence/keys";
import type { Rule } from "../../rule";
import { replacement } from "../../wording";

const FORMS: Partial<Record<string, string>> = {
  depends: "RECIPE:TASK",
  rdepends: "PACKAGE:TASK",
  mcdepends: "mc:FROM:TO:RECIPE:TASK",
};
const USUAL_TASK = "do_populate_sysroot";

export const badTaskDependency: Rule = {
  code: "bad-task-dependency",
  severity: "error",
  stage: "resolve",
  summary: "A word of a task's `[depends]`, `[rdepends]` or `[mcdepends]` has too few or too many colons.",
  explanation: `Unlike \`DEPENDS\`, these flags name a task of the other recipe. BitBake refuses any other word as soon as
a build needs the recipe.`,
  example: { wrong: 'do_compile[depends] += "zlib"', right: 'do_compile[depends] += "zlib:do_install"' },
  *recipe(checked) {
    const { sources, variants } = checked;
    for (const source of sources) {
      for (const statement of source.statements) {
        if (statement.kind !== "assignment" || !statement.flag) continue;
        const { key, flag, value } = statement;
        const form = Object.hasOwn(FORMS, flag.text) ? FORMS[flag.text] : undefined;
        if (form === undefined) continue;
        const isBad = (entry: string): boolean => entry.split(":").length !== form.split(":").length;
        for (const word of splitWords(source.text.slice(value.start, value.end))) {
          const span = { start: value.start + word.start, end: value.start + word.end };
          const text = source.text.slice(span.start, span.end).replace(/\\\r?\n/g, "");
          for (const { store, name, skip } of variants) {
            const entry = skip ? undefined : entriesOf(store, text).find(isBad);
            if (entry === undefined) continue;
            const task = expandKnown(store, key.text) ?? "";
            const tasks = taskNames(store);
            const final = tasks.includes(task) ? store.words(task, flag.text) : [];
            if (!final.includes(entry)) continue;
            const lone = flag.text === "depends" && !entry.includes(":") && tasks.includes(USUAL_TASK);
            const isUnset = entry.startsWith("${");
            if (isUnset && checked.incomplete) continue;
            const usual = lone ? ` To have its files in the sysroot, write ${entry}:${USUAL_TASK}.` : "";
            const advice = isUnset ? ` Nothing sets that variable: give it a default with ??= "".` : usual;
            yield {
              source,
              span,
              message: `Each word of ${task}[${flag.text}] must have the form ${form}, and ${entry} does not.${advice}`,
              fixes:
                lone && !isUnset && entry === text
                  ? [{ ...replacement(span, `${text}:${USUAL_TASK}`), guess: true }]
                  : [],
              atMost: name === "" ? "error" : "warning",
            };
          }
        }
      }
    }
  },
};

/** A reference to a variable that is not set stays in the list as a word. */
function entriesOf(store: Datastore, text: string): string[] {
  const [, name] = /^\$\{(\w+)\}$/.exec(text) ?? [];
  return name !== undefined && !store.table.get(name) ? [text] : wordsOf(expandKnown(store, text));
}
