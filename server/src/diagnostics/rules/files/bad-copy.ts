/** `cp`, `mv` or `install` is given arguments with which it fails, or puts the file elsewhere than meant. */
import { posix } from "node:path";
import { UNKNOWN } from "../../../syntax/shell-words";
import type { CheckedRecipe } from "../../checked-recipe";
import { buildRuns, siteOfName } from "../../evidence/shell/building";
import type { FileCommand } from "../../evidence/shell/file-commands";
import { pathOf } from "../../evidence/shell/follow";
import { imageOf } from "../../evidence/shell/image";
import type { TaskRun } from "../../evidence/shell/tasks";
import type { Rule } from "../../rule";

export const badCopy: Rule = {
  code: "bad-copy",
  severity: "warning",
  summary: "`cp`, `mv` or `install` lacks an argument, has an option of another command, or makes a folder too many.",
  explanation: `Found are a command with one operand, as when a variable is empty; \`install -r\` or \`-u\`; \`install -t\` with a file's name;
and \`cp -r include \${D}\${includedir}\` where that folder is there already, which gives \`/usr/include/include\`.`,
  example: {
    wrong: "do_compile() {\n    install -r docs out\n}",
    right: "do_compile() {\n    cp -r docs out\n}",
  },
  unanimous: true,
  standsAlone: true,
  *recipe(checked) {
    for (const run of checked.once(buildRuns)) {
      const { command, name } = run;
      if (!command || (command.action !== "copy" && name !== "install") || name.startsWith("ln")) continue;
      const message =
        misread(run, command) ??
        (command.action === "copy" ? (loneOperand(checked, run, command) ?? nested(checked, run, command)) : undefined);
      const site = message && siteOfName(checked, run);
      if (site) yield { ...site, message };
    }
  },
};

function misread({ name }: TaskRun, { options, sources, targets: [target] }: FileCommand): string | undefined {
  if (name !== "install") return undefined;
  const foreign = ["r", "R", "a", "f"].find((letter) => options.has(letter));
  if (foreign !== undefined) return `install has no option -${foreign}, so this fails. To copy a folder, use cp -R.`;
  if (options.has("u")) return "install has no option -u, so this fails. The owner is given with -o.";
  const file = posix.extname(target?.text ?? "");
  return options.has("t") && sources.length === 1 && /^\.(?:conf|service|rules|sh|json|cfg|txt|xml)$/.test(file)
    ? "What follows -t is a folder, so the file lands inside one of this name. Leave -t out, and put the path last."
    : undefined;
}

function loneOperand({ base }: CheckedRecipe, run: TaskRun, { sources, targets }: FileCommand): string | undefined {
  if (run.when !== "always" || run.tolerated || base.skip || sources.length > 0 || targets.length !== 1)
    return undefined;
  return run.parameters.some(({ text }) => text.includes(UNKNOWN) || /[*?{]/.test(text))
    ? undefined
    : `In this build ${run.name} gets only one path, so it fails. Give it a source and a target.`;
}

function nested(checked: CheckedRecipe, run: TaskRun, { options, sources, targets }: FileCommand): string | undefined {
  const [source, target] = [sources[0], targets[0]];
  if (run.name !== "cp" || run.task !== "do_install" || options.has("T") || !source || !target) return undefined;
  const name = posix.basename(source.text);
  if (!/^(?:include|lib(?:64)?|s?bin|share|etc)$/.test(name) || posix.basename(target.text) !== name) return undefined;
  const path = pathOf(run, target).slice(checked.store.text("D").length);
  // A copy that became the folder itself is entered under the folder's path.
  const isInside = checked.once(imageOf)?.entries.some((entry) => entry.path === `${path}/${name}`);
  return isInside
    ? `${path} is there already, so this makes ${path}/${name}. To copy what is in the folder, end the source with /. instead.`
    : undefined;
}
