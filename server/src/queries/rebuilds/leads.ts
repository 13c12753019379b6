/** Where a difference was written, as far as the present evaluation tells. That need not be the line that was edited. */
import { flagHistoryOf, historyOf } from "../../analysis/history";
import { compositionOf, sourceOf } from "../../analysis/rewrites";
import { wordOrigins } from "../../analysis/word-origins";
import type { Datastore } from "../../datastore/datastore";
import { display, lineOf, wordsOf, type Composition, type Operation, type Piece } from "../../datastore/model";
import { lineBehind, taskHistory } from "../../graph/recipe-tasks";
import type { HashedTask } from "../../signature/hashes/task-hash";
import type { Workspace } from "../../workspace/workspace";
import { without, type Difference } from "./differences";

export interface Spot {
  file: string;
  /** Null where only the file is known. */
  line: number | null;
}

export interface Lead {
  operation?: Operation;
  spot?: Spot;
  /** The text that differs stands at `spot` as it is, and was not computed. */
  literal?: boolean;
  /** The variables whose statements could have made the difference. */
  names: string[];
  added: string[];
  removed: string[];
}

const TEST = /^(.+)\{(.*)\} = (?:Set|Unset)$/;
const REMOVAL = "_remove of ";
const LISTS = ["DEPENDS", "RDEPENDS", "RRECOMMENDS"];

export function leadOf(workspace: Workspace, store: Datastore, task: HashedTask, difference: Difference): Lead {
  const [old, now] = [wordsOf(difference.old), wordsOf(difference.new)];
  const tracer = new LeadTracer(workspace, store, without(now, old), without(old, now));
  switch (difference.kind) {
    case "dependencies":
      return tracer.dependency(
        task,
        task.waitsFor.filter(({ id }) => now.includes(id)),
      );
    case "new":
      return tracer.at(taskHistory(store, task.name).at(-1), [task.name]);
    case "file":
      return { names: ["SRC_URI", "FILESEXTRAPATHS"], added: [difference.name.replace(/^\.\//, "")], removed: [] };
    default:
      return tracer.value(difference);
  }
}

class LeadTracer {
  constructor(
    private readonly workspace: Workspace,
    private readonly store: Datastore,
    private readonly added: string[],
    private readonly removed: string[],
  ) {}

  value({ name, old, new: now }: Difference): Lead {
    const { store } = this;
    const [, key = name, flag] = /^(.*)\[(.*)\]$/.exec(name) ?? [];
    if (flag !== undefined) return this.flag(key, flag);
    if (store.flagNames(key).includes("vardepvalue")) return { ...this.flag(key, "vardepvalue"), literal: false };
    const composition = compositionOf(store, key);
    const text = composition.value === null ? "" : display(composition.value);
    const [before, after] = [old ?? "", now ?? ""];
    // After the text, the hash takes in the outcomes of its tests for words, and its removals.
    const tail = (value: string): string[] =>
      value.split("\n").filter((line) => TEST.test(line) || line.startsWith(REMOVAL));
    if (
      before.startsWith(text) &&
      before.slice(text.length).split("\n").length === tail(before).length + 1 &&
      old !== null
    ) {
      const line = without(tail(after), tail(before))[0] ?? without(tail(before), tail(after))[0] ?? "";
      const [, tested, word = ""] = TEST.exec(line) ?? [];
      if (tested !== undefined) return this.word(tested, word);
      const removal = composition.removals.find((edit) => REMOVAL + edit.text === line);
      if (line.startsWith(REMOVAL)) return this.at(removal?.operation, [key]);
    }
    let offset = 0;
    while (offset < text.length && text[offset] === before[offset]) offset++;
    const blanks = /^\s*/.exec(text.slice(offset))?.[0].length ?? 0;
    const inserted = after.length > before.length || this.added.length > 0;
    return this.within(key, composition, after.length > before.length ? offset + blanks : offset, inserted);
  }

  dependency(task: HashedTask, added: readonly HashedTask[]): Lead {
    const { store } = this;
    const recipes = new Set(added.map(({ recipe }) => recipe.name));
    const offered = new Set([...recipes, ...added.flatMap(({ recipe }) => Object.keys(recipe.recommends))]);
    const packages = Object.keys(task.recipe.recommends);
    const names = [...LISTS, task.name];
    const removed = this.removed.flatMap((id) => id.split(/\.(?=do_)/));
    const words = { added: [...offered, ...added.map(({ name }) => name)], removed };
    for (const key of [...LISTS, ...LISTS.slice(1).flatMap((list) => packages.map((name) => `${list}:${name}`))]) {
      const word = store.words(key).find((each) => offered.has(each));
      if (word !== undefined) return { ...this.word(key, word), names, ...words };
    }
    const entries = [...flagHistoryOf(store, task.name, "depends"), ...flagHistoryOf(store, task.name, "deps")];
    const mentions = (text: string): boolean =>
      added.some(({ recipe, name }) => text.includes(recipe === task.recipe ? `'${name}'` : `${recipe.name}:${name}`));
    const operation = entries.find((entry) => mentions(display(entry.operation.text)))?.operation;
    return { ...this.at(operation, names), ...words };
  }

  at(operation: Operation | undefined, names: string[], offset = 0): Lead {
    const { added, removed } = this;
    const place = operation && lineBehind(operation);
    if (!operation || !place) return { names, added, removed };
    const computed =
      operation.origin.run !== undefined || (operation.kind === ":=" && operation.expanded !== operation.text);
    const line = operation.origin.run ? lineOf(place) : (this.lineWithin(operation, offset) ?? lineOf(place));
    return { operation, spot: { file: place.file, line }, literal: !computed, names, added, removed };
  }

  private flag(key: string, flag: string): Lead {
    const live = flagHistoryOf(this.store, key, flag).flatMap(({ operation, idle }) => (idle ? [] : operation));
    const first = this.added[0] ?? "";
    const operation = live.findLast(({ text }) => display(text).includes(first)) ?? live.at(-1);
    return this.at(operation, [key], Math.max(display(operation?.text ?? "").indexOf(first), 0));
  }

  /** The line that puts a word into a list, or takes it out. */
  private word(key: string, words: string): Lead {
    const origins = wordOrigins(this.store, key);
    const [word = ""] = wordsOf(words);
    const origin = origins.words.find((each) => each.word === word);
    const operation = origin?.operation ?? origins.removed.find((each) => each.word === word)?.by;
    const lead = this.at(
      operation,
      [key],
      Math.max(display(operation?.text ?? "").indexOf(origin?.written ?? word), 0),
    );
    const fallback = this.at(historyOf(this.store, key).findLast(({ idle }) => !idle)?.operation, [key]);
    const chosen = operation
      ? { ...lead, literal: lead.literal && !origin?.computed }
      : { ...fallback, literal: false };
    return { ...chosen, added: [word], removed: [] };
  }

  private within(key: string, { pieces }: Composition, offset: number, inserted: boolean): Lead {
    let start = 0;
    let piece: Piece | undefined;
    for (const next of pieces) {
      const end = start + (piece?.text.length ?? 0);
      if (offset < end) break;
      [start, piece] = [end, next];
    }
    if (!piece) return this.at(this.store.history(key).at(-1), [key]);
    const source = this.sourcePiece(piece);
    if (source) return this.at(source.operation, [key], display(source.operation.text).indexOf(this.added[0] ?? ""));
    const own = offset - start - Math.max(piece.text.indexOf(display(piece.operation.text)), 0);
    const lead = this.at(piece.operation, [key], Math.max(own, 0));
    // What is gone from between two pieces was a statement of its own.
    const inside = piece.text.slice(0, offset - start).trim() !== "" && piece.text.slice(offset - start).trim() !== "";
    return { ...lead, literal: lead.literal && (inserted || inside || pieces.length === 1) };
  }

  /** Python often stores a value again that it has read. The new word may then stand in what it was made from. */
  private sourcePiece({ operation }: Piece): Piece | undefined {
    const [word] = this.added;
    const pieces = sourceOf(this.store, operation)?.pieces ?? [];
    const found = word === undefined ? undefined : pieces.findLast(({ text }) => wordsOf(text).includes(word));
    return found && (this.sourcePiece(found) ?? found);
  }

  private lineWithin({ origin: { place }, text, flag }: Operation, offset: number): number | undefined {
    const statement = place?.statement;
    const above = display(text).slice(0, offset).split("\n").length - 1;
    if (statement?.kind === "def") return statement.line + above;
    if (statement?.kind === "function" && flag === undefined)
      return Math.min(statement.bodyLine + above, statement.endLine);
    if (!place || statement?.kind !== "assignment") return undefined;
    const lines = this.workspace.source(place.file).text.slice(statement.value.start, statement.value.end).split("\n");
    let end = 0;
    const index = lines.findIndex((line) => offset < (end += line.trimEnd().replace(/\\$/, "").length));
    return index < 0 ? statement.endLine : statement.endLine - (lines.length - 1) + index;
  }
}
