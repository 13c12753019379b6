/** A line adds to a list of overrides without its colon, or with a blank. */
import type { Datastore } from "../../../datastore/datastore";
import type { Assignment } from "../../../syntax/statements";
import type { Definition } from "../../checked-recipe";
import { JOINING } from "../../edits";
import { expandKnown, isEdit } from "../../evidence/keys";
import { settingsIn } from "../../evidence/word-flaws";
import type { Report, Rule } from "../../rule";
import { quoted } from "../../wording";

const LISTS = /^(?:MACHINE|DISTRO|FILES)?OVERRIDES$/;

export const fusedOverride: Rule = {
  code: "fused-override",
  severity: "warning",
  summary: "A line adds to `MACHINEOVERRIDES` or its like without a colon, or with a blank.",
  explanation: `Only colons part these lists. \`MACHINEOVERRIDES =. "family"\` makes one word of the family and the machine, and \`+=\`
puts a blank into the word before it. Lines for those overrides then stop applying, and BitBake says nothing.`,
  example: { wrong: 'OVERRIDES .= "extra"', right: 'OVERRIDES .= ":extra"' },
  unanimous: true,
  recipe: ({ store, assignments }) => assignments.flatMap((assignment) => judge(store, assignment)),
  configuration: (checked) => settingsIn(checked).flatMap((setting) => judge(checked.configuration.store, setting)),
};

function judge(store: Datastore, { source, statement, name, parts }: Definition<Assignment>): Report[] {
  const adds = statement.operator in JOINING || parts.some(isEdit);
  if (!adds || !LISTS.test(name) || store.read(name).error) return [];
  const { pieces } = store.compose(name);
  const at = pieces.findIndex(({ operation }) => operation.origin.place?.statement === statement);
  const goesFirst = /^=[.+]$/.test(statement.operator) || /[:_]prepend/.test(statement.key.text);
  if (at < 0) return [];
  const others = goesFirst ? pieces.slice(at + 1) : pieces.slice(0, at);
  const own = expandKnown(store, pieces[at]?.text ?? "");
  const other = expandKnown(store, others.map(({ text }) => text).join(""));
  if (!own?.trim() || other === undefined) return [];
  const left = (goesFirst ? own : other).split(":").at(-1) ?? "";
  const right = (goesFirst ? other : own).split(":")[0] ?? "";
  const fused = left + right;
  if (!fused.trim() || (!(left && right) && !/\s/.test(goesFirst ? left : right))) return [];
  const added = statement.value.text.replace(/^[\s:]+|[\s:]+$/g, "");
  const better = goesFirst ? `${name} =. "${added}:"` : `${name} .= ":${added}"`;
  const shown = /^\s|\s$/.test(fused) ? `"${fused}"` : quoted(fused);
  const message = `Only colons part overrides, so ${name} gets the word ${shown}, which no line is written for. Write ${better}.`;
  return [{ source, span: { start: statement.operatorSpan.start, end: statement.value.end + 1 }, message }];
}
