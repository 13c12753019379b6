/** A path that exists only on its author's computer. */
import { isSettingsFile } from "../../evidence/names/layer-names";
import type { Rule } from "../../rule";

const IN_HOME = /\b(?:git|gitsm|file|svn):\/\/\/(?:home|Users)\/[\w.-]+\/[^\s;"'\\]*/g;
const IN_BUILD = /(?<=[\s"'=@|,]|-[IL])\/[\w./+-]*\/tmp[\w-]*\/(?:work|work-shared|sysroots[\w-]*|deploy)\/[\w./+-]+/g;

export const privatePath: Rule = {
  code: "private-path",
  severity: "warning",
  summary:
    "A recipe or class takes its sources from someone's home folder, or names a path inside one build directory.",
  explanation: `It builds for its author, and fails for everyone else and in CI. \`devtool modify\` and the class \`externalsrc\` work
on local sources without a change to the recipe. \`\${WORKDIR}\`, \`\${STAGING_DIR_HOST}\` and \`\${DEPLOY_DIR_IMAGE}\` name the folders
of any build. Configuration files are not judged.`,
  example: {
    wrong: 'CFLAGS += "-I/home/me/build/tmp/work/core2-64/x/1.0/include"',
    right: 'CFLAGS += "-I${WORKDIR}/include"',
  },
  *file({ workspace, build, source }) {
    if (!/\/\/\/|\/tmp/.test(source.text) || !/\.(?:bb|bbappend|bbclass|inc)$/.test(source.path)) return;
    if (isSettingsFile(workspace, build, source.path)) return;
    for (const statement of source.statements) {
      if (statement.kind !== "assignment" && (statement.kind !== "function" || statement.python)) continue;
      const { start, end } = statement.kind === "function" ? statement.body : statement.value;
      const code = source.text.slice(start - 1, end).replace(/^[ \t]*#.*/gm, (comment) => " ".repeat(comment.length));
      const [found] = [...code.matchAll(IN_HOME), ...code.matchAll(IN_BUILD)];
      // The pattern of sed's `s` takes such a path out of a file that came with it.
      if (!found || /\bs[@|,]$/.test(code.slice(0, found.index))) continue;
      const advice = found[0].startsWith("/")
        ? "Start it with a variable such as ${WORKDIR} or ${STAGING_DIR_HOST}."
        : "Fetch the sources from a server, or put them into the layer.";
      const at = start - 1 + found.index;
      yield {
        source,
        span: { start: at, end: at + found[0].length },
        message: `Only one computer has this path. ${advice}`,
      };
    }
  },
};
