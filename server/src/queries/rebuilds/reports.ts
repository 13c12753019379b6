/** What `bblens rebuilds` prints: root causes first, and the list of tasks after them. */
import { code, codeBlock, literal, visible } from "../../explain/markdown";
import type { Cause, Change, Rebuild, Rebuilds } from "./causes";
import { counted, countText } from "./counts";
import { changeLines, changeTitle, equivalenceText, someOf, tasksByRecipe } from "./wording";

export interface ReportOptions {
  targets: readonly string[];
  /** Such as `the last build`. */
  since: string;
  /** A path as the reader should see it. */
  shorten: (file: string) => string;
}

const MOST_CAUSES = 30;
const MOST_CHANGES = 4;
/** GitHub takes 65,536 characters in a comment. */
const MOST_LISTED_CHARACTERS = 30_000;

export function textReport(found: Rebuilds, options: ReportOptions): string {
  const causes = found.causes.slice(0, MOST_CAUSES).map((cause) => {
    const details = cause.changes
      .slice(0, MOST_CHANGES)
      .flatMap((change) => [
        `  ${changeTitle(change)}${throughText(change, options)}`,
        ...changeLines(change).map((line) => `    ${line}`),
      ]);
    const heading = `${placeOf(cause, options) ?? "No line"}: ${countText(cause)}`;
    return [heading, ...details, ...otherChanges(cause).map((text) => `  ${text}`), `  ${startText(cause)}`].join("\n");
  });
  const list = tasksByRecipe(found.rebuilds).map(([recipe, tasks]) => `  ${recipe}: ${taskList(tasks)}`);
  const rest =
    found.tasks > 0 ? [...otherCauses(found), equivalenceText(found) ?? [], [legend(found), ...list].join("\n")] : [];
  return `${visible([headline(found, options), ...causes, ...rest.flat()].join("\n\n"))}\n`;
}

export function markdownReport(found: Rebuilds, options: ReportOptions): string {
  const causes = found.causes.slice(0, MOST_CAUSES).flatMap((cause) => {
    const place = placeOf(cause, options);
    const details = cause.changes.slice(0, MOST_CHANGES).flatMap((change) => {
      const lines = changeLines(change);
      const title = changeTitle(change).split(change.name).map(literal).join(code(change.name));
      return [
        `${title}${literal(throughText(change, options))}`,
        ...(lines.length > 0 ? [codeBlock(lines.join("\n"), "diff")] : []),
      ];
    });
    const heading = `#### ${place === undefined ? "No line" : code(place)}: ${countText(cause)}`;
    return [heading, ...details, ...[...otherChanges(cause), startText(cause)].map(prose)];
  });
  const byRecipe = tasksByRecipe(found.rebuilds);
  const full = byRecipe.map(([recipe, tasks]) => `${recipe}: ${taskList(tasks)}`).join("\n");
  const brief = byRecipe.map(([recipe, tasks]) => `${recipe}: ${counted(tasks.length, "task")}`).join("\n");
  const list = [
    `<details><summary>${countText(found)}</summary>`,
    ...(full.length > MOST_LISTED_CHARACTERS ? [codeBlock(brief)] : [prose(legend(found)), codeBlock(full)]),
    "</details>",
  ];
  const rest =
    found.tasks > 0 ? [...[...otherCauses(found), equivalenceText(found) ?? []].flat().map(prose), ...list] : [];
  const warnings = found.warnings.map((warning) => `> ${prose(warning)}`);
  return `${[`### ${prose(headline(found, options))}`, ...warnings, ...causes, ...rest].join("\n\n")}\n`;
}

/** A name with an underscore would make emphasis, and reads better as code than with a backslash. */
function prose(text: string): string {
  return text.replace(/\S*[^\s.,:]/g, (word) =>
    /^[\w-]+(?:,\d+)*$/.test(word) && !word.includes("_") ? word : code(word.replaceAll("`", "")),
  );
}

function headline(found: Rebuilds, { targets, since }: ReportOptions): string {
  const target = targets.join(" ");
  if (found.tasks === 0) return `Nothing of ${target} rebuilds: no hash has changed since ${since}.`;
  const total = found.outOf.toLocaleString("en-US");
  return `Since ${since}, ${target} rebuilds ${countText(found)}, of ${total} tasks in all, for ${counted(found.causes.length, "cause")}.`;
}

function placeOf({ file, line }: Pick<Cause, "file" | "line">, { shorten }: ReportOptions): string | undefined {
  return file === null ? undefined : `${shorten(file)}${line === null ? "" : `:${line}`}`;
}

function throughText({ through }: Change, options: ReportOptions): string {
  return through ? `, by way of ${placeOf(through, options) ?? ""}` : "";
}

function startText({ direct }: Cause): string {
  return `It starts at ${someOf(direct)}.`;
}

function otherChanges({ changes }: Cause): string[] {
  const names = changes.slice(MOST_CHANGES).map(({ name }) => name);
  return names.length > 0 ? [`Also ${someOf(names)}.`] : [];
}

function otherCauses({ causes }: Rebuilds): string[] {
  return causes.length > MOST_CAUSES
    ? [`There are ${causes.length - MOST_CAUSES} smaller causes; --json has them all.`]
    : [];
}

function legend({ rebuilds }: Rebuilds): string {
  const spared = rebuilds.some(({ mayBeSpared }) => mayBeSpared) ? ", and a ? one that may be spared" : "";
  return `The tasks. A * marks one with a cause of its own${spared}:`;
}

function taskList(tasks: readonly Rebuild[]): string {
  return tasks
    .map(({ task, changes, mayBeSpared }) => task + (changes.length > 0 ? "*" : mayBeSpared ? "?" : ""))
    .join(" ");
}
