/** A word of `[depends]` that is not RECIPE:TASK. */
import type { Datastore } from "../../../datastore/datastore";
import { wordsOf } from "../../../datastore/model";
import type { Variant } from "../../../evaluate/recipe";
import { taskNames } from "../../../graph/summary";
import type { CheckedRecipe } from "../../checked-recipe";
import { expandKnown } from "../../evidence/keys";
import { siteOfValue, writtenWords, type Site } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";
import { replacement } from "../../wording";

interface BadEntry {
  task: string;
  flag: string;
  form: string;
  entry: string;
}

const FORMS = new Map([
  ["depends", "RECIPE:TASK"],
  ["rdepends", "PACKAGE:TASK"],
  ["mcdepends", "mc:FROM:TO:RECIPE:TASK"],
]);
const USUAL_TASK = "do_populate_sysroot";

export const badTaskDependency: Rule = {
  code: "bad-task-dependency",
  severity: "error",
  stage: "resolve",
  summary: "A word of a task's `[depends]`, `[rdepends]` or `[mcdepends]` has too few or too many colons.",
  explanation: `Unlike \`DEPENDS\`, these flags name a task of the other recipe. BitBake refuses any other word as soon as
a build needs the recipe, and from 2.12 on one of \`[depends]\` while parsing. A reference that nothing sets is such a word.`,
  example: { wrong: 'do_compile[depends] += "zlib"', right: 'do_compile[depends] += "zlib:do_install"' },
  standsAlone: true,
  *recipe(checked) {
    for (const variant of checked.variants.filter(({ skip }) => !skip))
      for (const bad of badEntries(variant)) yield* report(checked, variant, bad);
  },
};

function badEntries({ store }: Variant): BadEntry[] {
  return taskNames(store).flatMap((task) =>
    [...FORMS].flatMap(([flag, form]) => {
      if (!store.getFlag(task, flag, false)) return [];
      const { value, unknown } = store.read(task, flag);
      return (unknown ? [] : wordsOf(value))
        .filter((entry) => entry.split(":").length !== form.split(":").length)
        .map((entry) => ({ task, flag, form, entry }));
    }),
  );
}

function* report(checked: CheckedRecipe, variant: Variant, bad: BadEntry): Generator<Report> {
  const { store } = variant;
  const { task, flag, form, entry } = bad;
  const isUnset = entry.includes("${");
  const stopsParsing = flag === "depends" && store.context.dialect.virtualProviders;
  const written = wordOf(checked, store, bad);
  // A class or Python may have added it, and then the missing layer's settings may be all that is wrong.
  if ((isUnset || !written) && checked.incomplete) return;
  const site = written ?? siteOfValue(checked, variant, task, flag);
  if (!site) return;
  const lone = flag === "depends" && !isUnset && !entry.includes(":") && taskNames(store).includes(USUAL_TASK);
  const usual = lone ? ` To have its files in the sysroot, write ${entry}:${USUAL_TASK}.` : "";
  const advice = isUnset ? ` Nothing sets that variable: give it a default with ??= "".` : usual;
  const isSpelt = site.source.text.slice(site.span.start, site.span.end) === entry;
  yield {
    ...site,
    message: `Each word of ${task}[${flag}] must have the form ${form}, and ${entry} does not.${advice}`,
    fixes: lone && isSpelt ? [{ ...replacement(site.span, `${entry}:${USUAL_TASK}`), guess: true }] : [],
    ...(stopsParsing ? { stage: "parse" } : { atMost: variant.name === "" ? "error" : "warning" }),
  };
}

/** The word of a checked file that gives the entry. */
function wordOf({ sources }: CheckedRecipe, store: Datastore, { task, flag, entry }: BadEntry): Site | undefined {
  for (const source of sources) {
    for (const statement of source.statements) {
      if (statement.kind !== "assignment" || statement.flag?.text !== flag) continue;
      if (expandKnown(store, statement.key.text) !== task) continue;
      const word = writtenWords(source, statement).find(
        ({ text }) => text === entry || wordsOf(expandKnown(store, text.replace(/\\\r?\n/g, ""))).includes(entry),
      );
      if (word) return { source, span: { start: word.start, end: word.end } };
    }
  }
  return undefined;
}
