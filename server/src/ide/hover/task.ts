/** The hover on a task: what comes before and after it, and the line that made each edge. */
import { assignmentsToFlag } from "../../analysis/assignments";
import type { Occurrence } from "../../analysis/occurrences";
import type { Datastore } from "../../datastore/datastore";
import { isTruthy, type Place } from "../../datastore/model";
import { code, literal } from "../../explain/markdown";
import { paragraphs, type Writer } from "../../explain/writer";
import { edgesInto, lineBehind, taskHistory, type Edge } from "../../graph/recipe-tasks";
import { expanded, TASK_FLAGS, taskNames } from "../../graph/summary";
import type { EvaluatedFile } from "../../workspace/evaluation";

const MEANINGS: Record<(typeof TASK_FLAGS)[number], string> = {
  depends: "of other recipes",
  rdepends: "of the recipes of packages",
  mcdepends: "of other configurations",
  deptask: "of each build dependency",
  rdeptask: "of each run-time dependency",
  recrdeptask: "of all dependencies, at any depth",
  recideptask: "whose dependencies count too",
};
const MOST_WORDS = 12;

export function describeTask(writer: Writer<EvaluatedFile>, occurrence: { name: string }): string | undefined {
  const { store } = writer.evaluation;
  const name = expanded(store, occurrence.name);
  const names = taskNames(store);
  if (!names.includes(name)) {
    const last = taskHistory(store, name).at(-1);
    return last && `${code(name)} is no task here: it is deleted${at(writer, lineBehind(last), " by ")}.`;
  }
  const row = (other: string, { made, removed }: Edge): string => {
    const ignored = names.includes(other) ? "" : ", ignored: there is no such task";
    const note = removed ? `, removed${at(writer, removed.at, " by ")}` : ignored;
    return `- ${note ? `~~${code(other)}~~` : code(other)}${at(writer, made, " · ")}${note}`;
  };
  const standingFirst = (edges: Edge[]): Edge[] => edges.sort((a, b) => Number(!!a.removed) - Number(!!b.removed));
  const incoming = standingFirst(edgesInto(store, name));
  const outgoing = standingFirst(names.flatMap((other) => edgesInto(store, other)).filter((e) => e.earlier === name));
  const off = writer.workspace.pythonOff;
  return paragraphs([
    `Task ${code(name)}`,
    list(
      "Runs after",
      incoming.map((edge) => row(edge.earlier, edge)),
      "no task of this recipe",
    ),
    list(
      "Runs before",
      outgoing.map((edge) => row(edge.later, edge)),
      "no task of this recipe",
    ),
    list("Also waits for", flagRows(writer, store, name)),
    isTruthy(store.read(name, "noexec").value) && "It only orders other tasks: `[noexec]` is set.",
    off !== undefined && `The edges that Python would make are not known: ${literal(off)}.`,
  ]);
}

/** The name in `do_compile() {`, `do_compile:append() {` or `do_compile[depends]`. */
export function describeTaskKey(
  writer: Writer<EvaluatedFile>,
  occurrence: Occurrence & { kind: "variable" },
): string | undefined {
  return occurrence.name.startsWith("do_") ? describeTask(writer, occurrence) : undefined;
}

function flagRows(writer: Writer<EvaluatedFile>, store: Datastore, name: string): string[] {
  return TASK_FLAGS.flatMap((flag) => {
    const { unknown, error } = store.read(name, flag);
    const words = [...new Set(store.words(name, flag))];
    const reason = unknown?.reason ?? error?.message;
    if (reason !== undefined) return `- ${code(`[${flag}]`)} is not known: ${literal(reason)}`;
    if (words.length === 0) return [];
    const more = words.length > MOST_WORDS ? ` and ${words.length - MOST_WORDS} more` : "";
    const places = assignmentsToFlag(store, name, flag).flatMap((operation) => lineBehind(operation) ?? []);
    const links = [...new Set(places.map((place) => writer.place(place)))].map((link) => ` · ${link}`).join("");
    return `- ${words.slice(0, MOST_WORDS).map(code).join(", ")}${more} ${MEANINGS[flag]} (${code(flag)})${links}`;
  });
}

function list(title: string, rows: string[], none?: string): string | undefined {
  return rows.length > 0 ? `**${title}**\n${rows.join("\n")}` : none && `**${title}** ${none}.`;
}

function at(writer: Writer<EvaluatedFile>, place: Place | undefined, joint: string): string {
  return place ? joint + writer.place(place) : "";
}
