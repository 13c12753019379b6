/** Reads the commands of a shell function with tree-sitter-bash. `shell-words.ts` looks inside their words. */
import type { Node, Parser } from "web-tree-sitter";
import { BoundedMap } from "../host/bounded-map";
import { findExpansions } from "./expansions";
import { parserFor } from "./grammar";
import type { Command, Extension, Redirection, ShellScript, Step } from "./shell-steps";
import type { Word } from "./statements";

/** Undefined for code that does not parse. `loadCodeReader()` must have finished. */
export function readShell(code: string): ShellScript | undefined {
  return (scripts.get(code) ?? scripts.set(code, { script: parse(code) })).script;
}

const MOST_CHARACTERS = 200_000;
/** A chain of commands nests to the left, so this is also the longest chain. */
const MOST_DEPTH = 200;
const scripts = new BoundedMap<string, { script: ShellScript | undefined }>(2000);
let parser: Parser | undefined;

function parse(code: string): ShellScript | undefined {
  if (code.length > MOST_CHARACTERS) return undefined;
  // Only findings need this grammar, so a start does not wait for it.
  parser ??= parserFor("bash");
  const tree = parser.parse(masked(code));
  try {
    return tree && !tree.rootNode.hasError ? new Reader(code).read(tree.rootNode) : undefined;
  } finally {
    tree?.delete();
  }
}

/**
 * Turns into letters what the grammar would misread, and keeps every offset: BitBake's expansions, and the brackets and
 * operators of a test, which it takes for syntax even where a shell does not.
 */
function masked(code: string): string {
  const letters = (text: string): string => "_".repeat(text.length);
  let result = "";
  for (const { kind, start, end } of findExpansions(code)) {
    if (start >= result.length && kind !== "variable")
      result += code.slice(result.length, start) + letters(code.slice(start, end));
  }
  return (result + code.slice(result.length))
    .replace(/\$\{[^{}'"`()\n]*\}|\$\(\([^\n'"]*?\)\)(?!\))|(?<=\s|^)\[\[ [^\n]*? \]\]/g, (text) =>
      text.startsWith("[[") ? `__ ${letters(text.slice(3))}` : letters(text),
    )
    .replace(/\$[#?$!@*]|\$(?![({'])|[[\]]|(?<=\s)=[=~](?=\s)|(?<=`)[ \t]+(?=`)/g, letters);
}

const REDIRECTIONS = new Set(["file_redirect", "heredoc_redirect", "herestring_redirect"]);
const EXTENSIONS: Partial<Record<string, Extension["kind"]>> = { array: "array", process_substitution: "process" };

class Reader {
  private readonly script: ShellScript = { steps: [], commands: [], words: [], extensions: [] };
  private depth = 0;
  private tooDeep = false;

  constructor(private readonly code: string) {}

  read(root: Node): ShellScript | undefined {
    this.script.steps = this.steps(root.namedChildren);
    return this.tooDeep ? undefined : this.script;
  }

  private steps(nodes: readonly (Node | null | undefined)[]): Step[] {
    this.tooDeep ||= this.depth > MOST_DEPTH;
    if (this.tooDeep) return [];
    this.depth++;
    const steps = nodes.flatMap((node) => (node?.isNamed && node.type !== "comment" ? this.step(node) : []));
    this.depth--;
    return steps;
  }

  private one(node: Node | null | undefined): Step {
    return this.steps([node])[0] ?? { kind: "braces", body: [] };
  }

  private step(node: Node): Step {
    const { type, children } = node;
    switch (type) {
      case "command":
      case "declaration_command":
      case "unset_command":
      case "variable_assignments":
        return this.command(node, children);
      case "variable_assignment":
        return this.command(node, [node]);
      case "redirected_statement":
        return this.redirected(node, children);
      case "list":
      case "pipeline":
        return this.chain(this.one(children[0]), children.slice(1));
      case "negated_command":
        return { kind: "not", step: this.one(children[1]) };
      case "if_statement":
        return this.choice(children);
      case "for_statement":
        return {
          kind: "for",
          variable: node.childForFieldName("variable")?.text ?? "",
          values: node.childrenForFieldName("value").map((value) => this.word(value, [])),
          body: this.steps([node.childForFieldName("body")]),
        };
      case "function_definition":
        if (children[0]?.type === "function") this.extension("function", children[0]);
        return {
          kind: "function",
          name: node.childForFieldName("name")?.text ?? "",
          body: this.steps([node.childForFieldName("body")]),
        };
      case "c_style_for_statement":
        this.extension("arithmetic", children[1] ?? node);
        return { kind: "perhaps", body: this.steps([node.childForFieldName("body")]) };
      case "compound_statement":
      case "do_group":
        if (children[0]?.type !== "((") return { kind: "braces", body: this.steps(children) };
        this.extension("arithmetic", node);
        return { kind: "perhaps", body: [] };
      case "subshell":
        return { kind: "subshell", body: this.steps(children) };
      case "case_statement":
      case "case_item":
        return { kind: "perhaps", body: this.steps(children.slice(children.findIndex(opensBranches) + 1)) };
      default:
        return { kind: "perhaps", body: this.steps(children) };
    }
  }

  /** `rest` holds operators and commands in turn. */
  private chain(first: Step, rest: Node[]): Step {
    let [left, operator] = [first, undefined as Word | undefined];
    for (const node of rest) {
      if (!node.isNamed) operator = this.text(node);
      else if (operator && node.type !== "comment") left = { kind: "chain", operator, left, right: this.one(node) };
    }
    return left;
  }

  private choice(nodes: Node[]): Step {
    const then = nodes.findIndex(({ type }) => type === "then");
    const clauses = nodes.filter(({ type }) => type === "elif_clause" || type === "else_clause");
    const [next, ...later] = clauses;
    return {
      kind: "if",
      condition: this.steps(nodes.slice(0, then)),
      then: this.steps(nodes.slice(then).filter((node) => !clauses.includes(node))),
      otherwise:
        next?.type === "elif_clause" ? [this.choice([...next.children, ...later])] : this.steps(next?.children ?? []),
    };
  }

  private command(node: Node, parts: Node[]): Command {
    const { start, end } = this.text(node);
    const command: Command = {
      kind: "command",
      start,
      end,
      assignments: [],
      words: [],
      redirections: [],
      substitutions: [],
    };
    this.script.commands.push(command);
    for (const part of parts) {
      if (REDIRECTIONS.has(part.type)) this.redirect(command, part);
      else if (part.type === "variable_assignment" && command.words.length === 0)
        command.assignments.push(this.word(part, command.substitutions));
      else if (part.type !== "comment") command.words.push(this.word(part, command.substitutions));
    }
    return command;
  }

  /** The grammar gives the redirections to a whole chain, but they are its last command's. */
  private redirected(node: Node, children: Node[]): Step {
    const redirections = children.filter(({ type }) => REDIRECTIONS.has(type));
    const body = this.one(node.childForFieldName("body"));
    let last = body;
    while (last.kind === "chain" || last.kind === "not") last = last.kind === "chain" ? last.right : last.step;
    const owner = last.kind === "command" ? last : this.command(node, []);
    const followers = redirections.flatMap((redirection) => this.redirect(owner, redirection));
    return { kind: "braces", body: [...(owner === last ? [] : [owner]), body, ...followers] };
  }

  /** Gives the commands that follow on the first line of a here-document. */
  private redirect(command: Command, { type, children }: Node): Step[] {
    const [operator, ...rest] = children.filter((child) => child.type !== "file_descriptor");
    if (!operator) return [];
    const redirection: Redirection = { operator: this.text(operator), target: undefined };
    command.redirections.push(redirection);
    if (type !== "heredoc_redirect") {
      const [target, ...words] = rest.map((part) => this.word(part, command.substitutions));
      redirection.target = target;
      command.words.push(...words);
      return [];
    }
    return rest.flatMap((part) => {
      if (part.type === "heredoc_body") redirection.hereDocument = this.text(part);
      if (REDIRECTIONS.has(part.type)) return this.redirect(command, part);
      return part.type.startsWith("heredoc_") ? [] : this.steps(part.type === "pipeline" ? part.children : [part]);
    });
  }

  private word(node: Node, substitutions: Step[]): Word {
    const word = this.text(node);
    this.script.words.push(word);
    if (!/[(`]/.test(word.text)) return word;
    let read = 0;
    for (const inner of node.descendantsOfType(["command_substitution", "process_substitution", "array"])) {
      if (inner.startIndex < read) continue;
      read = inner.endIndex;
      const extension = EXTENSIONS[inner.type];
      if (extension) this.extension(extension, inner);
      if (extension !== "array") substitutions.push(...this.steps(inner.namedChildren));
    }
    return word;
  }

  private extension(kind: Extension["kind"], node: Node): void {
    this.script.extensions.push({ kind, start: node.startIndex, end: node.endIndex });
  }

  private text({ startIndex: start, endIndex: end }: Node): Word {
    return { start, end, text: this.code.slice(start, end) };
  }
}

function opensBranches({ type }: Node): boolean {
  return type === "in" || type === ")";
}
