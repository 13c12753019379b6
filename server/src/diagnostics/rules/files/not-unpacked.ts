/** A task takes a file from a place where `do_unpack` does not put it. */
import { posix } from "node:path";
import { isWithin } from "../../../host/paths";
import { UNKNOWN } from "../../../syntax/shell-words";
import type { CheckedRecipe } from "../../checked-recipe";
import { pathOf, type Field } from "../../evidence/shell/follow";
import { isEdit } from "../../evidence/keys";
import { isDecisive, isWritten, siteOfField, taskRuns, type TaskRun } from "../../evidence/shell/tasks";
import { codeOfRecipe, findLocal, isUnpacked, unpackedOf, type Unpacked } from "../../evidence/shell/unpacked";
import type { Report, Rule } from "../../rule";
import { nearest, replacement } from "../../wording";
import { inFormerPlaces } from "./former-places";

export const notUnpacked: Rule = {
  code: "not-unpacked",
  severity: "error",
  summary: "A task takes a file from where it is not unpacked, or one that `SRC_URI` does not list.",
  explanation: `Newer releases unpack into \`\${UNPACKDIR}\`, and older ones into \`\${WORKDIR}\`; a \`file://\` entry is not in
\`\${S}\` unless that is the same folder. A file beside the recipe is unpacked only if \`SRC_URI\` names it. Files that a task
may make itself are left alone. It is an error where the command surely runs, information where only another machine or
distro lists the file or where an include takes it under a condition, and otherwise a warning.`,
  *recipe(checked) {
    yield* inFormerPlaces(checked);
    for (const run of checked.once(taskRuns)) {
      if (run.when === "never" || run.tolerated || !/^(?:install|cp)$/.test(run.name)) continue;
      const unpacked = checked.once(unpackedOf);
      if (unpacked) for (const field of run.command?.sources ?? []) yield* missingSource(checked, unpacked, run, field);
    }
  },
};

function* missingSource(checked: CheckedRecipe, unpacked: Unpacked, run: TaskRun, field: Field): Generator<Report> {
  const { store } = checked;
  const { folder, variable, paths, complete } = unpacked;
  const path = pathOf(run, field);
  const above = posix.relative(store.text("WORKDIR"), path);
  if (variable === "UNPACKDIR" && field.word.text.includes("../") && paths.includes(above)) {
    const site = !isWithin(folder, path) && !isWritten(checked, path) && siteOfField(checked, run, field);
    const better = `\${UNPACKDIR}/${above}`;
    const message = `This leads to \${WORKDIR}, but this release unpacks ${above} into \${UNPACKDIR}. Write ${better}.`;
    if (site)
      yield { ...site, message, atMost: "warning", fixes: [{ ...replacement(site.span, better), guess: true }] };
  }
  if (!isWithin(folder, path) || path === folder || /[*?[]/.test(path) || path.includes(UNKNOWN)) return;
  const name = posix.relative(folder, path);
  if (isUnpacked(unpacked, name) || checked.base.skip) return;
  const inSources = posix.relative(store.text("S"), path);
  const misplaced = complete && paths.includes(inSources) && inSources !== name;
  const local = misplaced ? undefined : findLocal(checked, name);
  // install copies no folder, so one of that name only holds the sources of the file.
  const beside = local !== undefined && (run.name === "cp" || checked.workspace.tree.files.kind(local) === "file");
  // A compressor makes such a name of the file that it is given.
  if (paths.includes(name.replace(/\.(?:gz|xz|bz2|zst|lz4)$/, ""))) return;
  const near = complete && !misplaced && !beside ? nearest(name, paths, 2) : undefined;
  // Where the build itself runs in that folder, it may make any file.
  const builds = store.text("B") === folder && !/^do_configure/.test(run.task);
  const absent = complete && paths.length > 0 && !builds && !name.includes("/") && run.when === "always";
  if (
    !misplaced &&
    !beside &&
    !absent &&
    (near === undefined || (builds && posix.extname(near) !== posix.extname(name)))
  )
    return;
  const site = siteOfField(checked, run, field);
  if (!site || checked.incomplete || isWritten(checked, path) || (!misplaced && isNamedElsewhere(checked, name)))
    return;
  if (misplaced) {
    // On a release that does not make S, the finding is on S.
    if (variable === "UNPACKDIR") return;
    const better = `\${${variable}}/${inSources}`;
    const message = `${inSources} is unpacked into \${${variable}}, and not into \${S}. Write ${better}.`;
    yield { ...site, message, atMost: "warning", fixes: [{ ...replacement(site.span, better), guess: true }] };
    return;
  }
  const lines = checked.assignments.filter(
    (line) => line.name === "SRC_URI" && line.statement.value.text.includes(posix.basename(name)),
  );
  // The condition that is not followed may be the one under which it is listed.
  if (isTested(checked, path) || (lines.length > 0 && run.when !== "always")) return;
  const forOthers = lines.some(({ parts }) =>
    parts.some((part) => !isEdit(part) && !/^(?:class|libc)-/.test(part.text)),
  );
  // An include serves recipes with other sources, and a test that is not followed may tell them apart.
  const isShared = run.when === "perhaps" && site.source.path.endsWith(".inc");
  const stops = beside && complete && !builds && isDecisive(checked, run);
  const advice = near === undefined ? `Add file://${name} to it.` : `It does have ${near}.`;
  yield {
    ...site,
    message: `SRC_URI does not list ${name} in this build, so it is not unpacked. ${advice}`,
    stage: run.task,
    atMost: forOthers || isShared ? "information" : stops ? undefined : "warning",
  };
}

/** Whether the recipe asks if the path is there, and so is ready for its absence. */
function isTested(checked: CheckedRecipe, path: string): boolean {
  return checked
    .once(taskRuns)
    .some((run) => /^(?:\[|test)$/.test(run.name) && run.parameters.some((field) => pathOf(run, field) === path));
}

/** Whether code that is not followed, such as Python or a class, speaks of the file, and so may make it. */
function isNamedElsewhere(checked: CheckedRecipe, name: string): boolean {
  const file = posix.basename(name);
  const lines = codeOfRecipe(checked, () => true)
    .replace(/\\\n/g, " ")
    .split("\n");
  const given = checked
    .once(taskRuns)
    .some(({ command, parameters }) => !command && parameters.some(({ text }) => text.includes(file)));
  return (
    given ||
    lines.some(
      (line) => /WORKDIR|UNPACKDIR|\.\.\//.test(line) && line.includes(file) && !/^\s*(?:install|cp|sed)\s/.test(line),
    )
  );
}
