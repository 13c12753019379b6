/** `do_install` writes a path of the build into a file that goes to the target. */
import { isWithin } from "../../../host/paths";
import { wordPieces } from "../../../syntax/shell-words";
import type { CheckedRecipe } from "../../checked-recipe";
import { buildRuns, isForTarget } from "../../evidence/shell/building";
import { pathOf, type Field } from "../../evidence/shell/follow";
import { nameOf, shellFunctions, siteOf, type ShellFunction } from "../../evidence/shell/functions";
import { ownEntries } from "../../evidence/shell/image";
import { patternsByPackage } from "../../evidence/shell/shipping";
import { siteOfField, type TaskRun } from "../../evidence/shell/tasks";
import type { Report, Rule } from "../../rule";
import { replacement } from "../../wording";

export const buildPath: Rule = {
  code: "build-path",
  severity: "warning",
  summary:
    "`echo` or `sed` writes `${D}` or the build's `$PATH` into an installed file, or a file is installed below a folder of the build.",
  explanation: `\`\${D}\` is a folder of the build. On the target the file is at the path without it. A path such as
\`\${D}\${DEPLOYDIR}\` puts the build host's folders into a package.`,
  example: {
    wrong: "do_install() {\n    install -d ${D}${bindir}\n    echo exec ${D}${bindir}/y > ${D}${bindir}/x\n}",
    right: "do_install() {\n    install -d ${D}${bindir}\n    echo exec ${bindir}/y > ${D}${bindir}/x\n}",
  },
  unanimous: true,
  standsAlone: true,
  *recipe(checked) {
    const { store } = checked;
    if (!isForTarget(checked)) return;
    yield* belowBuildFolder(checked);
    yield* checked.once(shellFunctions).flatMap(hostSearchPaths);
    for (const run of checked.once(buildRuns)) {
      const files = run.name === "sed" ? (run.command?.targets ?? []) : run.outputs;
      const field = files.length > 0 ? run.parameters.find((one) => writesImageFolder(run, one)) : undefined;
      const isInstalled = field && files.some((file) => isWithin(store.text("D"), pathOf(run, file)));
      const site = isInstalled && siteOfField(checked, run, field);
      const message =
        "This writes ${D}, a folder of this build, into a file for the target. Leave ${D} out of the text.";
      if (site) yield { ...site, message };
    }
  },
};

function* belowBuildFolder(checked: CheckedRecipe): Generator<Report> {
  const top = checked.store.text("TMPDIR");
  const [entry] = top ? checked.once(ownEntries).filter(({ path }) => isWithin(top, path)) : [];
  const [, name] = /\$\{D\}\/?\$\{(\w+)\}/.exec(entry?.field.word.text ?? "") ?? [];
  if (!entry || name === undefined || checked.once(patternsByPackage).size === 0) return;
  const advice = name.startsWith("DEPLOY")
    ? "Copy the file to ${DEPLOYDIR} in do_deploy."
    : "Name a folder of the target, such as ${libdir}.";
  yield {
    ...entry.site(),
    message: `${name} is a folder of this build, so the target would get the build host's path. ${advice}`,
  };
}

/** `echo "PATH=$PATH:/opt" >> profile`, where the task's own shell fills in the old value. */
function hostSearchPaths(shell: ShellFunction): Report[] {
  return shell.script.commands.flatMap((command) => {
    const isForDevice = command.redirections.some(({ target }) =>
      /^"?\$\{(?:D|IMAGE_ROOTFS)\}/.test(target?.text ?? ""),
    );
    if (nameOf(command) !== "echo" || !isForDevice) return [];
    return command.words.flatMap((word) => {
      const [, name] = /\b(\w*PATH)=/.exec(word.text) ?? [];
      const piece = wordPieces(word.text).find(
        ({ kind, text }) => kind === "parameter" && text.replace(/[${}]/g, "") === name,
      );
      if (!piece) return [];
      const site = siteOf(shell, { start: word.start + piece.start, end: word.start + piece.end });
      const better = `\\$${name ?? ""}`;
      const message = `The build fills in ${piece.text} here, so the target gets the build host's value. Write ${better}.`;
      return { ...site, message, fixes: [{ ...replacement(site.span, better), guess: true }] };
    });
  });
}

function writesImageFolder({ name }: TaskRun, { word: { text } }: Field): boolean {
  if (/\$\(|`|\$\{@/.test(text)) return false;
  if (name === "echo" || name === "printf") return text.includes("${D}");
  const [, , replaced = ""] = /^["']?s([^\w\s\\])(?:(?!\1).)*\1((?:(?!\1).)*)\1/.exec(text) ?? [];
  return name === "sed" && replaced.includes("${D}");
}
