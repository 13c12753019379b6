/** A template of the layer is installed with a `@NAME@` that nothing replaces. */
import { escaped } from "../../../analysis/texts";
import type { CheckedRecipe } from "../../checked-recipe";
import { installedFiles, type InstalledFile } from "../../evidence/shell/local-files";
import { siteOfField } from "../../evidence/shell/tasks";
import { codeOfRecipe } from "../../evidence/shell/unpacked";
import type { Rule } from "../../rule";

const PLACEHOLDER = /(?<![\w@])@+([A-Za-z][A-Za-z_]{2,})@/g;
/** A pattern that a loop or Python puts together may stand for any name. */
const COMPUTED = /@\\?(?:\$\{?\w+\}?|%s|\{\w*\}|\.\*|\[[^\]]*\]\S*?)\\?@|["']@["'] *\+/;

export const unfilledPlaceholder: Rule = {
  code: "unfilled-placeholder",
  severity: "warning",
  summary: "A file of the layer is installed with a placeholder such as `@BINDIR@`, which nothing replaces.",
  explanation: `The build passes, and the service or script fails on the device. It is reported where no line of the recipe or
its classes has the placeholder, and either it is named after a variable or the recipe fills in another one of that file.
A file that is installed as a template, with \`.in\` or its like in its name, is left alone.`,
  unanimous: true,
  *recipe(checked) {
    for (const file of checked.incomplete ? [] : checked.once(installedFiles)) {
      const name = file.text.includes("@") ? unfilled(checked, file) : undefined;
      const site = name && siteOfField(checked, file.run, file.field);
      if (!site) continue;
      const variable = variableFor(checked, name);
      const advice = variable
        ? `Replace it with sed: s,@${name}@,\${${variable}},g.`
        : "Replace it with sed, like the others.";
      yield {
        ...site,
        message: `${file.name} holds @${name}@, which nothing fills in, so the device gets that very text. ${advice}`,
      };
    }
  },
};

function unfilled(checked: CheckedRecipe, { text, name, paths: [, target = ""] }: InstalledFile): string | undefined {
  const isTemplate = (path: string): boolean => /\.(?:in|tmpl|template)$/.test(path);
  if (isTemplate(target) || (isTemplate(name) && !/\.\w+$/.test(target))) return undefined;
  // A script may fill in placeholders itself.
  const lines = text.split("\n").filter((line) => !/^\s*[#;](?!!)|\bsed\b|\bs[^\w\s]@|replace\(/.test(line));
  const names = [...lines.join("\n").matchAll(PLACEHOLDER)].map(([, found = ""]) => found);
  if (names.length === 0) return undefined;
  const code = checked.once(allCode).replace(/^\s*#.*/gm, "");
  const isFilled = (one: string): boolean => new RegExp(`@${escaped(one)}\\\\?@`).test(code);
  if (COMPUTED.test(code)) return undefined;
  return names.find((one) => !isFilled(one) && (variableFor(checked, one) !== undefined || names.some(isFilled)));
}

function allCode(checked: CheckedRecipe): string {
  return codeOfRecipe(checked, () => true);
}

function variableFor({ store }: CheckedRecipe, name: string): string | undefined {
  return [name, name.toLowerCase()].find((spelling) => store.getAssigned(spelling) !== null);
}
