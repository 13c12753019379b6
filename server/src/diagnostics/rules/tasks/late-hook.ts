/** A function changes the root file system after the images have been made of it. */
import { isWithin } from "../../../host/paths";
import { fileCommandOf } from "../../evidence/shell/file-commands";
import { follow, pathOf } from "../../evidence/shell/follow";
import type { Rule } from "../../rule";
import { replacement } from "../../wording";

const [LATE, IN_TIME] = ["IMAGE_POSTPROCESS_COMMAND", "ROOTFS_POSTPROCESS_COMMAND"];

export const lateHook: Rule = {
  code: "late-hook",
  severity: "warning",
  summary: "A function of `IMAGE_POSTPROCESS_COMMAND` changes `${IMAGE_ROOTFS}`.",
  explanation: `These functions run when the image files are finished, so the change is in none of them. Those of
\`ROOTFS_POSTPROCESS_COMMAND\` run before. A function that goes on to make something of the folder is left alone.`,
  unanimous: true,
  *recipe({ assignments, store }) {
    const root = store.text("IMAGE_ROOTFS");
    for (const { source, statement, key } of assignments.filter(({ name }) => name === LATE && root)) {
      const names = statement.value.text.match(/\w+/g) ?? [];
      const runs = names
        .filter((name) => store.isFunction(name) && !store.getFlag(name, "python", false))
        .flatMap((name) => follow(store, name));
      const changed = runs.flatMap((run) =>
        [...(fileCommandOf(run)?.targets ?? []), ...run.outputs].map((field) => pathOf(run, field)),
      );
      const isPlain = runs.every(
        (run) => fileCommandOf(run) ?? /^(?:echo|printf|cat|\[|test|cd|:|true)$/.test(run.name),
      );
      if (changed.length === 0 || !isPlain || !changed.every((path) => isWithin(root, path))) continue;
      const span = { start: key.start, end: key.start + LATE.length };
      yield {
        source,
        span,
        message: `This runs after the images are made, so what it does to IMAGE_ROOTFS is in none of them. Use ${IN_TIME}.`,
        fixes: [{ ...replacement(span, IN_TIME), guess: true }],
      };
    }
  },
};
