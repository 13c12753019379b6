/** A value that BitBake's cache keeps as a number is none. */
import { isInteger } from "../../../datastore/model";
import { blameRecipe } from "../../blame";
import type { Rule } from "../../rule";
import { quoted } from "../../wording";

export const badNumber: Rule = {
  code: "bad-number",
  severity: "error",
  summary: "`DEFAULT_PREFERENCE` is no whole number.",
  explanation: "BitBake converts it when it puts the recipe into its cache.",
  example: { wrong: 'DEFAULT_PREFERENCE = "low"', right: 'DEFAULT_PREFERENCE = "-1"' },
  *recipe(checked) {
    for (const { store, skip, inclusions } of checked.variants) {
      const { value, unknown } = store.read("DEFAULT_PREFERENCE");
      if (skip || unknown || typeof value !== "string" || value === "" || isInteger(value)) continue;
      const places = store
        .compose("DEFAULT_PREFERENCE")
        .pieces.flatMap(({ operation }) => operation.origin.place ?? []);
      const message = `DEFAULT_PREFERENCE must be a whole number, such as "-1", but it is ${quoted(value)}.`;
      const report = blameRecipe(checked, inclusions, { message, places: places.reverse() });
      if (report) yield report;
    }
  },
};
