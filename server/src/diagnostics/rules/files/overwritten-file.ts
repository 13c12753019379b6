/** Two commands in a row of `do_install` write the same file, so the first has no effect. */
import { isWithin } from "../../../host/paths";
import { UNKNOWN } from "../../../syntax/shell-words";
import { pathOf, type Field } from "../../evidence/shell/follow";
import { siteOfField, taskRuns, type TaskRun } from "../../evidence/shell/tasks";
import type { Rule } from "../../rule";

export const overwrittenFile: Rule = {
  code: "overwritten-file",
  severity: "warning",
  summary: "Two commands in a row write the same file of `${D}`, so what the first has written is lost.",
  explanation: `That is what is left when a line is copied and its target is not changed, or when \`>\` stands for \`>>\`. A bbappend that
replaces the recipe's file is left alone.`,
  example: {
    wrong:
      "do_install() {\n    install -d ${D}${bindir}\n    echo a > ${D}${bindir}/x\n    echo b > ${D}${bindir}/x\n}",
    right:
      "do_install() {\n    install -d ${D}${bindir}\n    echo a > ${D}${bindir}/x\n    echo b >> ${D}${bindir}/x\n}",
  },
  standsAlone: true,
  *recipe(checked) {
    const root = checked.store.text("D");
    const runs = checked.once(taskRuns).filter(({ task }) => task === "do_install");
    for (const [index, run] of runs.entries()) {
      const before = runs[index - 1];
      if (!before || before.place !== run.place || before.word.start >= run.word.start || before.name !== run.name)
        continue;
      const [field, earlier] = [written(run), written(before)];
      const path = field && pathOf(run, field);
      if (
        !field ||
        !earlier ||
        path !== pathOf(before, earlier) ||
        !isWithin(root, path) ||
        /[*?]/.test(path) ||
        path.includes(UNKNOWN)
      )
        continue;
      const code = run.place?.statement?.kind === "function" ? run.place.statement.body.text : "";
      // Nothing but a line end stands between the two, so they are not the branches of a choice.
      if (!/^\s*$/.test(code.slice(earlier.word.end, run.word.start)) || !replaces(run, field, code)) continue;
      if ((run.command && !replaces(before, earlier, code)) || runs.some((other) => makesFolder(other, path))) continue;
      const site = siteOfField(checked, run, field);
      const advice =
        run.name === "install" ? "Give it another name, or remove one of the two" : "To add to it, write >>";
      if (site) yield { ...site, message: `The line above writes this file too, and that is lost. ${advice}.` };
    }
  },
};

function written({ name, command, outputs }: TaskRun): Field | undefined {
  return name === "install" && command?.action === "copy"
    ? command.targets[0]
    : /^(?:echo|printf)$/.test(name)
      ? outputs[0]
      : undefined;
}

function makesFolder(run: TaskRun, path: string): boolean {
  return (
    run.command?.action === "make-folder" && run.command.targets.some((field) => isWithin(path, pathOf(run, field)))
  );
}

/** The target of `install` may be a folder that is there, unless it has a file's ending or `-D` is to make its way. */
function replaces({ command }: TaskRun, { word, text }: Field, code: string): boolean {
  if (!command) return !/>>\s*$/.test(code.slice(0, word.start));
  if (/dir\}"?$/.test(word.text) || command.sources.some((source) => source.text.includes("*"))) return false;
  return !command.into && (command.options.has("D") || /\w\.(?:conf|service|sh|rules|bin|txt|json)$/.test(text));
}
