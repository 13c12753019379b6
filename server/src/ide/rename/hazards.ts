/** Finds uses of a name that a rename could not follow. Each search gives the reason to refuse, if there is one. */
import { posix } from "node:path";
import { tokensOfPython } from "../../analysis/occurrences";
import type { Use } from "../../analysis/referents";
import { escaped, inSlices, parsed, type Search, type Text } from "../../analysis/texts";
import { isWithin } from "../../host/paths";
import { shellTokens } from "../../syntax/code";
import { findExpansions } from "../../syntax/expansions";
import { Lines } from "../../syntax/lines";
import { statementAt, type SourceFile } from "../../syntax/reader";
import type { Span } from "../../syntax/statements";
import type { EvaluatedFile } from "../../workspace/evaluation";

export interface Renamed {
  name: string;
  role: "variable" | "shell" | "python" | "def" | "task";
}

const MESSAGE =
  /\bbb\.(?:debug|note|plain|warn|warnonce|error|fatal)\(|\braise |\bbb(?:debug|note|plain|warn|error|fatal)\b|\becho /;
/** A string that is a name with holes in it, and any `+` on either side. */
const PYTHON_TEMPLATE = /(\+\s*)?f?(["'])((?:[\w:-]|%s|\$?\{[\w.]*\})+)\2(\s*\+)?/g;
/** A key or a reference with a reference in its name. */
const BITBAKE_TEMPLATE = /(?:^(?:export\s+)?|\$\{)([\w-]*(?:\$\{[\w-]+\}[\w-]*)+)/gm;

export function libraryUse({ workspace }: EvaluatedFile, texts: Text[], name: string): Search<string | undefined> {
  const quoted = new RegExp(`\\$\\{${escaped(name)}[}:]|["']${escaped(name)}["':]`);
  const listed = new RegExp(`["'][A-Z_ ]*(?<= |["'])${escaped(name)}(?= |["'])[A-Z_ ]*["']`);
  return firstOf(texts, ({ file, text }) => {
    if (!text.includes(name)) return undefined;
    const template = !file.endsWith(".py");
    const at = template ? text.indexOf(`\${${name}}`) : Math.max(text.search(quoted), text.search(listed));
    if (at < 0) return undefined;
    const own = isWithin(workspace.tree.identify(workspace.layout.library), file);
    const user = own ? "BitBake itself" : template ? "a template" : "a Python library";
    return `${user} uses it, at ${placeText(file, text, at)}`;
  });
}

export function computedUse({ store }: EvaluatedFile, texts: Text[], name: string): Search<string | undefined> {
  const parts = name.split(/[_-]/).filter((part) => /[A-Za-z]{2}/.test(part) && part !== "do");
  const matches = (template: string): boolean => {
    const fixed = (template.split(":")[0] ?? "").split(/%s|\$?\{[\w.-]*\}/);
    // Patterns such as `%s_%s` and `do_%s` stand for names that are spelled out somewhere else.
    if (fixed.length < 2 || !fixed.some((text) => text.split(/[_-]/).some((part) => parts.includes(part))))
      return false;
    // Under the `_` syntax, what follows the whole name is an override.
    if (store.context.dialect.separator === "_" && fixed[0]?.startsWith(`${name}_`)) return false;
    return new RegExp(`^${fixed.map(escaped).join(".+")}$`).test(name);
  };
  return firstOf(texts, ({ file, text }) => {
    if (file.endsWith(".in") || !parts.some((part) => text.includes(part))) return undefined;
    const reason = (written: string, at: number): string =>
      `it may be computed, as ${written.trim()} at ${placeText(file, text, at)}`;
    for (const { 1: template = "", index } of file.endsWith(".py") ? [] : text.matchAll(BITBAKE_TEMPLATE)) {
      if (matches(template)) return reason(template, index);
    }
    for (const { 0: written, 1: before, 3: middle = "", 4: after, index } of text.matchAll(PYTHON_TEMPLATE)) {
      if (!matches(`${before ? "%s" : ""}${middle}${after ? "%s" : ""}`)) continue;
      // Lower-case strings are put together for all sorts of things.
      if (/[A-Z]/.test(name) || /Var|exec_func|task/.test(lineAround(text, index))) return reason(written, index);
    }
    return undefined;
  });
}

/** A mention that is neither a known use nor plainly something else. */
export function unclearMention(
  evaluated: EvaluatedFile,
  texts: Text[],
  renamed: Renamed,
  uses: Use[],
): Search<string | undefined> {
  const { name, role } = renamed;
  const known = new Set(uses.map(({ source, occurrence }) => `${source.path}:${occurrence.start}`));
  const forms = [wholeName(name)];
  if (role === "task")
    forms.push(wholeName(`${name}_setscene`), `task-${name.slice(3).replaceAll("_", "-")}(?![a-z-])`);
  // There, `NAME_board` may be an override or a variable of its own.
  const old = evaluated.store.context.dialect.separator === "_";
  if (old) forms.push(`(?<=^|^export |^python |["'{])${escaped(name)}_[a-z$%{"']`);
  const pattern = new RegExp(forms.join("|"), "gm");
  return firstOf(texts, (text) => {
    const mentions = [...text.text.matchAll(pattern)].filter(({ index }) => !known.has(`${text.file}:${index}`));
    const source = mentions.length > 0 && parsed(evaluated.workspace, text);
    if (!source) return undefined;
    for (const { 0: written, index } of mentions) {
      const doubt = doubtAbout(source, index, written === name ? renamed : { name: written, role: "task" });
      if (doubt !== undefined) return `${doubt}, at ${placeText(text.file, text.text, index)}`;
    }
    return undefined;
  });
}

export function wholeName(name: string): string {
  return `(?<![\\w.-])${escaped(name)}(?![\\w-])`;
}

export function placeText(file: string, text: string, offset: number): string {
  return `${posix.basename(file)}:${new Lines(text).position(offset).line}`;
}

function doubtAbout(source: SourceFile, offset: number, { name, role }: Renamed): string | undefined {
  const holds = (span: Span, shift = 0): boolean => span.start + shift <= offset && offset < span.end + shift;
  const statement = statementAt(source, offset);
  if (source.comments.some((comment) => holds(comment))) return undefined;
  if (!statement) return "it stands in a line with a syntax error";
  const unclear = "it is mentioned in a way that cannot be followed";
  const line = lineAround(source.text, offset);
  const inPython = (start: number, end: number, inline: boolean): string | undefined => {
    const literal = tokensOfPython(source.text.slice(start, end)).find(
      (token) => (token.kind === "string" || token.kind === "comment") && holds(token, start),
    );
    if (literal?.kind === "comment") return undefined;
    if (literal)
      return MESSAGE.test(line) && !/Var/.test(line.slice(line.indexOf(name) - 10, line.indexOf(name)))
        ? undefined
        : "Python has it in a string, which may be used as a name";
    // In `${@...}` a bare name reads the variable; in a function it is a local of its own.
    return inline || role === "def" ? unclear : undefined;
  };

  const whole = source.text.slice(statement.start, statement.end);
  const inline = findExpansions(whole).findLast((found) => found.kind === "python" && holds(found, statement.start));
  if (inline) return inPython(statement.start + inline.start + 3, statement.start + inline.end - 1, true);
  if ((statement.kind === "def" || statement.kind === "function") && holds(statement.body)) {
    const { start, end } = statement.body;
    if (statement.kind === "def" || statement.python) return inPython(start, end, false);
    const comment = shellTokens(source.text.slice(start, end)).some(
      (token) => token.kind === "comment" && holds(token, start),
    );
    return comment || role === "variable" || role === "def" || MESSAGE.test(line) ? undefined : unclear;
  }
  if (statement.kind === "assignment" && holds(statement.value)) {
    if (statement.flag?.text === "doc" || /^(?:SUMMARY|DESCRIPTION)/.test(statement.key.text)) return undefined;
    // `NAME=${NAME}` is an argument for make, and `/name/` a path; a word by itself may be in a list of names.
    const [before = "", after = ""] = [source.text[offset - 1], source.text[offset + name.length]];
    return role === "variable" && (/[=/.]/.test(after) || /[/$]/.test(before))
      ? undefined
      : "a value lists it, perhaps as a name";
  }
  // A flag, an override, a class or a path that is spelled the same is not this name.
  return role === "task" ? unclear : undefined;
}

function lineAround(text: string, offset: number): string {
  const end = text.indexOf("\n", offset);
  return text.slice(text.lastIndexOf("\n", offset) + 1, end < 0 ? undefined : end);
}

function* firstOf(texts: Text[], look: (text: Text) => string | undefined): Search<string | undefined> {
  let found: string | undefined;
  yield* inSlices(texts, (text) => (found ??= look(text)));
  return found;
}
