/** A line whose value an override hides in every variant. */
import { display, wordsOf, type Operation } from "../../../datastore/model";
import type { Variant } from "../../../evaluate/recipe";
import type { Assignment } from "../../../syntax/statements";
import type { CheckedRecipe, Definition } from "../../checked-recipe";
import { asEdit, JOINING } from "../../edits";
import { expandKnown } from "../../evidence/keys";
import type { Report, Rule } from "../../rule";
import { quoted, relatedAt } from "../../wording";

/** These are on whatever the machine and the distro. */
const ALWAYS_ON = /^(?:class-.*|pn-.*|forcevariable)$/;

export const hiddenByOverride: Rule = {
  code: "hidden-by-override",
  severity: "warning",
  summary: "A line adds to a variable whose value an override replaces in every variant.",
  explanation: `\`VAR:override = "..."\` stands in for the whole of \`VAR\`, whatever the order of the lines, so \`VAR +=\` is lost.
\`VAR:append\` is applied afterwards, and is kept. In a bbappend \`VAR =\` is reported too. Where the override is a
machine's or a distro's, the line still counts for others, and the finding is information.`,
  example: {
    wrong: 'OPTIONS:class-target = "--a"\nOPTIONS += "--b"',
    right: 'OPTIONS:class-target = "--a"\nOPTIONS:append = " --b"',
  },
  unanimous: true,
  ofWholeRecipe: true,
  *recipe(checked) {
    for (const assignment of checked.assignments) if (assignment.parts.length === 0) yield* judge(checked, assignment);
  },
};

function* judge(checked: CheckedRecipe, { source, statement, name }: Definition<Assignment>): Generator<Report> {
  const { store, variants, workspace } = checked;
  const inAppend = source.path.endsWith(".bbappend");
  const joins = JOINING[statement.operator];
  if (!store.table.get(name)?.overrides.length || !(joins || (inAppend && statement.operator === "="))) return;
  const hiders = variants.map((variant) => hiderOf(variant, name, statement));
  const [first] = hiders;
  const file = first?.origin.place?.file;
  // The configuration is meant to have the last word, and an include may serve recipes with other variants.
  if (!first || hiders.includes(undefined) || !file || !checked.recipe.files().has(file)) return;
  if (source.path.endsWith(".inc") && file !== source.path) return;
  const conditions = first.key.slice(name.length + 1).split(store.context.dialect.separator);
  const always = conditions.every((condition) => ALWAYS_ON.test(condition));
  if (!always && (!inAppend || file === source.path || !joins)) return;
  yield {
    source,
    span: { start: statement.key.start, end: statement.operatorSpan.end },
    message: `${first.key} replaces the whole of ${name}, so ${quoted(statement.value.text)} is lost. ${joins ? `Use ${name}${store.context.dialect.separator}${joins}` : `Set ${first.key}`}.`,
    related: relatedAt(workspace, first.origin.place, `${first.key} is set here.`),
    fixes: joins ? [{ ...asEdit(statement, `${name}${store.context.dialect.separator}${joins}`), guess: true }] : [],
    ...(!always && { atMost: "information" }),
  };
}

function hiderOf({ store }: Variant, name: string, statement: Assignment): Operation | undefined {
  let hider: Operation | undefined;
  store.attempt(() => {
    const { override, pieces } = store.compose(name);
    if (override !== undefined) hider = pieces.find((piece) => !("conditions" in piece))?.operation;
    return null;
  });
  const { value, unknown } = store.read(name);
  const lost = wordsOf(expandKnown(store, statement.value.text)).some(
    (word) => !wordsOf(display(value)).includes(word),
  );
  // `VAR:override +=` is a mistake of its own.
  return lost && !unknown && hider && !JOINING[hider.kind] ? hider : undefined;
}
