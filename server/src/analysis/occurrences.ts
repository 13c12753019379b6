/** The names in a file, and what each one means. Every feature that starts from the cursor starts here. */
import type { Datastore } from "../datastore/datastore";
import { parseAddtask, taskName } from "../evaluate/tasks";
import { BoundedMap } from "../host/bounded-map";
import { pythonTokens, shellTokens, type CodeToken } from "../syntax/code";
import { findExpansions, splitWords } from "../syntax/expansions";
import { statementAt, type SourceFile } from "../syntax/reader";
import { contains, type Directive, type Span, type Statement, type Word } from "../syntax/statements";
import { keyParts, nameOfKey } from "./key-parts";

export type Occurrence = Span & { statement: Statement } & Meaning;

export type Meaning =
  /** `key` is the whole key as written, such as `RDEPENDS:${PN}:append`, of which the span is the name `name`. */
  | {
      kind: "variable";
      name: string;
      key: string;
      access: "read" | "write";
      syntax: "key" | "reference" | "python" | "shell";
    }
  | { kind: "flag"; key: string; flag: string }
  /** One part of a key after the name: an override, a package, or `append`, `prepend` or `remove`. */
  | { kind: "override"; name: string; key: string }
  /** A whole `${@...}`, or a `${...}` whose name is computed. `text` has its continuations joined. */
  | { kind: "expression"; text: string }
  /** A function or task, where it is not the key of its definition. */
  | { kind: "function" | "task"; name: string }
  /** A call in Python, such as `oe.utils.conditional` or a `def`. */
  | { kind: "call"; name: string }
  /** These may hold expansions. */
  | { kind: "class" | "include"; name: string }
  /** A word of an assignment's value, such as a dependency or a `file://` entry. */
  | { kind: "word"; text: string };

/**
 * What stands at `offset`, innermost first: a name, then the `${@...}` around it, then the word around that.
 * Only with a `store` can the keys of releases before the `:` syntax, such as `DEPENDS_append`, be taken apart.
 */
export function occurrencesAt(source: SourceFile, offset: number, store?: Datastore): Occurrence[] {
  const statement = statementAt(source, offset);
  const around = statement ? occurrencesIn(source, statement, store).filter((found) => contains(found, offset)) : [];
  // The cursor may stand just after one name and on the next.
  const size = ({ start, end }: Span): number => end - start + (end === offset ? source.text.length : 0);
  return around.sort((a, b) => size(a) - size(b));
}

export function occurrencesIn(source: SourceFile, statement: Statement, store?: Datastore): Occurrence[] {
  const found: (Span & Meaning)[] = [];
  const raw = ({ start, end }: Span): string => source.text.slice(start, end);
  const key = "key" in statement ? statement.key : undefined;
  if (key && !(statement.kind === "function" && statement.anonymous))
    found.push(...inKey(key, store), ...inText(raw(key), key.start, store));
  if (key && "flag" in statement && statement.flag) {
    found.push({ ...spanOf(statement.flag), kind: "flag", key: key.text, flag: statement.flag.text });
  }
  if (statement.kind === "assignment") {
    const { start } = statement.value;
    const text = raw(statement.value);
    found.push(...inText(text, start, store));
    for (const word of splitWords(text)) {
      found.push({ ...shifted(word, start), kind: "word", text: joined(text.slice(word.start, word.end)) });
    }
  } else if (statement.kind === "directive") {
    found.push(...inText(raw(statement.argument), statement.argument.start, store), ...inDirective(statement));
  } else if (statement.kind === "def" || (statement.kind === "function" && statement.python)) {
    const text = raw(statement.body);
    found.push(...inPython(text, statement.body.start, store), ...inText(text, statement.body.start, store));
  } else if (statement.kind === "function") {
    const text = raw(statement.body);
    found.push(...inText(text, statement.body.start, store), ...inShell(text, statement.body.start));
  }
  return found.map((occurrence) => ({ ...occurrence, statement }));
}

const readCode = new BoundedMap<string, readonly CodeToken[]>(2000);

/** The same as `pythonTokens`, kept by text: an edit leaves all but one of a file's functions as they were. */
export function tokensOfPython(code: string): readonly CodeToken[] {
  // A copy, since a slice would keep its whole file alive.
  return readCode.get(code) ?? ((copy) => readCode.set(copy, pythonTokens(copy)))(structuredClone(code));
}

function inKey({ text: key, start }: Word, store?: Datastore): (Span & Meaning)[] {
  return keyParts(key, store).map((part) => {
    const [span, name] = [shifted(part, start), part.text];
    return part.start === 0
      ? { ...span, kind: "variable", name, key, access: "write", syntax: "key" }
      : { ...span, kind: "override", name, key };
  });
}

function inText(text: string, offset: number, store?: Datastore): (Span & Meaning)[] {
  return findExpansions(text).flatMap((expansion): (Span & Meaning)[] => {
    const span = shifted(expansion, offset);
    if (expansion.kind === "variable") {
      const name = nameOfKey(expansion.name, store);
      const start = span.start + 2;
      const variable = { kind: "variable", name, key: expansion.name, access: "read", syntax: "reference" } as const;
      return [
        { start, end: start + name.length, ...variable },
        { ...span, kind: "expression", text: `\${${expansion.name}}` },
      ];
    }
    const whole = { ...span, kind: "expression", text: joined(text.slice(expansion.start, expansion.end)) } as const;
    return expansion.kind === "python" ? [whole, ...inPython(expansion.code, span.start + 3, store)] : [whole];
  });
}

function inPython(code: string, offset: number, store?: Datastore): (Span & Meaning)[] {
  return tokensOfPython(code).flatMap((token): (Span & Meaning)[] => {
    const span = shifted(token, offset);
    if (token.kind === "call" || token.kind === "task" || token.kind === "function" || token.kind === "class") {
      return [{ ...span, kind: token.kind, name: token.name }];
    }
    if (token.kind !== "variable") return [];
    // In `'FILES:' + pkg`, the name is certain even though the key is not.
    // Under the `_` syntax a computed part is taken for a package.
    const name = nameOfKey(token.whole ? token.name : token.pattern.replaceAll("*", "${PN}"), store);
    if (!token.whole && !(token.pattern.startsWith(token.name) && name.length < token.name.length)) return [];
    const key = token.whole ? token.name : name;
    const variable = {
      start: span.start,
      end: span.start + name.length,
      kind: "variable",
      name,
      key,
      access: token.access,
      syntax: "python",
    } as const;
    const { flag, flagSpan } = token;
    return flag !== undefined && flagSpan
      ? [variable, { ...shifted(flagSpan, offset), kind: "flag", key, flag }]
      : [variable];
  });
}

function inShell(body: string, offset: number): (Span & Meaning)[] {
  return shellTokens(body).flatMap((token): (Span & Meaning)[] => {
    const span = shifted(token, offset);
    if (token.kind === "command") return [{ ...span, kind: "function", name: token.name }];
    return token.kind === "variable"
      ? [{ ...span, kind: "variable", name: token.name, key: token.name, access: "read", syntax: "shell" }]
      : [];
  });
}

function inDirective({ keyword, words }: Directive): (Span & Meaning)[] {
  const clause = parseAddtask(words.map(({ text }) => text));
  return words.flatMap((word, index): (Span & Meaning)[] => {
    const [span, name] = [spanOf(word), word.text];
    switch (keyword) {
      case "include":
      case "include_all":
      case "require":
        return [{ ...span, kind: "include", name }];
      case "inherit":
      case "inherit_defer":
        return [{ ...span, kind: "class", name }];
      case "addtask":
      case "deltask":
        return Object.values(clause).flat().includes(name) ? [{ ...span, kind: "task", name: taskName(name) }] : [];
      case "addhandler":
      case "EXPORT_FUNCTIONS":
        return [{ ...span, kind: "function", name }];
      case "addfragments":
        return index > 0 ? [{ ...span, kind: "variable", name, key: name, access: "read", syntax: "reference" }] : [];
      case "addpylib":
        return [];
    }
  });
}

function spanOf({ start, end }: Span): Span {
  return { start, end };
}

function shifted({ start, end }: Span, offset: number): Span {
  return { start: start + offset, end: end + offset };
}

function joined(text: string): string {
  return text.replace(/\\[ \t]*(?:\r\n?|\n)/g, "");
}
