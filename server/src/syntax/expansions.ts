/** Finds `${NAME}` and `${@code}` in a text. */
import type { Span } from "./statements";

export type Expansion =
  | (Span & { kind: "variable"; name: string })
  | (Span & { kind: "python"; code: string })
  /** A reference whose name holds further expansions, such as `${A_${B}}`. */
  | (Span & { kind: "computed" });

/** Every expansion as it is written, outer ones before those inside them. For editors; evaluation goes in rounds. */
export function findExpansions(text: string): Expansion[] {
  const found: Expansion[] = [];
  const open: number[] = [];
  for (const { 0: token, index } of text.matchAll(/\$\{|[{}]|(?<!\\[ \t\r]{0,80})\n/g)) {
    if (token === "\n") open.length = 0;
    else if (token !== "}") open.push(token === "{" ? -1 : index);
    else {
      const start = open.pop() ?? -1;
      const end = index + 1;
      if (start < 0) continue;
      if (text[start + 2] === "@") found.push({ kind: "python", start, end, code: text.slice(start + 3, index) });
      else if (referenceEnd(text, start) === end) {
        found.push({ kind: "variable", start, end, name: text.slice(start + 2, index) });
      } else if ((found.at(-1)?.start ?? -1) > start) found.push({ kind: "computed", start, end });
    }
  }
  return found.sort((a, b) => a.start - b.start);
}

/** The words of a text; a blank inside an expansion does not split, and a `\` at the end of a line is no word. */
export function splitWords(text: string): Span[] {
  const expansions = text.includes("${") ? findExpansions(text) : [];
  const words: Span[] = [];
  let next = 0;
  let insideUntil = 0;
  for (const { 0: word, index } of text.matchAll(/(?:[^\s\\]|\\(?![ \t]*[\r\n]))+/g)) {
    const end = index + word.length;
    const last = words.at(-1);
    if (last && index < insideUntil) last.end = end;
    else words.push({ start: index, end });
    for (; (expansions[next]?.start ?? Infinity) < end; next++) {
      insideUntil = Math.max(insideUntil, expansions[next]?.end ?? 0);
    }
  }
  return words;
}

const NAME_CHARACTERS = new Uint8Array(128).map((_, code) => Number(/[\w\-+./~:]/.test(String.fromCharCode(code))));

/** The end of the plain `${NAME}` whose `$` is at `start`, or -1. */
export function referenceEnd(text: string, start: number): number {
  let at = start + 2;
  while (at < text.length && NAME_CHARACTERS[text.charCodeAt(at)] === 1) at++;
  return at > start + 2 && text[at] === "}" ? at + 1 : -1;
}

export function hasReference(text: string): boolean {
  for (let at = text.indexOf("${"); at >= 0; at = text.indexOf("${", at + 2)) {
    if (referenceEnd(text, at) >= 0) return true;
  }
  return false;
}

/**
 * The next `${@...}` as BitBake delimits it: on one line, without regard to quotes. With `nesting`, a `{` hides the
 * first `}` after it, unless that is the last one on the line.
 */
export function nextInlinePython(text: string, from: number, nesting: boolean): Span | undefined {
  for (let start = text.indexOf("${@", from); start >= 0;) {
    let hidden = -1;
    let inBraces = nesting && text[start + 3] === "{";
    let at = start + 3;
    if (text[at] !== "\n") {
      for (at++; at < text.length && text[at] !== "\n"; at++) {
        if (text[at] === "{") inBraces = nesting;
        else if (text[at] === "}") {
          if (!inBraces) return { start, end: at + 1 };
          inBraces = false;
          hidden = at;
        }
      }
    }
    if (hidden >= 0) return { start, end: hidden + 1 };
    start = text.indexOf("${@", at);
  }
  return undefined;
}
