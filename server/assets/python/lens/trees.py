"""Small questions about the nodes of Python's syntax tree."""

import ast

type Slip = tuple[ast.expr | ast.stmt, str]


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
