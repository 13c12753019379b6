/** A variable that chooses a class is set below the `inherit` that reads it. */
import { posix } from "node:path";
import { display, lineOf, wordsOf } from "../../../datastore/model";
import type { Directive } from "../../../syntax/statements";
import { includers } from "../../blame";
import type { CheckedRecipe } from "../../checked-recipe";
import { expandKnown } from "../../evidence/keys";
import type { Report, Rule } from "../../rule";
import type { SourceFile } from "../../../syntax/reader";
import { listed, relatedAt } from "../../wording";

export const setTooLate: Rule = {
  code: "set-too-late",
  severity: "warning",
  summary: "A variable that chooses a class, or an option, is set after the line or function that reads it.",
  explanation: `\`inherit \${NAME}\` is expanded on the spot, also inside a class. It is reported where the final value names a class
that the recipe has not inherited. The same holds for an anonymous function that changes \`PACKAGECONFIG\`: the one in the
base class, which acts on the options, has run by then.`,
  example: { wrong: 'KIND = ""\ninherit ${KIND}\nKIND += "greeting"', right: 'KIND = "greeting"\ninherit ${KIND}' },
  *recipe(checked) {
    yield* optionsFromPython(checked);
    for (const path of checked.recipe.files()) {
      const source = checked.workspace.source(path);
      for (const statement of source.statements) {
        if (statement.kind === "directive" && statement.keyword === "inherit" && statement.argument.text.includes("${"))
          yield* judge(checked, source, statement);
      }
    }
  },
};

function* judge(checked: CheckedRecipe, holder: SourceFile, directive: Directive): Generator<Report> {
  const { recipe, base, workspace } = checked;
  const { text } = directive.argument;
  const names = new Set(text.match(/\w+/g));
  const place = { file: holder.path, statement: directive, offset: 0 };
  const chain = (): (typeof place | NonNullable<ReturnType<typeof includers>>[number])[] => [
    place,
    ...(includers(base.inclusions, holder.path) ?? []),
  ];
  const late = checked.assignments.filter(
    ({ name, source, statement }) =>
      names.has(name) &&
      (chain().some((at) => at.file === source.path && (at.statement?.line ?? Infinity) < statement.line) ||
        (source.path.endsWith(".bbappend") && chain().at(-1)?.file === recipe.file)),
  );
  if (late.length === 0 || includers(base.inclusions, holder.path) === undefined) return;
  const missing = wordsOf(expandKnown(recipe.parsed, text)).filter((word) => !base.store.inherits(word));
  const culprit =
    late.find(({ statement }) =>
      wordsOf(statement.value.text).some((word) => missing.includes(word) || text.includes(word)),
    ) ?? late[0];
  if (missing.length === 0 || !culprit || checked.incomplete) return;
  const advice = culprit.source.path.endsWith(".bbappend")
    ? `Add "inherit ${missing.join(" ")}" here`
    : "Move this line above that one";
  yield {
    source: culprit.source,
    span: culprit.key,
    message: `An inherit line in ${posix.basename(holder.path)} has read ${culprit.name} before this sets it, so the class ${listed(missing)} is not inherited. ${advice}.`,
    related: relatedAt(workspace, place, `${culprit.name} is read here.`),
  };
}

function* optionsFromPython(checked: CheckedRecipe): Generator<Report> {
  const { base, store } = checked;
  const reader = base.runs.findIndex(({ writes }) => writes.some(({ key }) => key === "PACKAGECONFIG_CONFARGS"));
  for (const { place, writes } of reader < 0 ? [] : base.runs.slice(reader + 1)) {
    for (const { key, flag, text, origin } of checked.ownSource(place) ? writes : []) {
      const at = origin.caller ?? origin.place;
      const source = checked.ownSource(at);
      const counts = key === "PACKAGECONFIG" || display(store.getRaw("PACKAGECONFIG")).includes(`\${${key}}`);
      if (!at || !source || flag !== undefined || typeof text !== "string" || !counts) continue;
      yield {
        source,
        span: source.lines.trimmedSpan(lineOf(at)),
        message: `The options of PACKAGECONFIG have been acted on before this function runs, so what it gives ${key} brings no arguments and no dependencies. Compute the value with \${@...} instead.`,
      };
    }
  }
}
