/** Reads YAML as kas does, into plain nodes that know where they are written. */
import { createRequire } from "node:module";
import type * as Yaml from "yaml";
import { distPath } from "../../../host/assets";
import type { Span, SyntaxProblem } from "../../../syntax/statements";

export interface YamlNode {
  /** Canonical. */
  file: string;
  /** The value's text; for a block of text, without its `|` line. */
  span: Span;
  /** The key that leads to it or, in a list, the value again. */
  key: Span;
  value: string | number | boolean | null | YamlNode[] | Map<string, YamlNode>;
}

/** Aliases can make a few lines stand for billions of nodes, or for themselves. */
const MOST_NODES = 20_000;
const MOST_DEPTH = 30;
/** YAML 1.1 takes these for booleans and numbers, but kas's reader does not. */
const STAYS_TEXT = /^(?:[yYnN]|[-+]?[\d_]+[eE][-+]?\d+|\.)$/;

/** A bundle of its own, so that a project without kas files never loads it. */
let library: typeof Yaml | undefined;

export function parseYaml(file: string, text: string): YamlNode | SyntaxProblem {
  const yaml = (library ??= createRequire(__filename)(distPath("yaml.js")) as typeof Yaml);
  const fence = /^```.*/.exec(text)?.[0];
  if (fence) return { start: 0, end: fence.length, message: "This is not valid YAML: remove the Markdown fences." };
  // The library takes no lone CR for the end of a line.
  const lines = text.replace(/\r(?!\n)/g, "\n");
  const document = yaml.parseDocument(lines, { version: "1.1", uniqueKeys: false, prettyErrors: false });
  let problem = document.errors.map(({ pos: [start, end], code, message }): SyntaxProblem => {
    const reason = code === "MULTIPLE_DOCS" ? "it holds more than one document" : message;
    return { start, end, message: `This is not valid YAML: ${reason}.` };
  })[0];
  let count = 0;

  const spanOf = (node: unknown): Span | undefined => {
    if (!yaml.isNode(node) || !node.range) return undefined;
    const [start, end] = node.range;
    const block = yaml.isScalar(node) && node.type?.startsWith("BLOCK");
    return { start: block ? lines.indexOf("\n", start) + 1 || end : start, end };
  };
  const convert = (written: unknown, key: Span, depth: number): YamlNode => {
    const node = yaml.isAlias(written) ? written.resolve(document) : written;
    if (yaml.isAlias(written) && !node) problem ??= { ...key, message: `No anchor is named ${written.source}.` };
    if (++count > MOST_NODES || depth > MOST_DEPTH) problem ??= { ...key, message: "This nests or repeats too much." };
    return { file, key, span: spanOf(node) ?? key, value: problem ? null : valueOf(node, key, depth + 1) };
  };
  const valueOf = (node: unknown, key: Span, depth: number): YamlNode["value"] => {
    if (yaml.isSeq(node)) return node.items.map((item) => convert(item, spanOf(item) ?? key, depth));
    if (yaml.isScalar(node)) {
      const { value, source = "" } = node;
      if (typeof value === "string" || value === null) return value;
      return (typeof value === "number" || typeof value === "boolean") && !STAYS_TEXT.test(source) ? value : source;
    }
    if (!yaml.isMap(node)) return null;
    const entries = node.items.map((pair): [string, YamlNode] => [
      (yaml.isScalar(pair.key) ? pair.key.source : undefined) ?? String(pair.key),
      convert(pair.value, spanOf(pair.key) ?? key, depth),
    ]);
    // `<<` brings in the entries of other mappings. Of those the first wins, and the mapping's own beat them all.
    const inherited = entries
      .filter(([name]) => name === "<<")
      .flatMap(([, other]) => (Array.isArray(other.value) ? other.value.toReversed() : [other]))
      .flatMap(entriesOf);
    return new Map([...inherited, ...entries.filter(([name]) => name !== "<<")]);
  };
  const root = convert(document.contents, { start: 0, end: 0 }, 0);
  return problem ?? root;
}

/** What stands under these keys, one inside the other. */
export function child(node: YamlNode | undefined, ...keys: string[]): YamlNode | undefined {
  return keys.reduce((outer, key) => (outer?.value instanceof Map ? outer.value.get(key) : undefined), node);
}

export function entriesOf(node: YamlNode | undefined): [string, YamlNode][] {
  return node?.value instanceof Map ? [...node.value] : [];
}

/** The items of a list. Anything else is a list of one. */
export function itemsOf(node: YamlNode | undefined): YamlNode[] {
  return node === undefined ? [] : Array.isArray(node.value) ? node.value : [node];
}

export function textIn(node: YamlNode | undefined): string | undefined {
  return typeof node?.value === "string" ? node.value : undefined;
}
