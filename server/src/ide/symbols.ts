/** The outline of a file, and the search for a definition in all layers. */
import { posix } from "node:path";
import { rangeOf, type Location, type Range } from "../analysis/locations";
import { escaped, inSlices, layerTexts, parsed, type Search, type Text } from "../analysis/texts";
import { parseAddtask, taskName } from "../evaluate/tasks";
import { statementAt, type SourceFile } from "../syntax/reader";
import type { Span, Statement } from "../syntax/statements";
import type { Workspace } from "../workspace/workspace";
import { startOf } from "./definition";

export interface NamedSymbol extends Location {
  name: string;
  kind: "variable" | "flag" | "function" | "task" | "class" | "include" | "recipe";
  detail: string;
  /** The whole statement; `range` is its name. */
  extent: Range;
}

const MOST_DETAIL = 60;
const MOST_FOUND = 200;
const DEFINED_NAME = /^(?:(?:export|python|fakeroot|def|addtask)[ \t]+)*([\w${][^\s=(?[]*)/gm;

export function documentSymbols(workspace: Workspace, { file }: { file: string }): NamedSymbol[] {
  const source = workspace.source(file);
  return source.statements.flatMap((statement) => symbolsOf(source, statement));
}

/** The best matches first; among equal ones, classes and configuration come before recipes. */
export function* workspaceSymbols(workspace: Workspace, { query }: { query: string }): Search<NamedSymbol[]> {
  const wanted = query.trim().toLowerCase();
  const candidates: { text: Text; offset: number | undefined; rank: number }[] = [];
  const scattered = new RegExp(`^${wanted.replace(/[^]/g, (letter) => `[^${escaped(letter)}]*${escaped(letter)}`)}`);
  const rankOf = (name: string): number | undefined => {
    const lower = name.toLowerCase();
    if (!scattered.test(lower)) return undefined;
    return [lower === wanted, lower.startsWith(wanted), lower.includes(wanted), true].indexOf(true) * 4;
  };
  // Only the files that hold one of the best matches are parsed.
  yield* inSlices(yield* layerTexts(workspace), (text) => {
    const ofFile = /\.bb(?:class)?$/.test(text.file)
      ? rankOf(fileSymbol(text.file).name.replace(/_.*\d.*/, ""))
      : undefined;
    if (ofFile !== undefined) candidates.push({ text, offset: undefined, rank: ofFile });
    const place = /\.(?:bbclass|conf)$/.test(text.file) ? 1 : 2;
    const seen = new Set(["inherit", "inherit_defer", "include", "include_all", "require", "python"]);
    for (const { 0: line, 1: name = "", index } of wanted ? text.text.matchAll(DEFINED_NAME) : []) {
      const rank = seen.has(name) ? undefined : rankOf(line.startsWith("addtask") ? taskName(name) : name);
      if (rank !== undefined) candidates.push({ text, offset: index, rank: rank + place });
      if (rank !== undefined) seen.add(name);
    }
  });
  const found: NamedSymbol[] = [];
  const best = candidates.sort((a, b) => a.rank - b.rank).slice(0, MOST_FOUND);
  yield* inSlices(best, ({ text, offset }) => {
    if (offset === undefined) return void found.push(fileSymbol(text.file));
    const source = parsed(workspace, text);
    const statement = statementAt(source, offset);
    if (statement?.start === offset) found.push(...symbolsOf(source, statement).slice(0, 1));
  });
  return found;
}

function fileSymbol(file: string): NamedSymbol {
  const { name, ext } = posix.parse(file);
  const start = startOf(file);
  return { ...start, name, kind: ext === ".bb" ? "recipe" : "class", detail: "", extent: start.range };
}

function symbolsOf(source: SourceFile, statement: Statement): NamedSymbol[] {
  const symbol = (name: string, kind: NamedSymbol["kind"], span: Span, detail: string, extent: Span = statement) => ({
    name,
    kind,
    file: source.path,
    range: rangeOf(source, span),
    extent: rangeOf(source, extent),
    detail: detail.length > MOST_DETAIL ? `${detail.slice(0, MOST_DETAIL)}…` : detail,
  });
  switch (statement.kind) {
    case "assignment": {
      const { key, flag, operator, value } = statement;
      const detail = `${operator} "${value.text.slice(0, 1000).replace(/\s+/g, " ").trim()}"`;
      return [symbol(flag ? `${key.text}[${flag.text}]` : key.text, flag ? "flag" : "variable", key, detail)];
    }
    case "export":
      return [symbol(statement.key.text, "variable", statement.key, "export")];
    case "def":
      return [symbol(statement.key.text, "function", statement.key, "def")];
    case "function": {
      const { key, python, line } = statement;
      const head = key ?? source.lines.trimmedSpan(line);
      return [symbol(key?.text ?? "python ()", "function", head, key ? (python ? "python" : "shell") : "anonymous")];
    }
    case "directive": {
      const { keyword, words } = statement;
      if (keyword === "addtask") {
        const { tasks } = parseAddtask(words.map(({ text }) => text));
        return words.slice(0, tasks.length).map((word) => symbol(taskName(word.text), "task", word, keyword, word));
      }
      if (!/^(?:in|require)/.test(keyword)) return [];
      const kind = keyword.startsWith("inherit") ? "class" : "include";
      return words.map((word) => symbol(word.text, kind, word, keyword, word));
    }
    case "unset":
      return [];
  }
}
