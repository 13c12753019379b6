/** A package stands in a key whose variable is read only for the whole recipe. */
import { escaped } from "../../../analysis/texts";
import type { CheckedRecipe, Definition } from "../../checked-recipe";
import { packageVariables } from "../../evidence/keys";
import type { FileNames } from "../../evidence/names/file-names";
import { slipFor } from "../../evidence/names/near-names";
import { layersOf, namesRead } from "../../evidence/names/readers";
import { packageKeys, packagesOf } from "../../evidence/packages";
import type { Rule } from "../../rule";
import { replacement } from "../../wording";

/** How packaging makes a package's keys count: it turns the package's name on as an override. */
const TURNS_ON = /Var\(\s*['"]OVERRIDES['"]\s*,.*(?:pkg|package)/i;
const READER = `EXTRA_OEMAKE = "\${@'docs' if d.getVar('WITH_DOCS') else ''}"`;

export const notPerPackage: Rule = {
  code: "not-per-package",
  severity: "warning",
  summary: "A key names a package, but its variable is read only for the whole recipe.",
  explanation: `\`RDEPENDS:\${PN}\` works because packaging asks for it by that name. Nothing asks for \`PACKAGECONFIG:\${PN}\` or
\`INHIBIT_PACKAGE_STRIP:\${PN}\`, and a package's name is no override, so such a line does nothing. The layers' code says
which variables are read for each package.`,
  example: { wrong: `WITH_DOCS:\${PN} = "1"\n${READER}`, right: `WITH_DOCS = "1"\n${READER}` },
  unanimous: true,
  *recipe(checked) {
    const { store } = checked;
    for (const definition of checked.once(packageKeys)) {
      const { source, key, name, parts, word } = definition;
      if (packageVariables(store).has(name) || !packagesOf(store).has(definition.package) || checked.incomplete)
        continue;
      // A literal name may be a machine's too, and misspelled-variable takes those like a per-package variable.
      if (!word.text.includes("${") || slipFor(name, packageVariables(store)) || !isForRecipe(checked, definition))
        continue;
      const better = [name, ...parts.filter((part) => part !== word).map(({ text }) => text)].join(":");
      yield {
        source,
        span: key,
        message: `${name} is read for the whole recipe, not for each package, so this line does nothing. Write ${better}.`,
        fixes: [{ ...replacement(key, better), guess: true }],
      };
    }
  },
};

function isForRecipe(checked: CheckedRecipe, { name }: Definition): boolean {
  const layers = layersOf(checked);
  const files = [...checked.once(namesRead), ...layers.classes().names(name), ...layers.libraries().names(name)];
  const quoted = new RegExp(`['"]${escaped(name)}['"]`);
  const plain = new RegExp(
    `(?<!\\w)d\\.getVar\\(\\s*['"]${escaped(name)}['"]|utils\\.\\w+\\(\\s*['"]${escaped(name)}['"]`,
  );
  const mayAsk = ({ text }: FileNames): boolean =>
    new RegExp(`['"{]${escaped(name)}:`).test(text) ||
    text.split(/^(?=\S)/m).some((code) => quoted.test(code) && TURNS_ON.test(code)) ||
    // A helper that is handed the name, or a list of names, may put the package to it.
    text.split("\n").some((line) => quoted.test(line) && !plain.test(line) && /pkg|package/.test(line));
  const readers = files.filter(({ words }) => words.has(name));
  // A per-package value may refer to it, and is expanded with the package on.
  const inPackageValue = checked
    .once(packageKeys)
    .some(({ statement }) => (statement.kind === "function" ? statement.body : statement.value).text.includes(name));
  return !inPackageValue && readers.some(({ variables }) => variables.has(name)) && !readers.some(mayAsk);
}
