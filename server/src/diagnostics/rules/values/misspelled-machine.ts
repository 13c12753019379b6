/** COMPATIBLE_MACHINE names a machine that is one slip from a machine of the layers. */
import { areSiblings, slipFor } from "../../evidence/names/near-names";
import { possibleOverrides } from "../../evidence/names/possible-overrides";
import { layersOf } from "../../evidence/names/readers";
import type { CheckedRecipe } from "../../checked-recipe";
import { onWord } from "../../evidence/value-words";
import type { Report } from "../../rule";

export function* misspelledMachines(checked: CheckedRecipe): Generator<Report> {
  for (const { source, statement, name } of checked.assignments) {
    if (name !== "COMPATIBLE_MACHINE" || checked.incomplete) continue;
    const { start, end } = statement.value;
    for (const { 0: text, index } of source.text.slice(start, end).matchAll(/(?<=^|[|(^])[a-z][\w-]{4,}(?=$|[|)$])/g)) {
      if (checked.store.overrides().names.some((one) => one.startsWith(text))) continue;
      const layers = layersOf(checked);
      const possible = [...possibleOverrides(layers)];
      // The pattern need only match the start of a name, and other recipes may know a machine that is not here.
      if (possible.some((one) => one.startsWith(text))) continue;
      const meant = slipFor(
        text,
        possible.filter((other) => !areSiblings(text, other)),
      );
      if (meant === undefined || source.text.slice(start, end).includes(meant) || layers.recipesWith(text).length > 1)
        continue;
      const word = { text, start: start + index, end: start + index + text.length };
      yield { ...onWord(source, word, `No machine of these layers matches ${text}.`, meant), atMost: "warning" };
    }
  }
}
