/** A package's script that confuses the build with the image. */
import { readShell } from "../../../syntax/shell-script";
import type { Step } from "../../../syntax/shell-steps";
import type { CheckedRecipe } from "../../checked-recipe";
import { expandKnown } from "../../evidence/keys";
import { fileCommandOf } from "../../evidence/shell/file-commands";
import { followDefinition } from "../../evidence/shell/follow";
import { isPackageScript, shellFunctions, siteOf, stepsIn, type ShellFunction } from "../../evidence/shell/functions";
import { isTargetPath } from "../../evidence/shell/image";
import { isImageFolderRefused } from "../../evidence/shell/shipping";
import type { Report, Rule } from "../../rule";

export const packageScript: Rule = {
  code: "package-script",
  severity: "error",
  stage: "do_package_qa",
  summary: "`pkg_postinst` or its like uses `${D}` for `$D`, lacks `$D` or a quote, or puts itself off with `exit 1`.",
  explanation: `These scripts run when a package is installed: into an image, with the image's folder in the shell's \`$D\`,
or on the device, where \`$D\` is empty. BitBake replaces \`\${D}\` long before, with a folder of this recipe's build.
A script that must run on the device is \`pkg_postinst_ontarget\`; one that fails while an image is made stops \`do_rootfs\`.
On the device an unquoted \`$D\` vanishes, and the script runs again with each upgrade.
Where \`$D\` is set, \`\${bindir}/x\` is the build host's program. An \`exit 0\` skips what classes add to the script. It is an error only where the QA test \`expanded-d\` stops the build.`,
  example: {
    wrong: "pkg_postinst:${PN}() {\n    touch ${D}${datadir}/ready\n}",
    right: "pkg_postinst:${PN}() {\n    touch $D${datadir}/ready\n}",
  },
  standsAlone: true,
  *recipe(checked) {
    yield* unclosedQuotes(checked);
    for (const shell of checked.once(shellFunctions).filter(isPackageScript)) {
      yield* onHost(checked, shell);
      yield* targetProgram(checked, shell);
      yield* onDevice(shell);
      yield* earlyExit(checked, shell);
      const { text } = shell.statement.body;
      const uses = [...text.matchAll(/\$\{D\}/g)]
        .map(({ index }) => ({ start: index, end: index + "${D}".length }))
        .filter((use) => shell.script.words.some(({ start, end }) => start <= use.start && use.start < end));
      if (uses[0]) {
        const edits = uses.map((use) => ({ ...siteOf(shell, use).span, text: "$D" }));
        yield {
          ...siteOf(shell, uses[0]),
          message:
            "BitBake replaces ${D} with a folder of this recipe's build, which is not there when the package is installed. Write $D, which is the root of the image.",
          atMost: isImageFolderRefused(checked, shell) ? undefined : "warning",
          fixes: uses.some(({ end }) => /\w/.test(text[end] ?? "")) ? [] : [{ title: "Change to $D", edits }],
        };
      }
      const deferral = /^\s*if (?:\[|test) (?:-n "\$D"|"?x?"?\$D"? != (?:"x?"|x))[ \];\s]*then\s+(exit 1)\s/dm.exec(
        text,
      );
      const [start, end] = deferral?.indices?.[1] ?? [];
      if (start === undefined || end === undefined || !/^pkg_postinst(?!_ontarget)/.test(shell.name)) continue;
      yield {
        ...siteOf(shell, { start, end }),
        atMost: "warning",
        message:
          "A script that fails while the image is made stops do_rootfs. To run it at the first boot, name it pkg_postinst_ontarget and drop this test.",
      };
    }
  },
};

/** BitBake does not parse these scripts, so they first fail when the package is installed. */
function* unclosedQuotes({ definitions }: CheckedRecipe): Generator<Report> {
  for (const { source, statement } of definitions.filter(isPackageScript)) {
    if (statement.kind !== "function" || statement.python || readShell(statement.body.text)) continue;
    const lines = statement.body.text.split("\n");
    const isOpen = (line: string): boolean => line.replace(/\\.|'[^']*'|"[^"]*"|#.*/g, "").includes('"');
    const [line, ...others] = lines.flatMap((text, index) => (isOpen(text) ? index : []));
    if (line === undefined || others.length > 0) continue;
    const message = 'A " on this line has no partner, so the script fails when the package is installed.';
    yield { source, span: source.lines.trimmedSpan(statement.bodyLine + line), message, atMost: "warning" };
  }
}

/** A script that never asks where it runs, and changes files by their paths on the target. */
function* onHost({ store, own }: CheckedRecipe, shell: ShellFunction): Generator<Report> {
  const { source, statement, name, parts } = shell;
  if (!/^pkg_(?:pre|post)inst$/.test(name) || store.inherits("nativesdk")) return;
  if (parts.some(({ text }) => /nativesdk|ontarget/.test(text))) return;
  const asks = /\$\{?D\b|ROOTFS|ROOT\}|INTERCEPT|\bexit\b/;
  const others = own.flatMap(({ statements }) => statements);
  const scripts = others.filter((other) => other.kind === "function" && other.key?.text.startsWith(name));
  if (scripts.some((other) => other.kind === "function" && asks.test(other.body.text))) return;
  for (const run of followDefinition(store, { file: source.path, statement, offset: 0 })) {
    const field = [...(fileCommandOf(run)?.targets ?? []), ...run.outputs].find(({ text }) =>
      isTargetPath(store, text),
    );
    if (!field || run.place?.statement !== statement || asks.test(expandKnown(store, field.word.text) ?? "")) continue;
    yield {
      ...siteOf(shell, field.word),
      atMost: "warning",
      message: `This script also runs while the image is made, and then this is a path of the build host. Put $D before each path, or name the script pkg_postinst_ontarget.`,
    };
    return;
  }
}

/** The branch for a `$D` that is set runs on the build host. */
function* targetProgram({ store }: CheckedRecipe, shell: ShellFunction): Generator<Report> {
  const isOnHost = ([test, more]: Step[]): boolean =>
    !more &&
    test?.kind === "command" &&
    /^(?:\[|test) -n "\$D"(?: \])?$/.test(test.words.map(({ text }) => text).join(" "));
  const branches = shell.script.steps.flatMap((step) =>
    step.kind === "if" && isOnHost(step.condition) ? step.then : [],
  );
  for (const step of store.inherits("nativesdk") ? [] : stepsIn(branches)) {
    const [word] = step.kind === "command" ? step.words : [];
    if (!word || !/^(?:\$D)?\$\{(?:base_)?s?bindir\}\//.test(word.text) || /class-|ontarget/.test(shell.key.text))
      continue;
    const message =
      "Where $D is set, this runs on the build host, which cannot run the target's programs. Name the program without its folder, and add its native recipe to PACKAGE_WRITE_DEPS.";
    yield { ...siteOf(shell, word), atMost: "warning", message };
  }
}

/** These classes add their own commands to the end of a package's script, if it has this key. */
const ADDED_FOR = new Map([
  ["update-alternatives", "ALTERNATIVE"],
  ["update-rc.d", "INITSCRIPT_NAME"],
  ["systemd", "SYSTEMD_SERVICE"],
]);

function* earlyExit({ store }: CheckedRecipe, shell: ShellFunction): Generator<Report> {
  const exit = shell.script.commands.find(({ words }) => words.map(({ text }) => text).join(" ") === "exit 0");
  const owner = shell.parts[0] && expandKnown(store, shell.parts[0].text);
  if (!exit || shell.name !== "pkg_postinst" || owner === undefined) return;
  const isSet = (key: string): boolean =>
    store.words(`${key}:${owner}`).length > 0 || (owner === store.text("PN") && store.words(key).length > 0);
  const [name] = [...ADDED_FOR].find(([one, key]) => store.inherits(one) && isSet(key)) ?? [];
  if (name === undefined) return;
  const message = `The class ${name} adds its commands to the end of this script, and this leaves before them. Use if and else.`;
  yield { ...siteOf(shell, exit), atMost: "warning", message };
}

/** What works while the image is made, and fails when the package is installed or upgraded on the device. */
function* onDevice(shell: ShellFunction): Generator<Report> {
  // Only what stands outside every test and every `||` surely runs there.
  for (const step of /^pkg_(?:pre|post)inst$/.test(shell.name) ? shell.script.steps : []) {
    if (step.kind !== "command") {
      if (/\b(?:exit|return)\b/.test(shell.statement.body.text)) return;
      continue;
    }
    const { words } = step;
    const bare = words.find(({ text }, index) => text === "$D" && /^-[\w-]+$/.test(words[index - 1]?.text ?? ""));
    if (bare) {
      const message =
        "On the device $D is empty, and without quotes it vanishes, so the option before it lacks its value.";
      yield { ...siteOf(shell, bare), atMost: "warning", message };
    }
    const [first] = words;
    if (first?.text !== "mkdir" || words.some(({ text }) => /^-\w*p|^--parents/.test(text))) continue;
    const site = siteOf(shell, first);
    const fixes = [{ title: "Add -p", edits: [{ start: site.span.end, end: site.span.end, text: " -p" }] }];
    yield {
      ...site,
      atMost: "warning",
      fixes,
      message: "This fails when the folder is there, as in an upgrade. Add -p.",
    };
  }
}
