/** A value just misses one of those that the code compares the variable with. */
import { escaped } from "../../../analysis/texts";
import { inRecipesAndSettings, type Lines } from "../../evidence/judged-lines";
import { isEdit } from "../../evidence/keys";
import { lettersOf } from "../../evidence/names/near-names";
import { onWord, slipOf } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";
import { listed } from "../../wording";

/** Code tests these for a few of their endless values. */
const OF_THE_RECIPE =
  /^(?:B?PN|PV|PR|MACHINE|DISTRO|DEFAULTTUNE|LICENSE|SECTION|SUMMARY|R?DEPENDS|BBCLASSEXTEND|PACKAGECONFIG|\w*FEATURES)$/;

export const untestedValue: Rule = {
  code: "untested-value",
  severity: "warning",
  summary: "A value differs by its case or one slip from a value that the code compares the variable with.",
  explanation: `Code that asks \`d.getVar("X") == "arm"\` takes \`"ARM"\` for something else, and says nothing. The comparisons in Python and
shell say which values there are. A value that the code holds in quotes anywhere is left alone.`,
  example: {
    wrong: "MODE = \"Static\"\nSUMMARY = \"${@'small' if d.getVar('MODE') == 'static' else 'large'}\"",
    right: "MODE = \"static\"\nSUMMARY = \"${@'small' if d.getVar('MODE') == 'static' else 'large'}\"",
  },
  unanimous: true,
  ...inRecipesAndSettings(judge),
};

function* judge({ assignments, codeFor }: Lines): Generator<Report> {
  for (const { source, statement, name, parts } of assignments) {
    const { value, operator } = statement;
    if (!/^[A-Za-z][\w.-]{2,19}$/.test(value.text) || !/^[?:]*=$/.test(operator) || parts.some(isEdit)) continue;
    if (!/^[\w-]+$/.test(name) || OF_THE_RECIPE.test(name)) continue;
    const code = codeFor(name);
    const tested = comparedWith(code.filter((part) => part.includes(name)).join("\n"), name);
    const meant = slipOf(value.text, tested);
    if (meant === undefined || new RegExp(`['"]${escaped(value.text)}['"]`).test(code.join("\n"))) continue;
    // Names of a family differ in one letter, as le and be do.
    if (meant.length === value.text.length && lettersOf(meant.toLowerCase()) !== lettersOf(value.text.toLowerCase()))
      continue;
    const message = `The code compares ${name} with ${listed(tested.map((one) => `"${one}"`))}, and this is not that.`;
    yield onWord(source, value, message, meant);
  }
}

function comparedWith(code: string, name: string): string[] {
  const read = String.raw`getVar\(['"]${name}['"](?:, *\w+)?\) *[!=]=|\$\{${name}\}['"]? *[!=]?=|(?:conditional|contains)\( *['"]${name}['"] *,`;
  return [
    ...new Set(
      [...code.matchAll(new RegExp(String.raw`(?:${read}) *['"]([\w.-]+)['"]`, "g"))].flatMap(([, one]) => one ?? []),
    ),
  ];
}
