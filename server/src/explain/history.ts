/** Puts a history into words: each operation with its place, and why it had no effect. */
import type { Entry, Idle } from "../analysis/history";
import { isFinalRewrite } from "../analysis/rewrites";
import { display, type Operation, type Origin } from "../datastore/model";
import type { Writer } from "./writer";

const MOST_ENTRIES = 10;
/** With its link, an operation of this many characters fits on one line of a hover. */
const OPERATION_WIDTH = 56;

/** `key` is left out of the lines that write to just that key. */
export function historySection(
  writer: Writer,
  key: string,
  entries: readonly Entry[],
  title = "History",
): string | undefined {
  // In a hover, the expansion of a key's name is plain from the keys themselves.
  const wanted = entries.filter(({ operation }) => !writer.brief || !isKeyExpansion(operation));
  const shown = writer.brief && wanted.length > MOST_ENTRIES + 1 ? mostTelling(writer, wanted) : wanted;
  const items = shown.map((entry) => entryText(writer, key, entry));
  if (shown.length < wanted.length) {
    const idle = wanted.every((entry) => entry.idle || shown.includes(entry));
    items.push(writer.more(wanted.length - shown.length, idle ? " with no effect" : ""));
  }
  return writer.list(title, items);
}

export function entryText(writer: Writer, key: string, { operation, idle }: Entry): string {
  if (isFinalRewrite(operation) && !idle) return "BitBake expands it and resolves its providers — step: tasks";
  const written = writer.code(operationText(writer, key, operation), 400);
  const when = whenText(writer, operation.origin);
  const notes = [when, operation.unknown && !idle && "not known", idle && `no effect: ${idleText(writer, idle)}`];
  const said = notes.filter(Boolean).join("; ");
  const gap = writer.brief ? " " : "  ";
  return `${whereText(writer, operation.origin)}${gap}${idle ? writer.struck(written) : written}${said && ` — ${said}`}`;
}

export function whereText(writer: Writer, { place, caller, step }: Origin): string {
  if (!place) return step === "environment" ? "Environment" : "BitBake";
  return caller ? `${writer.place(place)} from ${writer.place(caller)}` : writer.place(place);
}

/** The Python that made a write and its step of finalisation; nothing for a statement that was simply read. */
export function whenText(writer: Writer, { run, step }: Origin): string {
  if (run?.kind === "anonymous") {
    return run.name === "__anonymous" ? "anonymous function" : `anonymous function ${writer.code(run.name)}`;
  }
  if (run?.kind === "handler") return `handler at ${step}`;
  if (run) return "inline Python";
  return step === "environment" || step === "configuration" || step === "recipe" ? "" : `step: ${step}`;
}

export function idleText(writer: Writer, idle: Idle): string {
  const at = ({ origin }: Operation): string =>
    origin.place
      ? `at ${writer.place(origin.place)}`
      : `by ${origin.step === "environment" ? "the environment" : "BitBake"}`;
  switch (idle.why) {
    case "inactive": {
      const names = idle.overrides.map((name) => writer.code(name)).join(" and ");
      return `${names} ${idle.overrides.length > 1 ? "are" : "is"} not ${idle.certain ? "" : "known to be "}active`;
    }
    case "late":
      return `too late, already set ${at(idle.by)}`;
    case "weak":
      return `only a default, and it is set ${at(idle.by)}`;
    case "replaced":
      return isKeyExpansion(idle.by)
        ? `replaced by ${writer.code(idle.by.key)} at key expansion`
        : `replaced by ${idle.by.kind === "function" ? "the definition" : writer.code(idle.by.kind)} ${at(idle.by)}`;
    case "deleted":
      return `deleted ${at(idle.by)}`;
    case "overridden":
      return `overridden by ${writer.code(idle.key)}${idle.by ? ` ${at(idle.by)}` : ""}`;
    case "unused":
      return "it is no part of the final value";
  }
}

/** An operation much as it was written. What Python wrote from something not known is never shown. */
export function operationText(writer: Writer, key: string, operation: Operation): string {
  const { kind, flag, text, origin, unknown } = operation;
  const name = flag === undefined ? operation.key : `${operation.key}[${flag}]`;
  const own = operation.key === key;
  const operand = display(text);
  const flat = writer.brief || operand.includes("\n") ? operand.replace(/\s+/g, " ") : operand;
  const room = Math.max(OPERATION_WIDTH - (name.startsWith(key) ? name.length - key.length : name.length), 32);
  const guessed = unknown && origin.place?.statement?.kind !== "assignment";
  const quoted =
    guessed || (unknown && origin.run) ? "…" : typeof text === "string" ? `"${writer.cut(flat, room)}"` : flat;
  switch (kind) {
    case "function":
      return flag === undefined ? `${name}()` : `${name} = ${quoted}`;
    case "export":
    case "unset":
      return `${kind} ${kind === "export" ? operation.key : name}`;
    case "delVar":
      return `delVar${flag === undefined ? "" : "Flag"}(${name})`;
    case "renameVar":
      return `renameVar(${name}, ${operand})`;
    case "setVar":
    case "appendVar":
    case "prependVar":
    case "setVarFilter":
      return `${kind}${flag === undefined ? "" : "Flag"}(${own ? "" : `${name}, `}${quoted})`;
    default: {
      const rest = name.startsWith(key + writer.evaluation.store.context.dialect.separator)
        ? name.slice(key.length)
        : name;
      return writer.brief && own ? `${kind} ${quoted}` : `${writer.brief ? rest : name} ${kind} ${quoted}`;
    }
  }
}

function isKeyExpansion({ kind, origin }: Operation): boolean {
  return kind === "renameVar" && origin.step === "key expansion";
}

/** The recipe's own lines come first, then what took effect; the order stays that of time. */
function mostTelling(writer: Writer, entries: readonly Entry[]): Entry[] {
  const folder = writer.evaluation.recipe?.file.replace(/[^/]*$/, "") ?? "\0";
  const weight = ({ operation: { origin }, idle }: Entry): number => {
    const file = origin.place?.file ?? "";
    if (file.startsWith(folder) || file.endsWith(".bbappend") || file.endsWith("/local.conf")) return idle ? 3 : 4;
    return idle ? Number(origin.step !== "configuration") : 2;
  };
  const kept = new Set(
    [...entries]
      .reverse()
      .sort((a, b) => weight(b) - weight(a))
      .slice(0, MOST_ENTRIES),
  );
  return entries.filter((entry) => kept.has(entry));
}
