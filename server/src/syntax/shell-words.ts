/** Looks inside the words of shell code: their quotes, parameters and substitutions. */
import type { Word } from "./statements";

/** `text` is what a literal stands for, without its quotes; for the others it is as written. */
export interface WordPiece extends Word {
  kind: "literal" | "parameter" | "substitution" | "escapes";
  quoted: boolean;
}

/** Stands in a field for a stretch that is not known. No path holds it. */
export const UNKNOWN = "\0";

/** `escapes` is bash's `$'...'`. BitBake's own expansions count as parameters, but not between single quotes. */
export function wordPieces(word: string): WordPiece[] {
  const pieces: WordPiece[] = [];
  let quoted = false;
  for (let start = 0; start < word.length;) {
    const take = (kind: WordPiece["kind"], pattern: RegExp, hidden = quoted): boolean => {
      pattern.lastIndex = start;
      const match = pattern.exec(word);
      if (match) pieces.push({ kind, quoted: hidden, text: match[1] ?? match[0], start, end: pattern.lastIndex });
      return match !== null;
    };
    if (word[start] === '"') {
      quoted = !quoted;
      pieces.push({ kind: "literal", quoted: true, text: "", start, end: start + 1 });
    } else if (word.startsWith("${", start) || word.startsWith("$(", start)) {
      const end = closing(word, start + 1);
      const kind = word[start + 1] === "{" ? "parameter" : "substitution";
      pieces.push({ kind, quoted, text: word.slice(start, end), start, end });
    } else {
      const taken =
        take("literal", /\\\n()/y, false) ||
        take("literal", quoted ? /\\([$`"\\])/y : /\\([^])/y, true) ||
        (!quoted && (take("literal", /'([^']*)'?/y, true) || take("escapes", /\$'(?:\\.|[^'])*'/y))) ||
        take("substitution", /`(?:\\.|[^`])*`?/y) ||
        take("parameter", /\$(?:[A-Za-z_]\w*|[\d#?$!@*-])/y);
      if (!taken) take("literal", /[^][^"'`$\\]*/y);
    }
    start = pieces.at(-1)?.end ?? word.length;
  }
  return pieces;
}

/** The arguments that a shell makes of a text. Globs stay as they are. */
export function fieldsOf(text: string, variable: (name: string) => string | undefined): string[] {
  if (/^[\w/.+=,:@%*-]+$/.test(text)) return [text];
  const fields: string[] = [];
  let open = false;
  const add = (part: string): void => {
    fields.push((open ? (fields.pop() ?? "") : "") + part);
    open = true;
  };
  for (const { kind, quoted, text: written } of wordPieces(text)) {
    const name = kind === "parameter" ? /^\$\{?(\w+)\}?$/.exec(written)?.[1] : undefined;
    const value = kind === "literal" ? written : ((name === undefined ? undefined : variable(name)) ?? UNKNOWN);
    if (quoted) add(value);
    else {
      for (const [part] of value.matchAll(/\s+|\S+/g)) {
        if (part.trim() === "") open = false;
        else add(part);
      }
    }
  }
  return fields;
}

/** What a word says, if neither BitBake nor the shell puts anything into it. */
export function constantOf({ text }: Word): string | undefined {
  if (/[$`]/.test(text)) return undefined;
  return wordPieces(text)
    .map((piece) => piece.text)
    .join("");
}

/** The offset after the bracket that closes the one at `start`. */
function closing(text: string, start: number): number {
  const [open, close] = text[start] === "{" ? "{}" : "()";
  let level = 0;
  for (let at = start; at < text.length; at++) {
    if (text[at] === open) level++;
    else if (text[at] === close && --level === 0) return at + 1;
  }
  return text.length;
}
