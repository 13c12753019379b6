/** Python that compiles, and warns, fails or does nothing when it runs. `lens/slips.py` reads the code. */
import type { Datastore } from "../../../datastore/datastore";
import { display } from "../../../datastore/model";
import { findExpansions } from "../../../syntax/expansions";
import type { SourceFile } from "../../../syntax/reader";
import type { Span, Statement } from "../../../syntax/statements";
import type { CheckedRecipe } from "../../checked-recipe";
import { askPython } from "../../evidence/ask-python";
import { failuresOf } from "../../evidence/failures";
import { splitKey } from "../../evidence/keys";
import { flawOfCall, type LibraryCall } from "../../evidence/library-calls";
import { isMentioned } from "../../evidence/mentions";
import { layersOf } from "../../evidence/names/readers";
import { siteOf } from "../../evidence/shell/functions";
import type { Report, Rule } from "../../rule";
import { nearest } from "../../wording";
import { misusedCall } from "./misused-call";

/** Python that can be compiled on its own. */
interface Code {
  source: SourceFile;
  statement: Statement;
  text: string;
  /** Where a line of `text` is in the file. */
  spanOf: (line: number) => Span;
}

type Slip = { line: number } & (
  | { message: string }
  | { warning: string }
  | { name: string }
  | { refusal: string }
  | { call: LibraryCall }
  | { module: string; since: string }
);

/** Most inline expressions are one call, in which nothing can be found. */
const WORTH_READING =
  /\\|\s(?:is|if|and|or)\s|\bset\(|\bifelse\(|\bexpand\(|\bpath\.join\(.*['"]\/|getVar\([^()]*, *['"]/;

export const pythonSlip: Rule = {
  code: "python-slip",
  severity: "warning",
  summary: "Python code makes Python warn, uses a name that nothing defines, or has a line that cannot be meant.",
  explanation: `The code is read and not run, so this also finds what fails only in a task or on a rare path:

- Python's own warnings, such as \`"\\d"\` without \`r\` or a file that is never closed.
- A missing \`import\`, a module that Python has dropped, or a name that only one branch, or the line that failed, sets.
- A function in braces that is called by its name, and an \`import bb\` in an \`:append\`, which hides \`bb\` from the lines before.
- A method that a list, a set or a text lacks, and a comma that makes a tuple.
- A function that this release's \`bb\`, \`oe\` or \`d\` lacks, or that takes other arguments, as a default for \`getVar\`; and a call that does not fit a \`def\` of the file.
- \`\${NAME}\` in a path or a variable's name, a shell's quotes in a list of arguments, and a \`%s\` that \`bb.warn\` leaves unfilled.
- A name in braces that lacks its \`$\`, or whose string lacks its \`f\`, and \`d.expand\` of a bare name.
- A word or an option that is added without its blank, \`os.path.join\` with a part that starts with a slash, and \`rstrip\` of a word.
- An exception that is not raised, a result that is thrown away, and a text that a loop replaces where it should collect.
- A comparison of a variable's name in place of its value, a condition that always holds, an \`elif\` that is never reached, and \`return\`s of different lengths.
- A command's output used as text, and a text that is made from a set, in an order that changes.
- A QA error that does not stop its task, and \`bb.fatal\` for another architecture while parsing.

In a class that no recipe inherits, it also finds code that does not compile.`,
  example: {
    wrong: 'python do_report() {\n    shutil.rmtree("old")\n}\naddtask report',
    right: 'python do_report() {\n    import shutil\n    shutil.rmtree("old")\n}\naddtask report',
  },
  standsAlone: true,
  ofWholeRecipe: true,
  recipe: (checked) => [...reports(checked.store, checked.sources, checked), ...lateImports(checked)],
  configuration: ({ configuration, sources = [] }) => reports(configuration.store, sources.filter(isSettings)),
};

function isSettings({ path }: SourceFile): boolean {
  return path.includes("/conf/") && !path.endsWith(".bbclass");
}

function* reports(store: Datastore, sources: SourceFile[], checked?: CheckedRecipe): Generator<Report> {
  const codes = sources.flatMap((source) => source.statements.flatMap((one) => codeIn(store, source, one)));
  if (codes.length === 0) return;
  const answer = askPython({ store }, ["slips", codes.map(({ text }) => text)]) as Slip[][] | undefined;
  for (const [index, code] of codes.entries()) {
    // A line that was copied all through a function is one mistake.
    const told = new Set<string>();
    // So is a line with several names that nothing defines.
    const unnamed = new Set<number>();
    for (const slip of answer?.[index] ?? []) {
      const message = messageOf(slip, code, checked);
      if (!message || told.has(message)) continue;
      if ("message" in slip) told.add(message);
      if ("name" in slip && unnamed.has(slip.line)) continue;
      if ("name" in slip) unnamed.add(slip.line);
      yield { source: code.source, span: code.spanOf(slip.line), message, cause: message };
    }
  }
}

function messageOf(slip: Slip, code: Code, checked: CheckedRecipe | undefined): string | undefined {
  if ("message" in slip) return slip.message;
  if ("name" in slip) return checked && undefinedName(checked, code, slip.name);
  if ("module" in slip) return checked && removedModule(checked, slip.module, slip.since);
  if ("call" in slip) return checked && (misusedCall(checked, code, slip.call) ?? flawOfCall(checked, slip.call));
  // Only the newest Python minds this.
  if ("warning" in slip) return slip.warning.includes("'finally'") ? undefined : ownWarning(slip.warning);
  // Where a recipe reads the code, BitBake's own refusal is the finding. A part of a function need not compile alone.
  const { statement } = code;
  const isWhole = statement.kind === "def" || (statement.kind === "function" && !statement.key?.text.includes(":"));
  return checked?.recipe.file.endsWith(".bbclass") && isWhole && !code.text.includes("${")
    ? `Python cannot compile this: ${slip.refusal}.`
    : undefined;
}

function codeIn(store: Datastore, source: SourceFile, statement: Statement): Code[] {
  const from = (first: number, text: string): Code[] => [
    { source, statement, text, spanOf: (line) => source.lines.trimmedSpan(first + line - 1) },
  ];
  if (statement.kind === "def") return from(statement.line, statement.body.text);
  if (statement.kind === "function") {
    const extended = statement.key && store.getFlag(splitKey(statement.key, store).name, "python", false);
    // BitBake gives an empty function a body.
    if (!statement.body.text.replace(/^\s*#.*/gm, "").trim()) return [];
    if (statement.python || extended) return from(statement.bodyLine - 1, `def _(d, e):\n${statement.body.text}`);
  }
  if (statement.kind !== "function" && statement.kind !== "assignment" && statement.kind !== "directive") return [];
  const { start, end, text } =
    statement.kind === "function"
      ? statement.body
      : statement.kind === "directive"
        ? statement.argument
        : statement.value;
  return findExpansions(text.includes("${@") ? source.text.slice(start, end) : "").flatMap((found) => {
    const code = found.kind === "python" ? found.code.replace(/\\[ \t\r]*\n/g, "") : "";
    const span = { start: start + found.start, end: start + found.end };
    return WORTH_READING.test(code) ? { source, statement, text: `_ = lambda d: (${code})`, spanOf: () => span } : [];
  });
}

/** Older releases do not run on a host with so new a Python. */
function removedModule({ store }: CheckedRecipe, name: string, since: string): string | undefined {
  const [major = 0, minor = 0] = store.context.dialect.version.split(".").map(Number);
  return major * 100 + minor >= 208
    ? `Python ${since} and later have no module ${name}, so this fails on a build host with one of those.`
    : undefined;
}

function ownWarning(warning: string): string {
  const [escape] = /escape sequence/.test(warning) ? (/\\./.exec(warning) ?? []) : [];
  return escape === undefined
    ? `Python warns of this: ${warning}`
    : `${escape} is no escape in Python, which warns of it. Put an r before the string's quote, or double the backslash.`;
}

/** Only a `def` has a name in Python. A function in braces is a variable, which BitBake runs. */
function unreachableFunction({ store }: CheckedRecipe, statement: Statement, name: string): string | undefined {
  const kinds = store.history(name).map(({ origin }) => origin.place?.statement?.kind);
  if (statement.kind === "assignment" || !kinds.includes("function") || kinds.includes("def")) return undefined;
  const isShellLike = statement.kind === "function" && !statement.python;
  const lead = isShellLike ? "What is added to a Python function is Python too, and " : "";
  return `${lead}Python knows no function in braces by its name, so this raises a NameError. Write bb.build.exec_func("${name}", d).`;
}

/** An `import` makes its name local to the whole function, also to the parts that run before it. */
function* lateImports(checked: CheckedRecipe): Generator<Report> {
  for (const { source, statement, name, parts } of checked.definitions) {
    if (statement.kind !== "function" || !parts.some(({ text }) => text === "append")) continue;
    const found = /(?<=^[ \t]+)import (bb|os|oe|time)(?:\.\w+)*$/m.exec(statement.body.text);
    if (!found || !checked.store.getFlag(name, "python", false)) continue;
    const [line, module = ""] = found;
    const { pieces } = checked.store.compose(name);
    const at = pieces.findIndex(({ operation }) => operation.origin.place?.statement === statement);
    const before = pieces
      .slice(0, Math.max(at, 0))
      .map(({ text }) => text)
      .join("");
    const [first] =
      new RegExp(`^[^#\\n]*?(?:\\bimport .*\\b${module}\\b|(?<![\\w.])${module}\\.)`, "m").exec(before) ?? [];
    if (first === undefined || first.includes("import ")) continue;
    yield {
      ...siteOf({ source, statement }, { start: found.index, end: found.index + line.length }),
      message: `This makes ${module} a local name in all of ${name}, so the part before it fails with an UnboundLocalError. Remove it: BitBake provides ${module}.`,
    };
  }
}

function undefinedName(checked: CheckedRecipe, { source, statement, text }: Code, name: string): string | undefined {
  const { store, variants } = checked;
  if (checked.partial || checked.build.isPartial()) return undefined;
  if (store.isFunction(name)) return unreachableFunction(checked, statement, name);
  // An inline expression may use a variable's bare name. Where it is reached, its failure is the finding.
  const isMet = (): boolean => checked.once(failuresOf).some(({ message }) => message.includes(`'${name}'`));
  if (text.startsWith("_ = ") && (/[A-Z]/.test(name) || store.table.get(name) !== undefined || isMet()))
    return undefined;
  if (checked.lacksFile) return undefined;
  const binds = new RegExp(`\\b(?:def|global|import|as|for) [\\w, ]*\\b${name}\\b|\\b${name}\\b[\\w, ]* =[^=]`);
  if (statement.kind === "function" && statement.key && !statement.anonymous) {
    // The parts of a function share their local names.
    const { name: whole, parts } = splitKey(statement.key, store);
    // BitBake calls a few functions itself, with names of its own.
    if (parts.length === 0 && !whole.startsWith("do_") && !isMentioned(checked, whole)) return undefined;
    if (parts.length > 0 && store.getAssigned(whole) === null) return undefined;
    const texts = variants.map((variant) => display(variant.store.getRaw(whole)));
    if (texts.some((all) => binds.test(all)) || (parts.length > 0 && !texts.some((all) => all.includes(name))))
      return undefined;
  }
  // A `def` of any class is global, and so is what a function declares so.
  const shared = new RegExp(`^(?:def |\\s*global [\\w, ]*)\\b${name}\\b`, "m");
  if (/except\s+\(?NameError|\b(?:exec|globals|locals)\(/.test(text) || shared.test(source.text)) return undefined;
  const layers = layersOf(checked);
  if ([...layers.classes().sources(name), ...layers.recipesWith(name)].some((other) => shared.test(other.text)))
    return undefined;
  const defined = source.statements.flatMap((other) => (other.kind === "def" ? other.key.text : []));
  const meant =
    nearest(name, ["True", "False", "None"], 0) ??
    nearest(name, new Set([...defined, ...(text.match(/\w+(?= = )/g) ?? [])]), name.length > 4 ? 2 : 0);
  // A function that is called again and again, and is like no other, is a hook for the user to define.
  if (!meant && text.split(`${name}(`).length > 2) return undefined;
  const isModule = new RegExp(`\\b${name}\\.\\w`).test(text);
  const advice = meant ? `Did you mean ${meant}?` : isModule ? `If it is a module, add "import ${name}".` : "";
  return `Nothing defines ${name}, so Python raises a NameError when it comes here. ${advice}`.trim();
}
