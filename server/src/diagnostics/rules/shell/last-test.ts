/** A task ends with `[ ... ] && command`, so it fails whenever the test does. */
import { isTruthy } from "../../../datastore/model";
import type { Command, Step } from "../../../syntax/shell-steps";
import { isClass, type CheckedRecipe } from "../../checked-recipe";
import { isPackageScript, nameOf, shellFunctions, siteOf, type ShellFunction } from "../../evidence/shell/functions";
import type { Report, Rule } from "../../rule";

export const lastTest: Rule = {
  code: "last-test",
  severity: "warning",
  summary: "A task or a package's script ends with `[ ... ] && command`, and so fails when the test does not hold.",
  explanation: `In the middle of a function such a line only skips the command. As the last one it gives the function its
exit status. It is reported where nothing is appended after it in this build. In \`x=$([ ... ] && command)\` it stops a task
anywhere.`,
  example: {
    wrong: "do_compile() {\n    [ -f old ] && rm old\n}",
    right: "do_compile() {\n    if [ -f old ]; then rm old; fi\n}",
  },
  unanimous: true,
  standsAlone: true,
  *recipe(checked) {
    for (const shell of checked.once(shellFunctions)) {
      if (!isPackageScript(shell)) yield* assignedTests(shell);
      const test = guardOf(shell.script.steps.at(-1));
      if (!test || !(endsTask(checked, shell) || isTaskOfClass(shell) || endsScript(checked, shell))) continue;
      yield {
        ...siteOf(shell, test),
        message: `This is the last command of ${shell.name}, so ${isPackageScript(shell) ? "it" : "the task"} fails when the test does not hold. Write if ...; then ...; fi.`,
      };
    }
  },
};

/** An assignment has the status of the command in it, and a task runs under `set -e`. */
function* assignedTests(shell: ShellFunction): Generator<Report> {
  for (const step of shell.statement.body.text.includes("set +e") ? [] : shell.script.steps) {
    const test = step.kind === "command" && step.words.length === 0 ? guardOf(step.substitutions.at(-1)) : undefined;
    const message =
      "The assignment fails when this test does not hold, and that stops the task. Set the variable inside if ...; then ...; fi.";
    if (test) yield { ...siteOf(shell, test), message };
  }
}

function guardOf(step: Step | undefined): Command | undefined {
  if (step?.kind !== "chain" || step.operator.text !== "&&") return undefined;
  const { left } = step;
  return left.kind === "command" && /^(?:\[|test)$/.test(nameOf(left)) ? left : guardOf(left);
}

/** These classes add lines of their own to a package's script. */
function endsScript({ store }: CheckedRecipe, shell: ShellFunction): boolean {
  if (["systemd", "update-rc.d", "update-alternatives"].some((name) => store.inherits(name))) return false;
  return isPackageScript(shell) && !shell.parts.some(({ text }) => text === "prepend");
}

function endsTask({ variants }: CheckedRecipe, { name, statement }: ShellFunction): boolean {
  return variants.some(({ store }) => {
    if (!isTruthy(store.getFlag(name, "task", false)) || isTruthy(store.getFlag(name, "noexec", false))) return false;
    const isLast = (): boolean => store.compose(name).pieces.at(-1)?.operation.origin.place?.statement === statement;
    return store.attempt(isLast).value === true;
  });
}

/** A class gives its recipes a task under that name, or through EXPORT_FUNCTIONS. */
function isTaskOfClass({ source, name, parts }: ShellFunction): boolean {
  const [, task] = /^(?:\w+_)?do_(\w+)$/.exec(name) ?? [];
  const gives = new RegExp(`^(?:addtask (?:do_)?|EXPORT_FUNCTIONS .*\\bdo_)${task ?? ""}\\b`, "m");
  return isClass(source) && task !== undefined && parts.length === 0 && gives.test(source.text);
}
