"""Finds strings that were written as if BitBake or a shell would read them, where only Python does."""

import ast
import re
from collections.abc import Iterator

from lens.trees import MESSAGES, Function, Slip, bound_in, called, edge_texts, own_nodes

FILE_CALLS = r"open|os\.(?!path\.join|system|popen)[\w.]+|shutil\.\w+|glob\.glob|bb\.utils\.(mkdirhier|remove|copyfile)"
SEARCHES = {"find", "startswith", "endswith"}


def string_slips(function: Function) -> Iterator[Slip]:
    nodes = own_nodes(function)
    yield from unexpanded(nodes)
    yield from quoted_arguments(nodes)
    yield from fused_options(nodes)
    yield from unfilled(nodes)


def unexpanded(nodes: list[ast.AST]) -> Iterator[Slip]:
    calls = [node for node in nodes if isinstance(node, ast.Call)]
    # Code that reads values as they are written may well look for a reference in them.
    reads_raw = any(re.search(r"getVar\w*\(.*(False|0)\)$", ast.unparse(call)) for call in calls)
    for call in calls:
        searches = isinstance(call.func, ast.Attribute) and call.func.attr in SEARCHES and not reads_raw
        if not searches and not re.fullmatch(FILE_CALLS, ast.unparse(call.func)):
            continue
        for argument in call.args:
            if found := re.search(r"\$\{\w+\}", edge_texts(argument)[0]):
                yield call, f"BitBake does not fill in {found[0]} inside Python. Put d.expand() around the string."


def unfilled(nodes: list[ast.AST]) -> Iterator[Slip]:
    """A name in braces, in a string that lacks its `f`, or beside references that have their `$`."""
    local = {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
    formats = any(called(node) == "format" and not isinstance(receiver(node), ast.Constant) for node in nodes)
    for node in nodes:
        match node:
            case ast.Call(_, [*_, ast.Constant(str(text))]) | ast.Assign(_, ast.Constant(str(text))) if not formats:
                for name in re.findall(r"(?<![$\\{])\{(\w+)\}", text):
                    if name in local and called(node) in MESSAGES:
                        yield node, f"This shows {{{name}}} as it stands. Put an f before the string's quote."
                    elif name.isupper() and re.search(r"\$\{[A-Z]", text) and "\n" not in text:
                        yield node, f"BitBake does not expand {{{name}}}, as it lacks its $. Write ${{{name}}}."
            case _:
                pass


def receiver(call: ast.AST) -> ast.expr | None:
    return call.func.value if isinstance(call, ast.Call) and isinstance(call.func, ast.Attribute) else None


def quoted_arguments(nodes: list[ast.AST]) -> Iterator[Slip]:
    """A list of arguments goes to the program as it is, unless the code joins it into one line for a shell."""
    if any(isinstance(node, ast.Call) and re.match(r"' +'\.join", ast.unparse(node.func)) for node in nodes):
        return
    for node in nodes:
        for word in node.elts[1:] if isinstance(node, ast.List) else ():
            if isinstance(word, ast.Constant) and re.fullmatch(r"""--[\w-]+=(['"]).*\1""", str(word.value)):
                yield word, f"No shell reads this list, so the program gets the quotes of {word.value}. Remove them."


def fused_options(nodes: list[ast.AST]) -> Iterator[Slip]:
    """One `+=` of a command line lacks the blank with which the others start."""
    added: dict[str, list[tuple[ast.AugAssign, str, str]]] = {}
    for node in nodes:
        if isinstance(node, ast.AugAssign) and isinstance(node.target, ast.Name):
            added.setdefault(node.target.id, []).append((node, *edge_texts(node.value)))
    empty = bound_in(
        node.targets[0] for node in nodes if isinstance(node, ast.Assign) and ast.unparse(node.value) == "''"
    )
    for name, parts in added.items():
        if not any(first.startswith(" -") for _, first, _ in parts) or any(last.endswith(" ") for *_, last in parts):
            continue
        in_order = sorted(parts, key=lambda part: part[0].lineno)
        # What is added first to an empty text joins nothing.
        for node, first, _ in in_order[1:] if name in empty else in_order:
            if re.match(r"--?[a-zA-Z]", first):
                yield node, f"This adds no blank, so the option joins the last word of {name}. Start it with a blank."
