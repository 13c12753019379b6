/** An image's own files are named in DEPLOY_DIR_IMAGE while they are still in IMGDEPLOYDIR. */
import { search } from "../../evidence/paths-in-text";
import type { Rule } from "../../rule";
import { replacement } from "../../wording";

const OWN_FILE = /(?<=\$\{)DEPLOY_DIR_IMAGE(?=\}\/\$\{IMAGE_(?:LINK_)?NAME\})/g;

export const notYetDeployed: Rule = {
  code: "not-yet-deployed",
  severity: "warning",
  summary:
    "An `IMAGE_CMD`, or a function of `IMAGE_POSTPROCESS_COMMAND`, looks for its own image in `DEPLOY_DIR_IMAGE`.",
  explanation: `An image is made in \`IMGDEPLOYDIR\`, and gets into \`DEPLOY_DIR_IMAGE\` only when \`do_image_complete\` has ended. What is read
there before is absent or of an earlier build, and what is written there is not kept in the shared state.`,
  example: {
    wrong: "IMAGE_CMD:card() {\n    cp a ${DEPLOY_DIR_IMAGE}/${IMAGE_NAME}.card\n}",
    right: "IMAGE_CMD:card() {\n    touch card\n}",
  },
  standsAlone: true,
  *recipe(checked) {
    const told = new Set<unknown>();
    for (const { source, span, statement, name, lead } of search(checked, OWN_FILE)) {
      const isHook = checked.assignments.some(
        (one) => one.name === "IMAGE_POSTPROCESS_COMMAND" && one.statement.value.text.split(/[\s;]+/).includes(name),
      );
      if ((name !== "IMAGE_CMD" && !isHook) || /^\s*(?:rm|bb\w+|echo)\s/.test(lead) || told.has(statement)) continue;
      told.add(statement);
      yield {
        source,
        span,
        message: "The image's files get there only after this has run. Write IMGDEPLOYDIR.",
        fixes: [{ ...replacement(span, "IMGDEPLOYDIR"), guess: true }],
      };
    }
  },
};
