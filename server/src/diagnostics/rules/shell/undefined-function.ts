/** A shell function calls one that this recipe does not have. */
import type { SourceFile } from "../../../syntax/reader";
import type { CheckedRecipe } from "../../checked-recipe";
import { classNameOf } from "../../evidence/names/layer-names";
import { filesRead, isConfigurable, layersOf, optionalClasses } from "../../evidence/names/readers";
import { isPackageScript, nameOf, shellFunctions, siteOf } from "../../evidence/shell/functions";
import { respelling, slipOf } from "../../evidence/value-words";
import type { Rule } from "../../rule";

/** Programs have such names too, so the name alone is never enough. */
const LIKE_FUNCTION = /^(?:bb[a-z]{3,}|[a-z][a-z\d]*(?:_[a-z\d]+)+)$/;

export const undefinedFunction: Rule = {
  code: "undefined-function",
  severity: "warning",
  summary: "A shell function calls a function that is misspelt, or that only a class which is not inherited has.",
  explanation: `The shell takes the name for a program, and the task fails with "not found" when it comes to that line. On a path
for errors, that may be long after the line was written.`,
  example: {
    wrong: "tidy_folder() {\n    true\n}\ndo_compile() {\n    tidy_foldr\n}",
    right: "tidy_folder() {\n    true\n}\ndo_compile() {\n    tidy_folder\n}",
  },
  unanimous: true,
  ofWholeRecipe: true,
  *recipe(checked) {
    for (const shell of checked.once(shellFunctions).filter((one) => !isPackageScript(one))) {
      for (const command of shell.script.commands) {
        const [name, [word]] = [nameOf(command), command.words];
        if (!word || !LIKE_FUNCTION.test(name) || mayExist(checked, name) || checked.incomplete) continue;
        const site = siteOf(shell, word);
        const owners = layersOf(checked)
          .classes()
          .sources(name)
          .filter((source) => functionsOf(source).includes(name));
        if (owners.some(({ path }) => isOptional(checked, path))) continue;
        const meant = slipOf(name, checked.once(filesRead).flatMap(functionsOf));
        if (owners[0]) {
          const owner = classNameOf(owners[0].path);
          yield {
            ...site,
            message: `${name} is a function of the class ${owner}, which this recipe does not inherit, so the task fails here.`,
          };
        } else if (
          meant === undefined ? /^bb(?:warn|err|fatal|note|debug|info)/.test(name) : !isProgram(checked, name)
        ) {
          const fixes = respelling(site, name, meant);
          const advice = meant === undefined ? "Use bbnote, bbwarn or bbfatal." : `Did you mean ${meant}?`;
          yield { ...site, message: `There is no function ${name}, so the task fails here. ${advice}`, fixes };
        }
      }
    }
  },
};

/** It may be defined for another machine, inside a function, or by a file that also reads this one. */
function mayExist(checked: CheckedRecipe, name: string): boolean {
  if (checked.variants.some(({ store }) => store.table.get(name))) return true;
  const definition = new RegExp(`\\b${name}(?:[:_][\\w:-]+)? *\\(\\)`);
  return checked.once(filesRead).some(({ text }) => text.includes(name) && definition.test(text));
}

/** Some recipe installs a file of that name. */
function isProgram(checked: CheckedRecipe, name: string): boolean {
  return layersOf(checked)
    .recipesWith(`/${name}`)
    .some(({ text }) => new RegExp(`/${name}(?![\\w.-])`).test(text));
}

function isOptional(checked: CheckedRecipe, file: string): boolean {
  return checked.once(optionalClasses).has(classNameOf(file)) || isConfigurable(layersOf(checked), file);
}

function functionsOf({ statements }: SourceFile): string[] {
  return statements.flatMap((one) => (one.kind === "function" && !one.python && one.key ? one.key.text : []));
}
