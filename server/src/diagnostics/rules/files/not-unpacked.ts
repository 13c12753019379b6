/** A task takes a file from a place where `do_unpack` does not put it. */
import { posix } from "node:path";
import { escaped } from "../../../analysis/texts";
import { isWithin } from "../../../host/paths";
import { UNKNOWN } from "../../../syntax/shell-words";
import type { CheckedRecipe } from "../../checked-recipe";
import { search } from "../../evidence/paths-in-text";
import { pathOf, type Field } from "../../evidence/shell/follow";
import { expandKnown, isEdit } from "../../evidence/keys";
import { isDecisive, siteOfField, taskRuns, type TaskRun } from "../../evidence/shell/tasks";
import { mayCover } from "../../evidence/shell/globs";
import { codeOfRecipe, findLocal, isUnpacked, unpackedOf, type Unpacked } from "../../evidence/shell/unpacked";
import type { Report, Rule } from "../../rule";
import { nearest, replacement } from "../../wording";

export const notUnpacked: Rule = {
  code: "not-unpacked",
  severity: "error",
  summary: "A task takes a file from where it is not unpacked, or one that `SRC_URI` does not list.",
  explanation: `Newer releases unpack into \`\${UNPACKDIR}\`, and older ones into \`\${WORKDIR}\`; a \`file://\` entry is not in
\`\${S}\` unless that is the same folder. A file beside the recipe is unpacked only if \`SRC_URI\` names it. Files that a task
may make itself are left alone. It is an error where the command surely runs, information where only another machine or
distro lists the file, and otherwise a warning.`,
  *recipe(checked) {
    yield* inWorkFolder(checked);
    yield* inFormerCheckout(checked);
    for (const run of checked.once(taskRuns)) {
      if (run.when === "never" || run.tolerated || !/^(?:install|cp)$/.test(run.name)) continue;
      const unpacked = checked.once(unpackedOf);
      if (unpacked) for (const field of run.command?.sources ?? []) yield* missingSource(checked, unpacked, run, field);
    }
  },
};

function* inWorkFolder(checked: CheckedRecipe): Generator<Report> {
  const { store } = checked;

  for (const { source, span, after, name, statement } of search(checked, /\$\{WORKDIR\}(?=\/)/g)) {
    const unpacked = checked.once(unpackedOf);
    if (!unpacked || unpacked.folder === store.text("WORKDIR")) return;
    const [sources] = posix.relative(unpacked.folder, store.text("S")).split("/");
    const path = expandKnown(store, after.replace(/[:#].*/, ""))?.replace(/^\/+|\/+$/g, "");
    if (!path || /^(?:S|B|UNPACKDIR|SRC_URI)$/.test(name) || /^(?:[*.]+|\*\/.*)$/.test(path)) continue;
    const [first = ""] = path.split("/");
    const listed = new RegExp(`file://${escaped(first)}(?![\\w.-])`).test(source.text);
    const known = listed || first === sources || unpacked.paths.some((made) => mayCover(`/${path}`, `/${made}`, true));
    if (!known || isWritten(checked, posix.join(store.text("WORKDIR"), first))) continue;
    const reader = checked
      .once(taskRuns)
      .find(
        (run) =>
          run.place?.statement === statement &&
          run.name !== "ln" &&
          run.command?.sources.some((field) => siteOfField(checked, run, field)?.span.start === span.start),
      );
    yield {
      source,
      span,
      message: `This release unpacks ${first} into \${UNPACKDIR}, so it is not in \${WORKDIR}. Write \${UNPACKDIR}.`,
      stage: reader?.task,
      atMost: reader && isDecisive(checked, reader) && isUnpacked(unpacked, path) ? undefined : "warning",
      fixes: [replacement(span, "${UNPACKDIR}")],
    };
  }
}

/** Older releases put a checkout into `git`, and newer ones name the folder after the recipe. */
function* inFormerCheckout(checked: CheckedRecipe): Generator<Report> {
  const { store } = checked;
  for (const { source, span, name } of search(checked, /\$\{(?:WORKDIR|UNPACKDIR)\}\/git(?![\w.$-])/g)) {
    const { folder = "", paths = [], checkouts = [], complete = false } = checked.once(unpackedOf) ?? {};
    const [checkout] = checkouts;
    if (!complete || checkout === undefined || paths.some((path) => /^git(?:\/|$)/.test(path))) return;
    if (/^(?:S|B|UNPACKDIR|SRC_URI)$/.test(name) || isWritten(checked, `${store.text("WORKDIR")}/git`)) continue;
    if (checkout !== store.text("BB_GIT_DEFAULT_DESTSUFFIX") || isWritten(checked, `${folder}/git`)) continue;
    const better = "${UNPACKDIR}/${BB_GIT_DEFAULT_DESTSUFFIX}";
    yield {
      source,
      span,
      message: `This release puts the checkout into ${checkout}, so there is no folder git. Write ${better}.`,
      atMost: "warning",
      fixes: [{ ...replacement(span, better), guess: true }],
    };
  }
}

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
  const beside = !misplaced && findLocal(checked, name) !== undefined;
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
  const stops = beside && complete && !builds && isDecisive(checked, run);
  const advice = near === undefined ? `Add file://${name} to it.` : `It does have ${near}.`;
  yield {
    ...site,
    message: `SRC_URI does not list ${name} in this build, so it is not unpacked. ${advice}`,
    stage: run.task,
    atMost: forOthers ? "information" : stops ? undefined : "warning",
  };
}

/** Whether the recipe asks if the path is there, and so is ready for its absence. */
function isTested(checked: CheckedRecipe, path: string): boolean {
  return checked
    .once(taskRuns)
    .some((run) => /^(?:\[|test)$/.test(run.name) && run.parameters.some((field) => pathOf(run, field) === path));
}

/** Whether a command of the recipe, or BitBake before a task, may make the path. */
function isWritten(checked: CheckedRecipe, path: string): boolean {
  const { store } = checked;
  if (isWithin(path, store.text("B"))) return true;
  const flags = checked.definitions.flatMap(({ key, statement }) =>
    statement.kind === "assignment" && statement.flag?.text.endsWith("dirs")
      ? store.words(key.text, statement.flag.text)
      : [],
  );
  if (flags.some((made) => isWithin(path, made))) return true;
  return checked.once(taskRuns).some((run) => {
    const { command, outputs, parameters } = run;
    const made = command && command.action !== "change" && command.action !== "remove" ? command.targets : [];
    const given = parameters.filter((_, index) => /^-(?:o|C|\w*c\w*f)$/.test(parameters[index - 1]?.text ?? ""));
    return [...made, ...outputs, ...given].some((field) => {
      const target = pathOf(run, field);
      const copied = command?.sources.some(({ text }) => mayCover(posix.join(target, posix.basename(text)), path));
      return (
        target !== UNKNOWN &&
        (isWithin(path, target) || copied === true || (target.includes(UNKNOWN) && mayCover(target, path)))
      );
    });
  });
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
