/** A recipe's file name says one version, and its PV another. */
import { posix } from "node:path";
import type { CheckedRecipe } from "../../checked-recipe";
import { search } from "../../evidence/paths-in-text";
import type { Report, Rule } from "../../rule";
import { replacement } from "../../wording";

const NUMBERS = /^v?(\d+(?:[._-]\d+)*)/;

export const otherVersion: Rule = {
  code: "other-version",
  severity: "warning",
  summary: "The recipe sets `PV` to another version than that of its file's name, or a URL has `${PR}` for `${PV}`.",
  explanation: `\`PV\` wins, so after an upgrade by renaming, the packages keep the old version, and so do \`PREFERRED_VERSION\` and the check
for CVEs. A \`PV\` that only adds to the name's version, as \`1.2.3+git\` does to \`1.2\`, is left alone. A name with \`0.1\` or
\`1.0\` often comes from a template, so there it is information.`,
  example: { wrong: 'PV = "0.9+git"', right: 'PV = "1.0+git"' },
  *recipe(checked) {
    const { assignments, recipe } = checked;
    yield* revisionInUrl(checked);
    const numbers = (text: string): number[] => NUMBERS.exec(text)?.[1]?.split(/\D/).map(Number) ?? [];
    const named = posix.basename(recipe.file, ".bb").split("_")[1] ?? "";
    const line = assignments.findLast(({ key, statement }) => key.text === "PV" && /^:?=$/.test(statement.operator));
    if (line?.source.path !== recipe.file) return;
    const { value } = line.statement;
    // A vendor puts its own version after a dash, as in 4.14-2.3.x.
    const [inName, inValue] = [numbers(named.replace(/(?<=\d\.\d+)-\d+\..*/, "")), numbers(value.text)];
    // A version may stand after another, as in 1.0+really0.9, or be spelt without its dots.
    if (inName.length < 2 || inValue.length < 2 || value.text.includes(named) || inName.join("") === inValue.join(""))
      return;
    if (inName.every((number, index) => number === (inValue[index] ?? number))) return;
    yield {
      source: line.source,
      span: value,
      ...(/^(?:0\.1|1\.0)$/.test(named) && { atMost: "information" }),
      message: `The file's name says ${named}, but the packages get this version. Correct one of the two.`,
    };
  },
};

function* revisionInUrl(checked: CheckedRecipe): Generator<Report> {
  // A recipe that sets PR itself may follow a revision of its sources with it.
  if (checked.store.text("PR") !== "r0") return;
  for (const { source, span, name, before } of search(checked, /\$\{PR\}/g)) {
    if (name !== "SRC_URI" || !/^(?:https?|ftp):/.test(before)) continue;
    const message = "PR is the revision of the recipe, r0, which the server does not know. Did you mean ${PV}?";
    yield { source, span, message, fixes: [{ ...replacement(span, "${PV}"), guess: true }] };
  }
}
