/** A link or a word of FILES names a file that the recipe does not make, beside one of nearly that name that it does. */
import { posix } from "node:path";
import { UNKNOWN } from "../../../syntax/shell-words";
import type { CheckedRecipe } from "../../checked-recipe";
import { buildRuns } from "../../evidence/shell/building";
import { pathOf } from "../../evidence/shell/follow";
import { mayCover } from "../../evidence/shell/globs";
import { imageOf, ownEntries } from "../../evidence/shell/image";
import { filesWords } from "../../evidence/shell/shipping";
import { siteOfField, taskRuns } from "../../evidence/shell/tasks";
import { didYouMean, respelling } from "../../evidence/value-words";
import type { Report, Rule } from "../../rule";

export const misspelledPath: Rule = {
  code: "misspelled-path",
  severity: "warning",
  summary: "A link or `FILES` names a file that differs from an installed one only in `-`, `_`, `.` or case.",
  explanation: `The link then leads nowhere, or the file goes into another package. Only files that a plain command of the recipe
installs or deploys are compared.`,
  example: {
    wrong: "do_install() {\n    install -D a ${D}${bindir}/x-tool\n    ln -s x_tool ${D}${bindir}/y\n}",
    right: "do_install() {\n    install -D a ${D}${bindir}/x-tool\n    ln -s x-tool ${D}${bindir}/y\n}",
  },
  unanimous: true,
  *recipe(checked) {
    if (checked.once(taskRuns).length === 0) return;
    yield* inFiles(checked);
    yield* inLinks(checked);
  },
};

function* inFiles(checked: CheckedRecipe): Generator<Report> {
  const words = checked.once(filesWords);
  const listed = new Set(words.flatMap(({ values }) => values.map((value) => posix.resolve("/", value))));
  // Where both spellings are listed, the build makes the other.
  const made = (words.length > 0 ? checked.once(ownEntries) : []).filter(({ path }) => !listed.has(path));
  const twins = twinsAmong(made.filter(({ run }) => run.name !== "ln").map(({ path }) => path));
  for (const word of twins.size > 0 ? words : []) {
    const path = posix.resolve("/", word.values[0] ?? "");
    const meant = twins.get(outline(path));
    if (
      meant === undefined ||
      checked.once(imageOf)?.entries.some((entry) => mayCover(entry.path, path) && entry.kind !== "folder")
    )
      continue;
    if (meant !== path) yield report(word, path, meant, "so this takes no file");
  }
}

function* inLinks(checked: CheckedRecipe): Generator<Report> {
  const runs = checked.once(buildRuns);
  if (!runs.some(({ name }) => name === "ln")) return;
  const made = runs.flatMap((run) => {
    const { action, sources = [], targets = [] } = run.command ?? {};
    const paths = [...(action === "copy" || action === "make-file" ? targets : []), ...run.outputs].map((field) =>
      pathOf(run, field),
    );
    return paths.flatMap((path) =>
      [path, ...sources.map(({ text }) => posix.join(path, posix.basename(text)))].map((one) => ({ run, path: one })),
    );
  });
  for (const run of runs) {
    const { options, sources: [source] = [], targets: [link] = [], into } = run.command ?? {};
    if (run.name !== "ln" || !options?.has("s") || into || !source || !link || source.text.includes("/")) continue;
    const path = posix.join(posix.dirname(pathOf(run, link)), source.text);
    if (made.some((other) => other.run !== run && other.path === path)) continue;
    const meant = twinsAmong(made.filter((other) => other.run.name !== "ln").map((other) => other.path)).get(
      outline(path),
    );
    const site = meant && siteOfField(checked, run, source);
    if (site) yield report(site, path, meant, "so the link leads nowhere");
  }
}

function twinsAmong(paths: string[]): Map<string, string> {
  return new Map(paths.filter((path) => !path.includes(UNKNOWN)).map((path) => [outline(path), path]));
}

function outline(path: string): string {
  return `${posix.dirname(path)}/${posix.basename(path).toLowerCase().replace(/[_.]/g, "-")}`;
}

function report(
  { source, span }: Pick<Report, "source" | "span">,
  path: string,
  meant: string,
  effect: string,
): Report {
  const [wrong, right] = [posix.basename(path), posix.basename(meant)];
  const message = `The recipe makes no ${wrong}, ${effect}.${didYouMean(right)}`;
  return { source, span, message, fixes: respelling({ source, span }, wrong, right) };
}
