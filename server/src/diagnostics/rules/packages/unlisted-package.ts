/** A service, an init script or a user is declared for a package that its class does not look at. */
import { packageKeys, packagesOf } from "../../evidence/packages";
import type { Rule } from "../../rule";

/** By variable: the class that reads it, and the list of the packages for which it does. */
const READERS = new Map([
  ["SYSTEMD_SERVICE", ["systemd", "SYSTEMD_PACKAGES"]],
  ["INITSCRIPT_NAME", ["update-rc.d", "INITSCRIPT_PACKAGES"]],
  ["USERADD_PARAM", ["useradd", "USERADD_PACKAGES"]],
  ["GROUPADD_PARAM", ["useradd", "USERADD_PACKAGES"]],
]);

export const unlistedPackage: Rule = {
  code: "unlisted-package",
  severity: "warning",
  summary: "`SYSTEMD_SERVICE` or its like is set for a package that `SYSTEMD_PACKAGES` or its like does not list.",
  explanation: `The classes systemd, update-rc.d and useradd look only at the packages of their own list. A package that an option
or an override may add to the list is left alone.`,
  unanimous: true,
  ofWholeRecipe: true,
  *recipe(checked) {
    const { store } = checked;
    const told = new Set<string>();
    for (const { source, statement, name, word, package: owner } of checked.once(packageKeys)) {
      const [reader, list] = READERS.get(name) ?? [];
      if (reader === undefined || list === undefined || !store.inherits(reader) || told.has(list + owner)) continue;
      if (statement.kind !== "assignment" || !statement.value.text.trim() || !packagesOf(store).has(owner)) continue;
      if (store.read(list).unknown || store.words(list).includes(owner) || checked.incomplete) continue;
      if (checked.own.some(({ text }) => new RegExp(`['"]${list}['"]`).test(text))) continue;
      // A line that is off, or one that was lost, is no sign that the package was forgotten.
      const written = checked.assignments
        .filter((other) => other.name === list)
        .map((other) => other.statement.value.text);
      const words = written.flatMap((text) => text.split(/[\s'"]+/));
      if (
        words.includes(word.text) ||
        words.includes(owner) ||
        written.some((text) => /^\s*$|\$\{(?!B?PN|@)/.test(text))
      )
        continue;
      told.add(list + owner);
      yield {
        source,
        span: word,
        message: `${list} does not list ${owner}, so the class ${reader} ignores this. Add ${word.text} to ${list}.`,
      };
    }
  },
};
