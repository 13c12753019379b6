/** A file is moved or linked onto itself, because two folder variables are equal in this build. */
import { posix } from "node:path";
import { UNKNOWN } from "../../../syntax/shell-words";
import { pathOf } from "../../evidence/shell/follow";
import { siteOfField, taskRuns } from "../../evidence/shell/tasks";
import type { Rule } from "../../rule";

export const samePath: Rule = {
  code: "same-path",
  severity: "warning",
  summary: "`do_install` moves, copies or links a file onto itself.",
  explanation: `With the feature \`usrmerge\`, \`\${base_bindir}\` is \`\${bindir}\`, and without multilib \`\${nonarch_libdir}\` is
\`\${libdir}\`. A \`mv\` from one to the other then fails, and \`ln -sf\` replaces the file with a link to itself.`,
  example: {
    wrong: "do_install() {\n    make install\n    mv ${D}${prefix}/bin/x ${D}${bindir}\n}",
    right:
      'do_install() {\n    make install\n    if [ "${prefix}/bin" != "${bindir}" ]; then\n        mv ${D}${prefix}/bin/x ${D}${bindir}\n    fi\n}',
  },
  standsAlone: true,
  *recipe(checked) {
    const root = checked.store.text("D");
    for (const run of checked.once(taskRuns)) {
      const { command, task, when, tolerated } = run;
      const [target] = command?.targets ?? [];
      if (task !== "do_install" || when !== "always" || tolerated || !command || !target || checked.base.skip) continue;
      const to = pathOf(run, target);
      const symbolic = run.name === "ln" && command.options.has("s") && !command.options.has("r");
      const same = command.sources.some((source) => {
        if (symbolic)
          return (
            posix.resolve(
              posix.dirname(to),
              source.text.replace(/^\//, () => `${root}/`),
            ) === to && source.text.includes("/")
          );
        const from = pathOf(run, source);
        // `a/b/.` stands for what is in b.
        return from === to || (posix.dirname(from) === to && !source.text.endsWith("/.") && !command.options.has("T"));
      });
      const site = same && to.startsWith(root) && !to.includes(UNKNOWN) && siteOfField(checked, run, target);
      if (!site) continue;
      const effect = symbolic ? "the link leads to itself" : `${run.name} fails`;
      yield {
        ...site,
        message: `In this build both ends are the same place, ${to.slice(root.length)}, so ${effect}. Do this only if the two folders differ.`,
      };
    }
  },
};
