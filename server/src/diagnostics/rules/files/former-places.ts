/** Paths into the folders where older releases unpacked. */
import { posix } from "node:path";
import { escaped } from "../../../analysis/texts";
import type { CheckedRecipe } from "../../checked-recipe";
import { expandKnown } from "../../evidence/keys";
import { search } from "../../evidence/paths-in-text";
import { mayCover } from "../../evidence/shell/globs";
import { isDecisive, isWritten, siteOfField, taskRuns } from "../../evidence/shell/tasks";
import { isUnpacked, unpackedOf } from "../../evidence/shell/unpacked";
import type { Report } from "../../rule";
import { replacement } from "../../wording";

export function* inFormerPlaces(checked: CheckedRecipe): Generator<Report> {
  yield* inWorkFolder(checked);
  yield* inFormerCheckout(checked);
  yield* inParameters(checked);
  yield* besideSources(checked);
}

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

/** The parameters of SRC_URI that name a folder go stale in the same two ways. */
function* inParameters(checked: CheckedRecipe): Generator<Report> {
  const { store } = checked;
  for (const { source, span, match, after } of search(
    checked,
    /(?<=;destsuffix=)git(?=\/.)|(?<=;patchdir=)\$\{WORKDIR\}(?=\/)/g,
  )) {
    const { folder = "", variable, checkouts = [] } = checked.once(unpackedOf) ?? {};
    if (variable !== "UNPACKDIR" || folder === store.text("WORKDIR") || /^\/(?:sources|recipe-sysroot)/.test(after))
      continue;
    const isCheckout = match[0] === "git";
    const usual = store.text("BB_GIT_DEFAULT_DESTSUFFIX");
    if (
      isCheckout &&
      (!checkouts.includes(usual) || checkouts.includes("git") || store.text("S").startsWith(`${folder}/git`))
    )
      continue;
    const better = isCheckout ? "${BB_GIT_DEFAULT_DESTSUFFIX}" : "${UNPACKDIR}";
    const effect = isCheckout
      ? `puts the main checkout into ${usual}, so this lands outside it`
      : "unpacks into ${UNPACKDIR}, so the patch finds no files";
    const fixes = [{ ...replacement(span, better), guess: true }];
    yield { source, span, message: `This release ${effect}. Write ${better}.`, atMost: "warning", fixes };
  }
}

/** A recipe that builds inside its sources has moved S, and left B behind. */
function* besideSources(checked: CheckedRecipe): Generator<Report> {
  const { store, assignments } = checked;
  const line = assignments.findLast(
    ({ key, statement }) => key.text === "B" && statement.value.text.startsWith("${WORKDIR}/"),
  );
  const unpacked = line && store.words("SRC_URI").length > 0 && checked.once(unpackedOf);
  if (!line || !unpacked || unpacked.folder === store.text("WORKDIR")) return;
  const [sources = ""] = posix.relative(unpacked.folder, store.text("S")).split("/");
  const [first] = posix.relative(store.text("WORKDIR"), store.text("B")).split("/");
  // These classes fill a build folder of any name.
  if (first !== sources || sources === "" || ["autotools", "cmake", "meson"].some((name) => store.inherits(name)))
    return;
  const { start } = line.statement.value;
  const span = { start, end: start + "${WORKDIR}".length };
  yield {
    source: line.source,
    span,
    message: `This release unpacks ${sources} into \${UNPACKDIR}, so the build runs in an empty folder. Write \${UNPACKDIR}.`,
    atMost: "warning",
    fixes: [{ ...replacement(span, "${UNPACKDIR}"), guess: true }],
  };
}
