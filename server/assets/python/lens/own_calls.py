"""Compares the calls in pieces of metadata with the `def`s among those pieces."""

import ast
import inspect
from collections.abc import Iterator

from lens.trees import Slip

ANY = inspect.Parameter.POSITIONAL_OR_KEYWORD


def signatures_in(texts: list[str]) -> dict[str, inspect.Signature]:
    """Of the functions that are defined once, and have only plain parameters."""
    found: dict[str, inspect.Signature | None] = {}
    for text in texts:
        try:
            steps = ast.parse(text).body
        except (SyntaxError, ValueError):
            continue
        for step in steps:
            if isinstance(step, ast.FunctionDef):
                found[step.name] = None if step.name in found else signature_of(step.args)
    return {name: signature for name, signature in found.items() if signature}


def signature_of(given: ast.arguments) -> inspect.Signature | None:
    names = [one.arg for one in given.args]
    if given.vararg or given.kwarg or given.kwonlyargs or given.posonlyargs or len(set(names)) < len(names):
        return None
    needed = len(names) - len(given.defaults)
    defaults = [inspect.Parameter.empty] * needed + [None] * len(given.defaults)
    pairs = zip(names, defaults, strict=True)
    return inspect.Signature([inspect.Parameter(name, ANY, default=default) for name, default in pairs])


def misfit_calls(nodes: list[ast.AST], signatures: dict[str, inspect.Signature]) -> Iterator[Slip]:
    """`nodes` are all of one text, in which a local name may hide a function."""
    hidden = {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
    hidden |= {node.arg for node in nodes if isinstance(node, ast.arg)}
    hidden |= {node.asname or node.name for node in nodes if isinstance(node, ast.alias)}
    hidden |= {node.name for node in nodes if isinstance(node, ast.FunctionDef) and node.col_offset > 0}
    for node in nodes:
        match node:
            case ast.Call(ast.Name(name), given, named) if name in signatures and name not in hidden:
                if any(isinstance(one, ast.Starred) for one in given) or any(one.arg is None for one in named):
                    continue
                try:
                    signatures[name].bind(*given, **{str(one.arg): one for one in named})
                except TypeError as error:
                    yield node, f"This does not fit the def of {name}, so Python raises a TypeError: {error}."
            case _:
                pass
