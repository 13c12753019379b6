/** A function that is to change an image's files works somewhere else. */
import { fileCommandOf } from "../../evidence/shell/file-commands";
import { follow } from "../../evidence/shell/follow";
import { shellFunctions } from "../../evidence/shell/functions";
import { isTargetPath } from "../../evidence/shell/image";
import { siteOfField } from "../../evidence/shell/tasks";
import type { Rule } from "../../rule";
import { replacement } from "../../wording";

export const outsideRootfs: Rule = {
  code: "outside-rootfs",
  severity: "warning",
  summary: "A function of `ROOTFS_POSTPROCESS_COMMAND` writes to `${D}`, or to a path of the build host.",
  explanation: `An image's files are in \`\${IMAGE_ROOTFS}\`. Nothing takes what is in an image recipe's \`\${D}\`, and \`/etc\` alone is the
build host's.`,
  unanimous: true,
  *recipe(checked) {
    const { store } = checked;
    if (!store.inherits("image")) return;
    const hooks = ["ROOTFS_POSTPROCESS_COMMAND", "IMAGE_PREPROCESS_COMMAND"].flatMap((list) =>
      store.text(list).split(/[\s;]+/),
    );
    for (const name of new Set(checked.once(shellFunctions).map((shell) => shell.name))) {
      for (const run of hooks.includes(name) ? follow(store, name) : []) {
        // A variable that is empty here may be set wherever the line does run.
        const field = [...(fileCommandOf(run)?.targets ?? []), ...run.outputs].find(
          ({ text, word }) =>
            /^"?\$\{D\}/.test(word.text) || (isTargetPath(store, text) && /^"?(?:\/|\$\{[a-z_]+dir\})/.test(word.text)),
        );
        const site = field && run.when !== "never" && siteOfField(checked, run, field);
        if (!site) continue;
        const better = field.word.text.replace(/^("?)(?:\$\{D\})?/, "$1$${IMAGE_ROOTFS}");
        const where = field.word.text.includes("${D}")
          ? "An image takes nothing from ${D}"
          : "This is a path of the build host";
        yield {
          ...site,
          message: `${where}. Write ${better}.`,
          fixes: [{ ...replacement(site.span, better), guess: true }],
        };
      }
    }
  },
};
