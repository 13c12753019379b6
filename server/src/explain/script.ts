/** What a task runs besides its own body: the functions that it calls and, outside a hover, its whole script. */
import { calledFunctions, isPython, scriptOf, shellFunction } from "../analysis/recipe/task-script";
import { compositionOf } from "../analysis/rewrites";
import type { Datastore } from "../datastore/datastore";
import { display, isTruthy, lineOf } from "../datastore/model";
import { missingText } from "./frame";
import { paragraphs, type Writer } from "./writer";

/** The lines that a hover has for each called function. The first is most often the real body behind a stub. */
const ROOM = [24, 12, 8, 8];

/** `store` is the one during the task. */
export function scriptSection(writer: Writer, store: Datastore, task: string): string | undefined {
  if (isTruthy(store.read(task, "noexec").value)) return `None of it runs: ${writer.code("[noexec]")} is set.`;
  const called = calledFunctions(store, task);
  const shown = writer.brief ? called.slice(0, ROOM.length) : [];
  const named = (title: string, names: string[]): string | false =>
    names.length > 0 && `${title} ${names.map((name) => nameLink(writer, store, name)).join(", ")}.`;
  const python = isPython(store, task);
  const apart = python ? called.filter((name) => !isPython(store, name)) : [];
  const written = `The script, as BitBake writes it to ${writer.code(`\${T}/run.${task}`)}`;
  const left = python ? "" : ", without its error traps. A process number in it will differ";
  writer.folded ||= writer.brief && !python;
  return paragraphs([
    ...shown.map((name, index) => calledText(writer, store, name, ROOM[index] ?? 0)),
    named(shown.length > 0 ? "It also calls" : "It calls", called.slice(shown.length)),
    named("First it runs", store.words(task, "prefuncs")),
    named("Afterwards it runs", store.words(task, "postfuncs")),
    !writer.brief && `${written}${left}:\n${writer.block(scriptOf(store, task))}`,
    !writer.brief &&
      apart.length > 0 &&
      `Its shell functions, which run as scripts of their own:\n${writer.block(apart.map((name) => shellFunction(store, name)).join("\n\n"))}`,
  ]);
}

function calledText(writer: Writer, store: Datastore, name: string, room: number): string {
  const python = isPython(store, name);
  const outcome = python ? store.attempt(() => store.getRaw(name)) : store.read(name);
  const title = `It calls ${nameLink(writer, store, name)}`;
  const missing = missingText(writer, outcome);
  if (missing !== undefined) return `${title}. ${missing}`;
  return `${title}\n${bodyBlock(writer, display(outcome.value), python, room)}`;
}

/** A function's text, folded to about `room` lines. */
export function bodyBlock(writer: Writer, text: string, python: boolean, room: number): string {
  const lines = text.replace(/^\n+/, "").trimEnd().split("\n");
  const body = lines.slice(0, lines.length > room + 1 ? room : undefined).map((line) => writer.cut(line, 240));
  if (body.length < lines.length) writer.folded = true;
  const rest = body.length < lines.length ? [`# … ${lines.length - body.length} more lines`] : [];
  return writer.block([...body, ...rest].join("\n"), python ? "python" : "shellscript");
}

function nameLink(writer: Writer, store: Datastore, name: string): string {
  const { pieces } = compositionOf(store, name);
  const place = (pieces.find((piece) => !("conditions" in piece)) ?? pieces[0])?.operation.origin.place;
  return place ? writer.link(name, place.file, lineOf(place)) : writer.code(name);
}
