"""Finds the slips that follow from what kind of value a name of a function always holds."""

import ast
from collections.abc import Iterator

from lens.trees import Function, Slip, bound_name, called, is_text

KINDS: dict[str, type] = {"list": list, "set": set, "text": str}


def kind_slips(function: Function) -> Iterator[Slip]:
    nodes = list(ast.walk(function))
    kinds = kinds_of(nodes)
    yield from absent_methods(nodes, kinds)
    yield from unordered_loops(nodes, kinds)


def kinds_of(nodes: list[ast.AST]) -> dict[str, str]:
    """Only for names that nothing but plain assignments of one kind set."""
    given: dict[ast.AST, str] = {node.targets[0]: kind_of(node.value) for node in nodes if isinstance(node, ast.Assign)}
    found: dict[str, set[str]] = {}
    for node in nodes:
        if name := bound_name(node):
            found.setdefault(name, set()).add(given.get(node, ""))
        elif isinstance(node, ast.Global | ast.Nonlocal):
            for shared in node.names:
                found.setdefault(shared, set()).add("")
    return {name: next(iter(kinds)) for name, kinds in found.items() if len(kinds) == 1}


def kind_of(value: ast.expr) -> str:
    match value:
        case ast.List() | ast.ListComp() | ast.Call(ast.Name("list" | "sorted")):
            return "list"
        # Modules have a split() too, which takes the text.
        case ast.Call(ast.Attribute(_, "split" | "splitlines"), words) if all(map(is_text, words)):
            return "list"
        case ast.BinOp(left, ast.Add(), right):
            return kind_of(left) if kind_of(left) == kind_of(right) else ""
        case ast.Set() | ast.SetComp() | ast.Call(ast.Name("set")):
            return "set"
        case ast.Constant(str()) | ast.JoinedStr() | ast.Call(ast.Attribute(ast.Constant(str()), "join")):
            return "text"
        case _:
            return ""


def absent_methods(nodes: list[ast.AST], kinds: dict[str, str]) -> Iterator[Slip]:
    for node in nodes:
        match node:
            case ast.Call(ast.Attribute(ast.Name(name), method)) if kinds.get(name):
                if not hasattr(KINDS[kinds[name]], method):
                    yield node, f"{name} is a {kinds[name]}, which has no {method}(), so this is an AttributeError."
            case _:
                pass


def unordered_loops(nodes: list[ast.AST], kinds: dict[str, str]) -> Iterator[Slip]:
    """A loop over a set fills a list, which becomes the text of a variable."""
    stored = {
        ast.unparse(node.args[0])
        for write in nodes
        if called(write) in ("setVar", "appendVar", "setVarFlag", "appendVarFlag")
        for node in ast.walk(write)
        if isinstance(node, ast.Call) and called(node) == "join" and len(node.args) == 1
    }
    sorts = {ast.unparse(node) for node in nodes if called(node) == "sort"}
    for loop in (node for node in nodes if isinstance(node, ast.For)):
        kind = kinds.get(loop.iter.id) if isinstance(loop.iter, ast.Name) else kind_of(loop.iter)
        for node in ast.walk(loop) if kind == "set" else ():
            match node:
                case ast.Call(ast.Attribute(ast.Name(name), "append")):
                    if name in stored and f"{name}.sort()" not in sorts:
                        effect = f"and so has {name}, which goes into a variable and its signatures"
                        yield loop, f"A set has another order in each run, {effect}. Put sorted() around the set."
                case _:
                    pass
