/** The names that one file may read and set, going by its text. It errs on the side of "may". */
import type { SourceFile } from "../../../syntax/reader";
import type { Statement } from "../../../syntax/statements";

export interface FileNames {
  /** Canonical. */
  file: string;
  /** Every word of its values and code. Keys and comments do not count. */
  words: Set<string>;
  /** Those that are surely variables: `${NAME}`, or the name in a call such as `d.getVar("NAME")`. */
  variables: Set<string>;
  /** The names that it computes, such as `BLOB_*`. */
  templates: Template[];
  /** The variables and functions that it sets, under any override. */
  set: Set<string>;
  /** The classes that it adds to a list such as INHERIT, or that its comments tell the user to. */
  listedClasses: Set<string>;
}

export interface Template {
  start: string;
  end: string;
}

const VARIABLE = /\$\{([\w+./:-]+)\}|(?:getVar\w*|contains\w*|filter|conditional|vartrue)\(\s*f?['"]([\w+./:-]+)(?:['"]|(?<=:)[%{$])/g;
const PYTHON_WRITE = /(?:set|append|prepend)Var\(\s*f?['"]([\w+./-]+)/g;
const HOLE = /%s|%\(\w+\)s|\$?\{[\w.()]*\}|['"]\s*\+\s*[\w.]+(?:\([^()]*\))?\s*\+\s*['"]|['"]\s*\+|\+\s*['"]/g;
const CLASS_LIST = /\b(?:INHERIT\w*|\w+_CLASSES)(?::[\w:-]+)?\s*[?+:.]*=[+.]?\s*\\?['"]([^'"]*)/g;

const ofSources = new WeakMap<SourceFile, FileNames>();

export function namesIn(source: SourceFile): FileNames {
  let names = ofSources.get(source);
  if (names) return names;
  const { path, text, statements } = source;
  names = namesInCode(path, statements.map(codeOf).join("\n"));
  for (const statement of statements) {
    const setting = statement.kind === "assignment" ? !statement.flag : statement.kind !== "unset";
    if (setting && "key" in statement && statement.key) addWithStems(names.set, statement.key.text);
  }
  names.listedClasses = listedClassesIn(text);
  ofSources.set(source, names);
  return names;
}

/** For a Python library or a script, and for the code of a metadata file. */
export function namesInCode(file: string, text: string): FileNames {
  const code = text.replace(/^[ \t]*#.*/gm, "");
  const words = new Set<string>(code.match(/\w+(?:-\w+)*/g));
  for (const word of words) if (word.includes("-")) for (const part of word.split("-")) words.add(part);
  const variables = new Set<string>();
  for (const [, reference, argument] of code.matchAll(VARIABLE)) {
    const key = reference ?? argument ?? "";
    variables.add(key.split(":", 1)[0] ?? "");
    addWithStems(words, key);
  }
  const set = new Set<string>();
  for (const [, name = ""] of code.matchAll(PYTHON_WRITE)) addWithStems(set, name);
  return { file, words, variables, templates: templatesIn(code), set, listedClasses: listedClassesIn(text) };
}

export function fitsTemplate({ templates, file }: FileNames, name: string): boolean {
  // In shared code an ending alone, as in `*_FEATURES`, would excuse every slip before it.
  const isShared = /\.(?:bbclass|py|conf)$/.test(file);
  return templates.some(
    ({ start, end }) =>
      (start !== "" || !isShared) &&
      (start === `${name}:` || (name.length > start.length + end.length && name.startsWith(start) && name.endsWith(end))),
  );
}

/** What a statement reads. Its key can read too, as `FILES:${MAIN}` does. */
export function codeOf(statement: Statement): string {
  const inKey = ("key" in statement && statement.key?.text.match(/\$\{[^}]*\}/g)?.join(" ")) || "";
  switch (statement.kind) {
    case "assignment":
      return statement.flag?.text === "doc" ? "" : `${inKey} ${statement.value.text}`;
    case "function":
      return `${inKey}\n${statement.body.text}`;
    case "def":
      return statement.body.text.slice(statement.body.text.indexOf("("));
    case "directive":
      return statement.argument.text;
    case "export":
      return statement.key.text;
    default:
      return "";
  }
}

/** `A:x` counts for `A`, and so does `A_x`, which is how older releases spell it. */
function addWithStems(names: Set<string>, key: string): void {
  names.add(key).add(key.split(":", 1)[0] ?? "");
  const stem = /^[A-Z][A-Z\d_]*?(?=_[a-z$]|_$)|^\w+?(?=_(?:append|prepend|class-|\$))/.exec(key);
  if (stem) names.add(stem[0]);
}

function templatesIn(code: string): Template[] {
  const found = new Map<string, Template>();
  const lines = code.split("\n").filter((line) => /Var\w*\(|\$\{[\w:-]*\$\{|['"][^'"\s]*[A-Z]{3}/.test(line));
  // A name is computed only in a string of its own, or inside a reference.
  const marked = lines.join("\n").replace(HOLE, (hole) => (hole.startsWith("+") ? `'\0` : "\0"));
  for (const [, start = "", end = ""] of marked.matchAll(/['"{]([\w/:-]*)\0(?:[\w:\0-]*\0)?([\w-]*)/g)) {
    const isName = /[A-Z]{2}|^(?:do|pkg)_\w/.test(start + end) || start.length > 3;
    if (isName && /(?:^|[_:/-])$/.test(start)) found.set(`${start}*${end}`, { start, end });
  }
  return [...found.values()];
}

function listedClassesIn(text: string): Set<string> {
  if (!/INHERIT|_CLASSES/.test(text)) return new Set();
  return new Set([...text.matchAll(CLASS_LIST)].flatMap(([, list = ""]) => list.match(/[a-z][\w-]*/g) ?? []));
}
