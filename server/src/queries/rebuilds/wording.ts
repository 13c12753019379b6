/** Causes in words, for the terminal, a review and the editor's tree alike. */
import { wordsOf } from "../../datastore/model";
import type { Cause, Change, Rebuild, Rebuilds } from "./causes";
import { counted, countText } from "./counts";
import { without } from "./differences";

const MOST_LINES = 8;
const MOST_COLUMNS = 140;
/** How much of two long lines is shown before they part. */
const LEAD_COLUMNS = 30;

const TITLES: Record<Change["kind"], (change: Change) => string> = {
  value: ({ name, old, new: now }) =>
    old === null ? `${name} is now read` : now === null ? `${name} is no longer read` : `${name} changed`,
  file: ({ name, old, new: now }) =>
    `The file ${name} ${old === null ? "is new" : now === null ? "is gone" : "changed"}`,
  dependencies: () => "Dependencies changed",
  taint: ({ new: now }) => (now === null ? "The taint of a forced run is gone" : "A forced run has left a taint"),
  nostamp: ({ name, old, new: now }) => (old === now ? `${name} makes it run in every build` : `${name} changed`),
  new: () => "Tasks are new, or were never built",
  record: () => "The hash differs, and no record tells why",
  stale: () => "A dependency was built again since",
};

export function changeTitle(change: Change): string {
  return TITLES[change.kind](change);
}

export function causeTitle({ changes: [first, ...others] }: Cause): string {
  return `${first ? changeTitle(first) : ""}${others.length > 0 ? `, and ${others.length} more` : ""}`;
}

/** Old against new, as lines that start with `-` or `+`. Only what differs is shown. */
export function changeLines({ kind, name, old, new: now }: Change): string[] {
  if (kind === "dependencies") return [...marked("-", grouped(old)), ...marked("+", grouped(now))];
  // A library's function is hashed by a digest of its code.
  if (kind !== "value" || (/^\w+\.[\w.]+$/.test(name) && /^[0-9a-f]{64}$/.test(now ?? old ?? ""))) return [];
  const [before, after] = [old, now].map((text) => (text ? text.split("\n") : [])) as [string[], string[]];
  let [gone, added] = [without(before, after), without(after, before)];
  if (gone.length + added.length === 0) [gone, added] = [before, after];
  const [one, other] = [gone[0] ?? "", added[0] ?? ""];
  if (gone.length === 1 && added.length === 1) {
    const [flatOne = "", flatOther = ""] = [one, other].map((line) => wordsOf(line).join(" "));
    if (flatOne === flatOther) return ["  (only blanks differ)"];
    let common = 0;
    while (flatOne[common] === flatOther[common]) common++;
    const skipped = Math.max(flatOne.length, flatOther.length) > MOST_COLUMNS ? Math.max(common - LEAD_COLUMNS, 0) : 0;
    [gone, added] = [flatOne, flatOther].map((line) => [(skipped ? "…" : "") + line.slice(skipped)]) as [
      string[],
      string[],
    ];
  }
  return [...marked("-", gone), ...marked("+", added)];
}

/** By a recipe's label: its tasks, in the order in which they run. */
export function tasksByRecipe(rebuilds: readonly Rebuild[]): [recipe: string, tasks: Rebuild[]][] {
  const found = new Map<string, Rebuild[]>();
  for (const rebuild of rebuilds) {
    const label = `${rebuild.multiconfig ? `mc:${rebuild.multiconfig}:` : ""}${rebuild.recipe}`;
    found.set(label, [...(found.get(label) ?? []), rebuild]);
  }
  return [...found].sort(([a], [b]) => a.localeCompare(b, "en"));
}

export function equivalenceText({ equivalence, tasks }: Rebuilds): string | undefined {
  if (!equivalence) return "This build has no hash equivalence, so nothing cuts the rebuild short.";
  const { certain, cutAt } = equivalence;
  if (certain.tasks === tasks) return undefined;
  return (
    `Hash equivalence may cut this short. ${countText(certain)} run in any case. The other ` +
    `${counted(tasks - certain.tasks, "task")} may be spared if the output stays the same at ${someOf(cutAt)}.`
  );
}

export function someOf(names: readonly string[], most = 4): string {
  return names.length > most + 1
    ? `${names.slice(0, most).join(", ")} and ${names.length - most} more`
    : names.join(", ");
}

function grouped(ids: string | null): string[] {
  return ids === null ? [] : [someOf(ids.split(" "))];
}

function marked(mark: string, lines: readonly string[]): string[] {
  const shown = lines.length > MOST_LINES + 1 ? lines.slice(0, MOST_LINES) : lines;
  const cut = (line: string): string => (line.length > MOST_COLUMNS ? `${line.slice(0, MOST_COLUMNS)}…` : line);
  const rest = shown.length < lines.length ? [`  … ${lines.length - shown.length} more lines`] : [];
  return [...shown.map((line) => `${mark} ${cut(line.trim())}`), ...rest];
}
