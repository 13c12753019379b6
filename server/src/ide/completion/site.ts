/** Tells what is being typed. It reads the text before the cursor, since a half-typed line is no statement. */
import { keyParts, nameOfKey } from "../../analysis/key-parts";
import type { Datastore } from "../../datastore/datastore";
import { statementAt, type SourceFile } from "../../syntax/reader";
import { contains } from "../../syntax/statements";

/** `typed` is the part of the name that stands before the cursor. */
export type Site = { typed: string } & (
  | { kind: "statement" | "variable" | "task" | "function" | "include" | "file" }
  | { kind: "class"; scopes: string[] }
  /** `name` is the variable, and `before` the overrides that the key has so far. */
  | { kind: "override"; name: string; before: string[] }
  | { kind: "flag"; key: string }
  /** A word of the value of the variable `name`, or of its flag. */
  | { kind: "word"; name: string; flag: string | undefined }
  /** After a `;` of `url`, which is the text so far: a parameter's name, or else the value of `parameter`. */
  | { kind: "parameter"; url: string; variable: string; parameter: string | undefined }
);

/** No statement is understood better for looking further back. */
const MOST_CHARACTERS = 20_000;
const KEY = String.raw`(?:\$\{[\w-]*\}|[\w\-+./~:])`;
const HEAD = new RegExp(String.raw`^((?:(?:export|unset|python|fakeroot)\s+)*)(${KEY}*)(?:\[([\w\-+.@/]*))?$`);
const VALUE = new RegExp(String.raw`^(?:export\s+)?(${KEY}+?)(?:\[([^\]]*)\])?\s*(?:\?\?|[:?+.])?=[+.]?\s*(["'])`);
const NAMING_CALL =
  /(?:\.(?:get|set|append|prepend|del|rename)Var(?:Flags?|Filter)?|\butils\.(?:contains(?:_any)?|filter|conditional|vartrue))$/;

export function siteAt(source: SourceFile, offset: number, store: Datastore): Site | undefined {
  const statement = statementAt(source, offset);
  const code = (statement?.kind === "function" || statement?.kind === "def") && contains(statement.body, offset);
  const before = lineBefore(source, offset);
  if (/^\s*#/.test(before) || before.length > MOST_CHARACTERS) return undefined;
  const tail = before.slice(-300);
  const reference = /\$\{([\w\-+./~:]*)$/.exec(tail)?.[1];
  if (reference !== undefined) return inKey(reference, "variable", store);
  const inPython = code ? statement.kind === "def" || statement.python : /\$\{@(?:\$\{[^{}]*\}|[^}])*$/.test(before);
  if (inPython) return inCall(tail, store) ?? inFileEntry(tail);
  if (!code) return inDirective(before) ?? inHead(before, store) ?? inValue(before, store);
  const command = /(?:^|[;&|(]|\b(?:then|do|else)\s)\s*([A-Za-z_]\w*)$/.exec(tail)?.[1];
  return command === undefined ? undefined : { kind: "function", typed: command };
}

/** With the lines that it continues. */
function lineBefore({ lines, text }: SourceFile, offset: number): string {
  let { line } = lines.position(offset);
  while (
    line > 1 &&
    lines
      .lineText(line - 1)
      .trimEnd()
      .endsWith("\\")
  )
    line--;
  return text.slice(lines.span(line).start, offset).replace(/\\[ \t]*(?:\r\n?|\n)/g, " ");
}

function inKey(key: string, kind: "statement" | "variable", store: Datastore): Site {
  // A part is added so that a key which ends in its separator has one that is being typed.
  const open = key.endsWith(":") || (key.endsWith("_") && store.getAssigned(key.slice(0, -1)) !== null);
  const [name, ...overrides] = keyParts(open || /_(?:append|prepend|remove)_$/.test(key) ? `${key}append` : key, store);
  const last = overrides.pop();
  // Under the `_` syntax, `SRC_` may as well go on as `SRC_URI`: those are offered along with the overrides.
  if (!name || !last) return { kind, typed: key };
  return { kind: "override", typed: key.slice(last.start), name: name.text, before: overrides.map(({ text }) => text) };
}

function inCall(tail: string, store: Datastore): Site | undefined {
  const [, callee = "", first, typed = ""] = /([\w.]+)\(\s*(?:["']([^"']*)["']\s*,\s*)?["']([^"']*)$/.exec(tail) ?? [];
  if (first === undefined) {
    if (NAMING_CALL.test(callee)) return inKey(typed, "variable", store);
    if (callee.endsWith("inherits_class")) return { kind: "class", typed, scopes: ["recipe", "global"] };
    if (callee.endsWith("exec_func")) return { kind: "function", typed };
    return /\.(?:add|del)task$/.test(callee) ? { kind: "task", typed } : undefined;
  }
  if (callee.endsWith("VarFlag")) return { kind: "flag", typed, key: first };
  const testsWords = /\.(?:contains(?:_any)?|filter)$/.test(callee);
  return testsWords ? { kind: "word", typed: lastWord(typed), name: first, flag: undefined } : undefined;
}

function inDirective(before: string): Site | undefined {
  const typed = lastWord(before);
  switch (/^(\w+)\s+(?![?:+.]*=)/.exec(before)?.[1]) {
    case "inherit":
    case "inherit_defer":
      return { kind: "class", typed, scopes: ["recipe"] };
    case "include":
    case "include_all":
    case "require":
      return { kind: "include", typed };
    case "addtask":
    case "deltask":
      return { kind: "task", typed };
    case "addhandler":
      return { kind: "function", typed };
    default:
      return undefined;
  }
}

function inHead(before: string, store: Datastore): Site | undefined {
  const [, keywords, key, flag] = HEAD.exec(before) ?? [];
  if (key === undefined) return undefined;
  if (flag !== undefined) return { kind: "flag", typed: flag, key };
  const site = inKey(key, keywords ? "variable" : "statement", store);
  return site.kind === "variable" && /python|fakeroot/.test(keywords ?? "") ? { ...site, kind: "function" } : site;
}

function inValue(before: string, store: Datastore): Site | undefined {
  const [head, key = "", flag, quote = ""] = VALUE.exec(before) ?? [];
  if (head === undefined) return undefined;
  const value = before.slice(head.length);
  if (value.split(quote).length % 2 === 0) return undefined;
  const name = nameOfKey(key, store);
  const typed = name.endsWith("LICENSE") ? lastWord(value).replace(/.*[&|()]/, "") : lastWord(value);
  return inFileEntry(value) ?? inParameter(typed, name) ?? { kind: "word", typed, name, flag };
}

function inParameter(url: string, variable: string): Site | undefined {
  const isUrl = variable === "SRC_URI" || url.includes("://");
  const [, parameter, typed] = (isUrl && /;(?:(\w+)=)?([^;=]*)$/.exec(url)) || [];
  return typed === undefined ? undefined : { kind: "parameter", typed, url, variable, parameter };
}

function inFileEntry(text: string): Site | undefined {
  const typed = /file:\/\/([^;'"]*)$/.exec(lastWord(text))?.[1];
  return typed === undefined ? undefined : { kind: "file", typed };
}

function lastWord(text: string): string {
  return text.split(/\s/).at(-1) ?? "";
}
