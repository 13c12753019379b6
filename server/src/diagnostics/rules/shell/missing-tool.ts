/** A package's script runs a program while the image is made, and nothing puts that program on the build host's PATH. */
import type { Command, Step } from "../../../syntax/shell-steps";
import type { CheckedRecipe } from "../../checked-recipe";
import { layersOf } from "../../evidence/names/readers";
import { isBuiltin, isHostTool } from "../../evidence/shell/building";
import { nameOf, shellFunctions, siteOf } from "../../evidence/shell/functions";
import type { Rule } from "../../rule";

export const missingTool: Rule = {
  code: "missing-tool",
  severity: "warning",
  summary: "`pkg_postinst` always runs a program that the build host is not given.",
  explanation: `The script first runs while the image is made, with only \`HOSTTOOLS\` and native recipes on its \`PATH\`. If it
fails there, \`do_rootfs\` stops. It is reported where the recipe adds nothing to \`PACKAGE_WRITE_DEPS\`, and no class of the
layers uses the program.`,
  *recipe(checked) {
    for (const shell of checked.once(shellFunctions)) {
      if (!/^pkg_(?:pre|post)inst$/.test(shell.name)) continue;
      if (/ontarget|nativesdk/.test(shell.key.text) || /\b(?:exit|return)\b/.test(shell.statement.body.text)) continue;
      const command = shell.script.steps.filter(isCommand).find((one) => isMissing(checked, nameOf(one)));
      const [word] = command?.words ?? [];
      if (!word) continue;
      yield {
        ...siteOf(shell, word),
        message: `This also runs on the build host, which has no ${word.text} on its PATH, so do_rootfs fails. Add the native recipe that has it to PACKAGE_WRITE_DEPS, or name the script pkg_postinst_ontarget.`,
      };
    }
  },
};

function isCommand(step: Step): step is Command {
  return step.kind === "command";
}

function isMissing(checked: CheckedRecipe, name: string): boolean {
  const { store, own } = checked;
  const tools = store.words("HOSTTOOLS");
  if (!/^[a-z][\w-]*$/.test(name) || isBuiltin(name) || tools.length === 0 || store.isFunction(name)) return false;
  if (isHostTool(store, name) || store.inherits("nativesdk")) return false;
  const defines = new RegExp(`PACKAGE_WRITE_DEPS|\\b${name} *\\(\\)`);
  if (checked.incomplete || own.some(({ text }) => defines.test(text))) return false;
  const used = new RegExp(`(?<![\\w-])${name}(?![\\w-])`);
  return !layersOf(checked)
    .classes()
    .sources(name)
    .some(({ text }) => used.test(text));
}
