/** `do_deploy` hands on its files in a way that the shared state does not keep. */
import { isWithin } from "../../../host/paths";
import { buildRuns } from "../../evidence/shell/building";
import { pathOf } from "../../evidence/shell/follow";
import { siteOfField } from "../../evidence/shell/tasks";
import { respelling } from "../../evidence/value-words";
import type { Rule } from "../../rule";

export const badDeploy: Rule = {
  code: "bad-deploy",
  severity: "warning",
  summary: "`do_deploy` writes into `DEPLOY_DIR_IMAGE` itself, or makes a link to an absolute path of the build.",
  explanation: `The class \`deploy\` stores what is in \`\${DEPLOYDIR}\`, and copies it to \`\${DEPLOY_DIR_IMAGE}\`. A file that is written there
directly is missing from each build that takes the task from the shared state. A link that names the build's own folders is
refused by it.`,
  unanimous: true,
  *recipe(checked) {
    const { store } = checked;
    if (!store.inherits("deploy")) return;
    const [staged = "", final = ""] = ["DEPLOYDIR", "DEPLOY_DIR_IMAGE"].map((name) => store.text(name));
    if (!staged || !final || isWithin(final, staged) || !store.words("SSTATETASKS").includes("do_deploy")) return;
    const runs = checked.once(buildRuns).filter(({ task }) => task === "do_deploy");
    for (const run of runs) {
      const { action, options, sources = [], targets = [] } = run.command ?? {};
      const made = [...run.outputs, ...(action === "copy" || action === "make-file" ? targets : [])];
      const direct = made.find((field) => isWithin(final, pathOf(run, field)));
      const site = direct && siteOfField(checked, run, direct);
      if (site) {
        const message =
          "This goes past the shared state, so the file is missing when do_deploy is taken from there. Write into ${DEPLOYDIR}.";
        yield { ...site, message, fixes: respelling(site, "DEPLOY_DIR_IMAGE", "DEPLOYDIR") };
        return;
      }
      const [source] = run.name === "ln" && options?.has("s") && !options.has("r") ? sources : [];
      if (!source || !made.some((field) => isWithin(staged, pathOf(run, field)))) continue;
      const link = isWithin(store.text("TMPDIR"), source.text) && siteOfField(checked, run, source);
      if (link)
        yield {
          ...link,
          message: "The shared state refuses a link to a path of this very build. Make it relative, as with ln -sr.",
        };
    }
  },
};
