/** `do_install` copies into a folder that it has not made. */
import { imageOf, NAMED_FOLDER } from "../../evidence/shell/image";
import { spelled } from "../../evidence/shell/shipping";
import { isDecisive, siteOfField, taskRuns } from "../../evidence/shell/tasks";
import type { Rule } from "../../rule";

export const missingFolder: Rule = {
  code: "missing-folder",
  severity: "error",
  stage: "do_install",
  summary: "`do_install` copies a file into a folder of `${D}` that nothing has made.",
  explanation: `\`\${D}\` starts empty, and \`install\` without \`-D\` makes no folders. This is reported only while every
command so far is a plain one: after \`make install\` any folder may be there. It is a warning where the command may not run.`,
  example: {
    wrong: "do_install() {\n    install -m 0755 x ${D}${bindir}/x\n}",
    right: "do_install() {\n    install -d ${D}${bindir}\n    install -m 0755 x ${D}${bindir}/x\n}",
  },
  *recipe(checked) {
    if (!checked.once(taskRuns).some(({ task }) => task === "do_install")) return;
    for (const { path, run, field } of checked.once(imageOf)?.homeless ?? []) {
      const site = siteOfField(checked, run, field);
      if (!site || run.tolerated || checked.incomplete || checked.base.skip) continue;
      const named = NAMED_FOLDER.test(field.word.text);
      const command = `install -d ${named ? field.word.text : `\${D}${spelled(checked.store, path)}`}`;
      yield {
        ...site,
        message: `Nothing has made the folder ${path} in \${D} by now. Put "${command}" before this command.`,
        // Without a slash at its end, the target may become a file of that name.
        atMost: !named && isDecisive(checked, { ...run, task: "do_install" }) ? undefined : "warning",
      };
    }
  },
};
