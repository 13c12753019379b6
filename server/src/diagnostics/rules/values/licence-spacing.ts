/** An operator of LICENSE without blanks, on a release whose SPDX class splits at blanks. */
import type { LayerNames } from "../../evidence/names/layer-names";
import { layersOf } from "../../evidence/names/readers";
import { matchesIn } from "../../evidence/names/references";
import type { Rule } from "../../rule";
import { replacement } from "../../wording";

export const licenceSpacing: Rule = {
  code: "licence-spacing",
  severity: "warning",
  summary: "`LICENSE` has `|` or `&` without blanks, which this release's SPDX class takes for a part of a name.",
  explanation: `The licence classes read \`MIT|BSD-3-Clause\` as two names. An older \`create-spdx\` looks for the text of one
licence of that name, and fails. It is reported only if the class in your layers does so.`,
  *recipe(checked) {
    for (const definition of checked.assignments.filter(({ name }) => name === "LICENSE")) {
      const found = matchesIn(definition, /(?<=[\w+])[|&] ?| ?[|&](?=\w)/g).find(({ inPython }) => !inPython);
      if (!found || !layersOf(checked).once(splitsAtBlanks, splitsAtBlanks)) continue;
      const { value } = definition.statement;
      const operator = found.match[0].trim();
      const spaced = definition.source.text.slice(value.start, value.end).replace(/ *([|&]) */g, " $1 ");
      yield {
        source: definition.source,
        span: found.span,
        message: `This release's create-spdx class takes the ${operator} for a part of a licence's name, and fails. Put blanks around it.`,
        fixes: [replacement(value, spaced, "Add the blanks")],
      };
    }
  },
};

/** The class pads the signs that it knows with blanks, and then splits. */
function splitsAtBlanks(layers: LayerNames): boolean {
  return layers
    .sources(layers.classes().files.filter((path) => /spdx[^/]*$/.test(path)))
    .some(({ text }) => text.match(/^.*" \( ".*\.split\(\)/gm)?.some((line) => !line.includes("|")));
}
