"""Lists the calls that a piece of metadata makes to `bb`, `oe` and `d`."""

import ast
from collections.abc import Iterator
from typing import Any

ROOTS = {"bb", "oe", "d"}
# What code catches when it means to run on several releases.
PROBES = {"AttributeError", "TypeError", "ImportError"}


def library_calls(nodes: list[ast.AST], tried: set[ast.stmt]) -> Iterator[dict[str, Any]]:
    """`nodes` are all of one text, and `tried` the statements of its `try` blocks."""
    names = [node for node in nodes if isinstance(node, ast.Name)]
    used = {node.id for node in names}
    if used & {"hasattr", "getattr"}:
        return
    roots = ROOTS - {node.id for node in names if isinstance(node.ctx, ast.Store)}
    if any(isinstance(node, ast.Lambda) and "d" in [one.arg for one in node.args.args] for node in nodes):
        roots -= {"d"}
    probing = {inner for step in tried for inner in ast.walk(step)} if used & PROBES else set[ast.AST]()
    for node in nodes:
        if not isinstance(node, ast.Call) or node in probing:
            continue
        parts = dotted(node.func)
        if len(parts) > 1 and parts[0] in roots:
            yield {"line": node.lineno, "call": describe(node, ".".join(parts))}


def dotted(node: ast.expr) -> list[str]:
    match node:
        case ast.Name(name):
            return [name]
        case ast.Attribute(holder, name):
            return [*parts, name] if (parts := dotted(holder)) else []
        case _:
            return []


def describe(call: ast.Call, name: str) -> dict[str, Any]:
    keywords = [keyword.arg for keyword in call.keywords]
    spreads = None in keywords or any(isinstance(argument, ast.Starred) for argument in call.args)
    return {
        "name": name,
        "given": None if spreads else {"positional": len(call.args), "keywords": keywords},
        "text": text_of(call.args[0]) if call.args else None,
    }


def text_of(node: ast.expr) -> str | None:
    """The fixed part of what is surely a string."""
    match node:
        case ast.Constant(str(text)):
            return text
        case ast.BinOp(left, ast.Mod() | ast.Add()) | ast.Call(ast.Attribute(left, "format")):
            return text_of(left)
        case ast.JoinedStr():
            return ""
        case _:
            return None
