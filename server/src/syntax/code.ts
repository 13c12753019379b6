// Reads the code that the statement reader treats as opaque: Python with tree-sitter, and shell.
import { Parser, type Node } from "web-tree-sitter";
import { distPath } from "../host/assets";
import { callTokens } from "./code-calls";
import { scanPython, type LogicalLine } from "./code-lines";
import type { CodeSpan, CodeToken } from "./code-tokens";
import { parserFor } from "./grammar";

export { shellTokens } from "./code-shell";
export type * from "./code-tokens";

/** Must have finished before Python is read. Further calls cost nothing. */
export function loadCodeReader(): Promise<void> {
  return (loading ??= Parser.init({ locateFile: () => distPath("assets", "web-tree-sitter.wasm") }));
}

/**
 * The tokens of a function body, a whole `def` or an inline expression, in order of their start. A name's token lies
 * inside its `string` token. Each logical line is parsed alone, so a half-typed one costs nothing elsewhere.
 */
export function pythonTokens(code: string): CodeToken[] {
  const { lines, literals } = scanPython(code);
  const named = lines
    .filter(({ text }) => text.includes("("))
    .flatMap((line) =>
      readLine(line, (root, shift) =>
        root
          .descendantsOfType("call")
          .flatMap((call) => callTokens(call, shift))
          // What was added to complete the line is not in the user's text.
          .filter(({ start }) => start <= line.end),
      ),
    );
  return [...literals, ...named].sort((a, b) => a.start - b.start || b.end - a.end);
}

/** The syntactic units around an offset, from the innermost out. Each strictly contains the one before. */
export function pythonEnclosingSpans(code: string, offset: number): CodeSpan[] {
  const { lines, literals } = scanPython(code);
  const holdsOffset = ({ start, end }: CodeSpan): boolean => start <= offset && offset <= end;
  const line = lines.find(holdsOffset);
  const inner = line ? readLine(line, (root, shift) => ancestors(root, shift, offset, line)) : [];
  const candidates = [...literals, ...inner, ...blocks(lines)].filter(holdsOffset);
  candidates.sort((a, b) => a.end - a.start - (b.end - b.start));

  const spans: CodeSpan[] = [];
  for (const { start, end } of candidates) {
    const last = spans.at(-1) ?? { start: offset, end: offset };
    if (start <= last.start && last.end <= end && end - start > last.end - last.start) spans.push({ start, end });
  }
  return spans;
}

let loading: Promise<void> | undefined;
let parser: Parser | undefined;

/** The grammar knows Python only inside a function. `shift` turns an index in the tree into an offset in the code. */
function readLine<T>(line: LogicalLine, read: (root: Node, shift: number) => T[]): T[] {
  if (!loading) throw new Error("loadCodeReader() must finish before Python is read.");
  parser ??= parserFor("bitbake");
  const header = "def f():\n ";
  const tree = parser.parse(`${header}${line.text}\n\n`);
  if (!tree) return [];
  try {
    return read(tree.rootNode, line.start - header.length);
  } finally {
    // Trees live in WebAssembly memory, which no garbage collector frees.
    tree.delete();
  }
}

function ancestors(root: Node, shift: number, offset: number, line: CodeSpan): CodeSpan[] {
  const spans: CodeSpan[] = [line];
  for (let node = root.namedDescendantForIndex(offset - shift); node; node = node.parent) {
    const start = node.startIndex + shift;
    if (start >= line.start) spans.push({ start, end: Math.min(node.endIndex + shift, line.end) });
  }
  return spans;
}

/** Each indented block, alone and with its header. Indentation still shows them when the code does not parse. */
function blocks(lines: LogicalLine[]): CodeSpan[] {
  const spans: CodeSpan[] = [];
  const open: { indent: number; whole: CodeSpan; body?: CodeSpan }[] = [];
  for (const { start, end, indent } of lines) {
    while ((open.at(-1)?.indent ?? -1) >= indent) open.pop();
    for (const block of open) {
      if (!block.body) spans.push(block.whole, (block.body = { start, end }));
      block.whole.end = block.body.end = end;
    }
    open.push({ indent, whole: { start, end } });
  }
  const [first, last] = [lines[0], lines.at(-1)];
  return first && last ? [...spans, { start: first.start, end: last.end }] : spans;
}
