"""Small questions about the nodes of Python's syntax tree."""

import ast
from collections.abc import Iterable

type Slip = tuple[ast.expr | ast.stmt, str]
type Function = ast.FunctionDef | ast.AsyncFunctionDef

# The functions of `bb` that show a text to the user.
MESSAGES = {"plain", "note", "warn", "error", "fatal"}


def called(node: ast.AST) -> str:
    """The last part of the name that a call calls."""
    match node:
        case ast.Call(ast.Attribute(_, name) | ast.Name(name)):
            return name
        case _:
            return ""


def is_text(node: ast.AST) -> bool:
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


def is_word(node: ast.AST) -> bool:
    return isinstance(node, ast.Constant) and isinstance(node.value, str) and node.value != ""


def own_nodes(function: Function) -> list[ast.AST]:
    nodes: list[ast.AST] = list(function.body)
    for node in nodes:
        if not isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda | ast.ClassDef):
            nodes.extend(ast.iter_child_nodes(node))
    return nodes


def bound_name(node: ast.AST) -> str:
    """The name to which a node gives a value, in any of Python's ways."""
    match node:
        case ast.Name(name, ast.Store()) | ast.arg(name) | ast.FunctionDef(name) | ast.ClassDef(name):
            return name
        case ast.alias(name, other):
            return other or name.split(".")[0]
        case ast.ExceptHandler(name=str(name)) | ast.MatchAs(name=str(name)):
            return name
        case _:
            return ""


def bound_in(nodes: Iterable[ast.AST]) -> set[str]:
    return set(map(bound_name, nodes)) - {""}


def edge_texts(value: ast.expr) -> tuple[str, str]:
    """The literal texts with which a value starts and ends. One is empty where that end is computed."""
    match value:
        case ast.Constant(str(text)) | ast.BinOp(ast.Constant(str(text)), ast.Mod()):
            return text, text
        case ast.BinOp(left, ast.Add(), right):
            return edge_texts(left)[0], edge_texts(right)[1]
        case _:
            return "", ""
