/** Finds the line for which BitBake's parser refuses a function. The shell parser names none, so it is asked again. */
import type { Datastore } from "../datastore/datastore";
import { display, type Piece, type Place } from "../datastore/model";
import type { TaskInputs } from "./task-inputs";

export interface Fault {
  /** The likeliest first. The others are the rest of the function's parts, for where that one cannot be shown. */
  places: Place[];
  /** The text at fault, expanded. */
  text: string;
  /** Set where the function is sound, and this variable's value breaks it. */
  variable?: string;
}

interface Line {
  text: string;
  place: Place | undefined;
}

/** Each try costs a parse. */
const MOST_TRIES = 60;
const SHELL_SIGNS = /['"`()<>|&;]/;

/** `mayBlame` tells the places whose assignments are worth a try. */
export function locateFault(found: TaskInputs, key: string, mayBlame: (place: Place) => boolean): Fault {
  const { codeStore, scope } = found.rules;
  const { pieces } = codeStore.compose(codeStore.normalise(key));
  const lines = linesOf(pieces);
  const at = (index: number, text = lines[index]?.text ?? ""): Fault => ({
    text,
    places: [...lines.slice(0, index + 1).reverse(), ...lines.slice(index + 1)].flatMap(({ place }) => place ?? []),
  });
  const input = found.inputs.get(key);
  if (input?.kind !== "shell") return at(Math.max(Math.min(input?.fault?.line ?? 1, lines.length) - 1, 0));

  const parses = (text: string): boolean =>
    codeStore.attempt(() => !scope.readCode("shell", text, codeStore)?.fault).value === true;
  const culprit = valueAtFault(found, key, mayBlame, parses);
  if (culprit) return culprit;
  const expanded = lines.map(({ text }) => `${display(codeStore.attempt(() => codeStore.expand(text)).value)}\n`);
  const index = shellLineAtFault(expanded, parses);
  return at(index, expanded[index]);
}

function linesOf(pieces: readonly Piece[]): Line[] {
  const lines: Line[] = [{ text: "", place: undefined }];
  for (const { text, operation } of pieces) {
    const { place, run } = operation.origin;
    const statement = run ? undefined : place?.statement;
    const first = statement?.kind === "function" ? statement.bodyLine - statement.line : 0;
    for (const [index, part] of text.split("\n").entries()) {
      if (index > 0) lines.push({ text: "", place: undefined });
      const line = lines.at(-1) as Line;
      const offset = statement && Math.min(first + index, statement.endLine - statement.line);
      if (part !== "" && line.text.trim() === "") line.place = place && { ...place, offset: offset ?? place.offset };
      line.text += part;
    }
  }
  return lines;
}

/** An assignment without whose text the function would parse. */
function valueAtFault(
  found: TaskInputs,
  key: string,
  mayBlame: (place: Place) => boolean,
  parses: (text: string) => boolean,
): Fault | undefined {
  const { codeStore } = found.rules;
  const suspects = [...readThrough(found, key)].flatMap((variable) =>
    codeStore.compose(variable).pieces.flatMap((piece) => {
      const { place } = piece.operation.origin;
      const signs = SHELL_SIGNS.test(display(codeStore.attempt(() => codeStore.expand(piece.text)).value));
      return place && signs && mayBlame(place) ? { variable, piece, place } : [];
    }),
  );
  // The innermost first: a value that only refers to the broken one would mend the function too.
  for (const { variable, piece, place } of suspects.reverse().slice(0, MOST_TRIES)) {
    const { value } = without(codeStore, variable, piece).read(key);
    if (typeof value === "string" && parses(value)) return { places: [place], text: piece.text, variable };
  }
  return undefined;
}

/** The variables that go into a function's text, outermost first. */
function readThrough({ inputs, rules }: TaskInputs, key: string): Set<string> {
  const names = new Set<string>();
  const add = (name: string): void => {
    const text = display(rules.codeStore.getRaw(name));
    for (const read of inputs.get(name)?.reads ?? []) if (read !== key && text.includes(read)) names.add(read);
  };
  add(key);
  for (const name of names) add(name);
  return names;
}

function without(store: Datastore, name: string, piece: Piece): Datastore {
  const copy = store.copy();
  const rest = store.compose(name).pieces.filter((other) => other !== piece);
  copy.table.clear(name);
  Object.assign(copy.table.edit(name), { value: rest.map(({ text }) => text).join(""), pieces: rest });
  return copy;
}

/** The first line that begins no complete command, or a line below it without which all the rest would parse. */
function shellLineAtFault(lines: readonly string[], parses: (text: string) => boolean): number {
  let start = 0;
  for (let end = 1; end <= lines.length && end - start <= MOST_TRIES; end++) {
    const chunk = lines.slice(start, end).join("");
    if (/^\s*(?:#.*\s*)?$/.test(chunk) || (!chunk.endsWith("\\\n") && parses(chunk))) start = end;
  }
  const rest = lines.slice(start);
  const mending = rest.slice(0, MOST_TRIES).findIndex((line, index) => {
    const blank = rest[index - 1]?.endsWith("\\\n") ? "x" : ":";
    return (
      line.trim() !== "" && parses(rest.with(index, line.endsWith("\\\n") ? `${blank} \\\n` : `${blank}\n`).join(""))
    );
  });
  return Math.min(start + Math.max(mending, 0), lines.length - 1);
}
