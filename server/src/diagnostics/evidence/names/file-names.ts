/** The names that one file may read and set, going by its text. It errs on the side of "may". */
import type { SourceFile } from "../../../syntax/reader";
import type { Statement } from "../../../syntax/statements";

export interface Template {
  start: string;
  end: string;
}

const VARIABLE =
  /\$\{([\w+./:-]+)\}|(?:getVar\w*|contains\w*|filter|conditional|vartrue)\(\s*f?['"]([\w+./:-]+)(?:['"]|(?<=:)[%{$])/g;
const PYTHON_WRITE = /(?:set|append|prepend)Var\(\s*f?['"]([\w+./-]+)/g;
const HOLE = /%s|%\(\w+\)s|\$?\{[\w.()]*\}|['"]\s*\+\s*[\w.]+(?:\([^()]*\))?\s*\+\s*['"]|['"]\s*\+|\+\s*['"]/g;
const CLASS_LIST = /\b(?:INHERIT\w*|\w+_CLASSES)(?::[\w:-]+)?\s*[?+:.]*=[+.]?\s*\\?['"]([^'"]*)/g;

const ofSources = new WeakMap<SourceFile, FileNames>();

export function namesIn(source: SourceFile): FileNames {
  let names = ofSources.get(source);
  if (!names) ofSources.set(source, (names = new FileNames(source.path, source.text, source.statements)));
  return names;
}

/** For a Python library or a script. Python can name a variable only on a line that has a string. */
export function namesInProgram(file: string, text: string): FileNames {
  return new FileNames(file, file.endsWith(".py") ? (text.match(/^[^'"\n]*['"].*/gm)?.join("\n") ?? "") : text);
}

/** Each part is worked out when it is first asked for. */
export class FileNames {
  /** Every word of its values and code. Keys and comments do not count. */
  readonly words = { has: (word: string): boolean => this.holds(word) };
  private readonly made: {
    variables?: Set<string>;
    templates?: Template[];
    set?: Set<string>;
    listedClasses?: Set<string>;
  } = {};
  private allWords: Set<string> | undefined;
  private bare: string | undefined;

  constructor(
    /** Canonical. */
    readonly file: string,
    readonly text: string,
    private readonly statements?: readonly Statement[],
  ) {}

  /** The words that are surely variables: `${NAME}`, or the name in a call such as `d.getVar("NAME")`. */
  get variables(): Set<string> {
    return (this.made.variables ??= new Set(variablesIn(this.code())));
  }

  /** The names that it computes, such as `BLOB_*`. */
  get templates(): Template[] {
    return (this.made.templates ??= templatesIn(this.code()));
  }

  /** The variables and functions that it sets, under any override. */
  get set(): Set<string> {
    if (this.made.set) return this.made.set;
    const set = new Set<string>();
    for (const [, name = ""] of this.code().matchAll(PYTHON_WRITE)) addWithStems(set, name);
    for (const statement of this.statements ?? []) {
      const setting = statement.kind === "assignment" ? !statement.flag : statement.kind !== "unset";
      if (setting && "key" in statement && statement.key) addWithStems(set, statement.key.text);
    }
    return (this.made.set = set);
  }

  /** The classes that it adds to a list such as INHERIT, or that its comments tell the user to. */
  get listedClasses(): Set<string> {
    return (this.made.listedClasses ??= listedClassesIn(this.text));
  }

  private holds(word: string): boolean {
    if (this.allWords) return this.allWords.has(word);
    if (!this.text.includes(word)) return false;
    const words = new Set<string>(this.code().match(/\w+(?:-\w+)*/g));
    for (const one of words) if (one.includes("-")) for (const part of one.split("-")) words.add(part);
    for (const [, reference, argument] of this.code().matchAll(VARIABLE))
      addWithStems(words, reference ?? argument ?? "");
    return (this.allWords = words).has(word);
  }

  private code(): string {
    return (this.bare ??= withoutComments(this.statements?.map(codeOf).join("\n") ?? this.text));
  }
}

export function variablesIn(code: string): string[] {
  return [...code.matchAll(VARIABLE)].map(
    ([, reference, argument]) => (reference ?? argument ?? "").split(":", 1)[0] ?? "",
  );
}

export function withoutComments(text: string): string {
  return text.replace(/^[ \t]*#.*/gm, "");
}

export function fitsTemplate({ templates, file }: FileNames, name: string): boolean {
  // In shared code an ending alone, as in `*_FEATURES`, would excuse every slip before it.
  const isShared = /\.(?:bbclass|py|conf)$/.test(file);
  return templates.some(
    ({ start, end }) =>
      (start !== "" || !isShared) &&
      (start === `${name}:` ||
        (name.length > start.length + end.length && name.startsWith(start) && name.endsWith(end))),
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
