// Knows which arguments of which Python calls name a variable, a task, a function or a class.
import type { Node } from "web-tree-sitter";
import type { CodeSpan, CodeToken, VariableToken } from "./code-tokens";

/** The tokens of one `call` node, with `shift` added to every index. */
export function callTokens(call: Node, shift: number): CodeToken[] {
  const target = call.childForFieldName("function");
  if (!target) return [];
  const callee = target.text.replace(/\s+/g, "");
  const tokens: CodeToken[] = [];
  if (/^[A-Za-z_]\w*(\.\w+)*$/.test(callee)) {
    tokens.push({ kind: "call", name: callee, start: target.startIndex + shift, end: target.endIndex + shift });
  }

  const method = callee.includes(".") ? callee.slice(callee.lastIndexOf(".")) : "";
  const roles = signatures.get(callee) ?? signatures.get(method);
  if (!roles) return tokens;
  const values = call.childForFieldName("arguments")?.namedChildren ?? [];
  const names = roles.map((_, index) => spellings(values[index], shift));
  const flag = wholeName(names[roles.indexOf("flag")]?.[0] ?? []);
  const flags = {
    onFlags: /VarFlags?$/.test(callee),
    ...(flag && { flag: flag.name, flagSpan: { start: flag.start, end: flag.end } }),
  };

  return tokens.concat(
    roles.flatMap((role, index) =>
      (names[index] ?? []).flatMap((parts): CodeToken[] => {
        if (role === "read" || role === "write") return variables(parts, { access: role, callee, ...flags });
        const whole = wholeName(parts);
        if (!whole || role === "flag" || role === "other") return [];
        return words(whole).map((word) => ({
          ...word,
          kind: role,
          name: role === "task" && !word.name.startsWith("do_") ? `do_${word.name}` : word.name,
        }));
      }),
    ),
  );
}

type Role = "read" | "write" | "flag" | "task" | "function" | "class" | "other";

/** A name that starts with a dot is a method of any receiver: `d`, `e.data`, `localdata`. */
const table: [callees: string, roles: Role[]][] = [
  [".getVar .getVarFlags", ["read"]],
  [".getVarFlag", ["read", "flag"]],
  [".setVar .appendVar .prependVar .delVar .setVarFilter .setVarFlags .delVarFlags", ["write"]],
  [".setVarFlag .appendVarFlag .prependVarFlag .delVarFlag", ["write", "flag"]],
  [".renameVar", ["write", "write"]],
  ["bb.utils.contains bb.utils.contains_any bb.utils.filter oe.data.typed_value", ["read"]],
  ["oe.utils.conditional oe.utils.vartrue oe.utils.less_or_equal oe.utils.version_less_or_equal", ["read"]],
  ["oe.utils.both_contain oe.utils.set_intersect", ["read", "read"]],
  ["bb.build.addtask", ["task", "task", "task"]],
  ["bb.build.deltask bb.build.preceedtask", ["task"]],
  ["bb.build.tasksbetween", ["task", "task"]],
  ["bb.build.exec_func", ["function"]],
  ["bb.data.inherits_class", ["class"]],
  ["oe.utils.inherits", ["other", "class", "class", "class", "class"]],
];
const signatures = new Map(table.flatMap(([callees, roles]) => callees.split(" ").map((name) => [name, roles])));

type Literal = CodeSpan & { name: string };
/** A stretch of a name: written out, or computed. */
type Part = Literal | "computed";

function variables(parts: Part[], use: Omit<VariableToken, keyof Literal | "kind" | "whole" | "pattern">): CodeToken[] {
  const whole = parts.length === 1;
  const pattern = parts.map((part) => (part === "computed" ? "*" : part.name)).join("");
  return parts.flatMap((part) =>
    // An empty whole name stays: that is where completion is asked for.
    part !== "computed" && (whole || /\w/.test(part.name))
      ? [{ kind: "variable", ...part, whole, pattern, ...use }]
      : [],
  );
}

function wholeName([part, ...rest]: Part[]): Literal | undefined {
  return part !== "computed" && rest.length === 0 ? part : undefined;
}

function words({ name, start }: Literal): Literal[] {
  return [...name.matchAll(/\S+|^$/g)].map(({ 0: word, index }) => literal(word, start + index));
}

function literal(name: string, start: number): Literal {
  return { name, start, end: start + name.length };
}

/** No name takes this many characters to write. The limit bounds the recursion below. */
const longestName = 1000;

/** The names that an argument can be: two for `"A" if x else "B"`. */
function spellings(node: Node | undefined, shift: number): Part[][] {
  if (node && node.endIndex - node.startIndex > longestName) return [["computed"]];
  if (node?.type === "parenthesized_expression") return spellings(node.namedChildren[0], shift);
  if (node?.type !== "conditional_expression") return [partsOf(node, shift)];
  const [chosen, , otherwise] = node.namedChildren;
  return [...spellings(chosen, shift), ...spellings(otherwise, shift)];
}

function partsOf(node: Node | null | undefined, shift: number, placeholder?: RegExp): Part[] {
  switch (node?.type) {
    case "python_string":
      return stringParts(node, shift, placeholder);
    case "concatenated_string":
    case "parenthesized_expression":
      return node.namedChildren.flatMap((child) => partsOf(child, shift, placeholder));
    case "binary_operator":
      return operatorParts(node, shift);
    case "call": {
      const target = node.childForFieldName("function");
      if (target?.childForFieldName("attribute")?.text !== "format") return ["computed"];
      return partsOf(target.childForFieldName("object"), shift, /(\{[^{}]*\})/);
    }
    default:
      return ["computed"];
  }
}

function operatorParts(node: Node, shift: number): Part[] {
  const [left, operator, right] = ["left", "operator", "right"].map((field) => node.childForFieldName(field));
  if (operator?.text === "+") return [...partsOf(left, shift), ...partsOf(right, shift)];
  return operator?.text === "%" ? partsOf(left, shift, /(%(?:\(\w*\))?[-#0-9.]*[a-z])/) : ["computed"];
}

/** `placeholder` has one group, so splitting by it gives text and placeholders in turn. */
function stringParts(node: Node, shift: number, placeholder?: RegExp): Part[] {
  const inside = node.namedChildren.filter(({ type }) => type === "string_content" || type === "interpolation");
  if (inside.length === 0) return [literal("", (node.firstChild ?? node).endIndex + shift)];
  return inside.flatMap((child): Part[] => {
    if (child.type === "interpolation") return ["computed"];
    let end = child.startIndex + shift;
    return (placeholder ? child.text.split(placeholder) : [child.text]).flatMap((text, index): Part[] => {
      end += text.length;
      if (index % 2 === 1) return ["computed"];
      return text ? [literal(text, end - text.length)] : [];
    });
  });
}
