/** A `?=` or `??=` that can never apply, because another file has always set the variable. */
import { posix } from "node:path";
import { wordsOf } from "../../../datastore/model";
import type { Assignment } from "../../../syntax/statements";
import type { CheckedRecipe, Definition } from "../../checked-recipe";
import { expandKnown, isEdit } from "../../evidence/keys";
import type { Report, Rule } from "../../rule";
import { quoted, relatedAt, replacement } from "../../wording";
import { writesTo } from "./erased-value";

export const idleDefault: Rule = {
  code: "idle-default",
  severity: "warning",
  summary: "A `?=` or `??=` never applies, because a file that is always read before it sets the variable.",
  explanation: `The first \`?=\` wins, so one in a bbappend loses to the recipe's, and one in a recipe loses to \`bitbake.conf\` and to
the classes and includes above it. A default that a machine, a distro or \`local.conf\` overrides is doing its job, and so
is one in an include that a recipe overrides.`,
  example: { wrong: 'DEPENDS ?= "zlib"', right: 'DEPENDS = "zlib"' },
  unanimous: true,
  standsAlone: true,
  *recipe(checked) {
    for (const assignment of checked.assignments)
      if (assignment.statement.operator.startsWith("?") && !assignment.parts.some(isEdit))
        yield* judge(checked, assignment);
  },
};

function* judge(checked: CheckedRecipe, { source, statement, key }: Definition<Assignment>): Generator<Report> {
  const { recipe, store, workspace } = checked;
  const history = writesTo(recipe.parsed, key.text, undefined);
  const at = history.findIndex(({ origin }) => origin.place?.statement === statement);
  const before = history.slice(0, Math.max(at, 0)).filter(({ kind }) => kind !== "??=");
  // `+=` before a default is that line's mistake.
  const holder = before.findLast(({ kind }) => /^:?=$/.test(kind)) ?? before[0];
  const file = holder?.origin.place?.file;
  if (
    !holder ||
    !file ||
    file === source.path ||
    !/^[:?]?=$/.test(holder.kind) ||
    before.some(({ kind }) => kind === "unset")
  )
    return;
  const isBase = file.endsWith("/conf/bitbake.conf");
  const rank = (path: string): number => [".bbclass", ".inc", ".bb", ".bbappend"].indexOf(posix.extname(path));
  if (!isBase && !(recipe.files().has(file) && rank(file) < rank(source.path))) return;
  // A later line of the recipe has the last word anyway.
  if (history.slice(at + 1).some(({ kind }) => /^:?=$/.test(kind))) return;

  const { value, unknown, error } = store.read(expandKnown(store, key.text) ?? key.text);
  const wanted = expandKnown(store, statement.value.text);
  if (unknown || error || wordsOf(wanted).every((word) => wordsOf(value).includes(word))) return;
  yield {
    source,
    span: { start: key.start, end: statement.operatorSpan.end },
    message: `${posix.basename(file)} has already set ${key.text}, so this ${statement.operator} does nothing, and ${quoted(statement.value.text)} is not used. Use =.`,
    related: relatedAt(workspace, holder.origin.place, "It is set here."),
    fixes: [{ ...replacement(statement.operatorSpan, "="), guess: true }],
  };
}
