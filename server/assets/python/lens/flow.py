"""Finds the slips that show only across several statements of one function."""

import ast
from collections.abc import Iterator

from lens.trees import Function, Slip, bound_in, called, is_text, own_nodes

DECODING = {"text", "universal_newlines", "encoding", "errors", None}


def flow_slips(function: Function) -> Iterator[Slip]:
    yield from uneven_returns(function)
    yield from undecoded(function)
    yield from undecoded_failure(function)
    yield from overwritten_sums(function)
    yield from set_in_one_branch(function)
    yield from set_by_what_failed(function)


def uneven_returns(function: Function) -> Iterator[Slip]:
    values = [node.value for node in own_nodes(function) if isinstance(node, ast.Return)]
    tuples = sorted((value for value in values if isinstance(value, ast.Tuple) and value.elts), key=lambda v: v.lineno)
    # Such a function gives a sequence of any length, and not so many results.
    if any(len(value.elts) == 1 or any(isinstance(one, ast.Starred) for one in value.elts) for value in tuples):
        return
    for value in tuples:
        here, last = len(value.elts), len(tuples[-1].elts)
        if here != last:
            yield value, f"This returns {here} values and the last return {last}, so a caller fails on one of them."


def gives_bytes(node: ast.AST, name: str = "check_output") -> bool:
    if not isinstance(node, ast.Call) or called(node) != name:
        return False
    return not any(option.arg in DECODING for option in node.keywords)


def undecoded(function: Function) -> Iterator[Slip]:
    """A command's output is bytes, which Python refuses to mix with text."""
    nodes = own_nodes(function)
    stored = [node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)]
    raw: set[str] = set()
    processes: set[str] = set()
    for node in nodes:
        match node:
            case ast.Assign([ast.Name(name)], value) if gives_bytes(value, "Popen") and stored.count(name) == 1:
                if not ast.unparse(value).startswith("bb."):
                    processes.add(name)
            case ast.Assign([ast.Tuple([ast.Name(name), _])], ast.Call(ast.Attribute(ast.Name(run), "communicate"))):
                if run in processes and stored.count(name) == 1:
                    raw.add(name)
            case ast.Assign([ast.Name(name)], value) if gives_bytes(value) and stored.count(name) == 1:
                raw.add(name)
            case ast.For(ast.Name(name), ast.Call(ast.Attribute(ast.Name(whole), "splitlines" | "split"))):
                if whole in raw and stored.count(name) == 1:
                    raw.add(name)
            case (
                ast.Call(ast.Attribute(ast.Name(name), "split" | "startswith" | "endswith" | "replace"), [other, *_])
                | ast.Compare(other, [ast.In() | ast.NotIn()], [ast.Name(name)])
            ) if name in raw and is_text(other):
                yield node, f"{name} holds bytes, so Python raises a TypeError here. Run the command with text=True."
            case _:
                pass


def undecoded_failure(function: Function) -> Iterator[Slip]:
    """So is the output that the exception of a failed command carries."""
    nodes = own_nodes(function)
    texts = {ast.dump(node.targets[0]) for node in nodes if isinstance(node, ast.Assign) and is_text(node.value)}
    for attempt in (node for node in nodes if isinstance(node, ast.Try)):
        commands = [node for step in attempt.body for node in ast.walk(step) if called(node) == "check_output"]
        if not commands or not all(map(gives_bytes, commands)):
            continue
        for handler in attempt.handlers:
            output = f"{handler.name}.output"
            message = f"{output} holds bytes, so Python raises a TypeError here. Give check_output text=True."
            for node in ast.walk(handler):
                match node:
                    case ast.AugAssign(left, ast.Add(), right) | ast.BinOp(left, ast.Add(), right):
                        if ast.unparse(right) == output and (is_text(left) or ast.dump(left) in texts):
                            yield node, message
                    case _:
                        pass


def overwritten_sums(function: Function) -> Iterator[Slip]:
    """A text that starts empty just before a loop, which replaces it in each round and never reads it."""
    for start, loop in zip(function.body, function.body[1:], strict=False):
        match start, loop:
            case ast.Assign([ast.Name(name)], ast.Constant("")), ast.For(body=body):
                inner = list(ast.walk(loop))
                uses = [node for node in inner if isinstance(node, ast.Name) and node.id == name]
                if len(uses) != 1 or any(isinstance(node, ast.Break | ast.Continue) for node in inner):
                    continue
                for step in body:
                    if isinstance(step, ast.Assign) and step.targets == uses and isinstance(step.value, ast.BinOp):
                        yield step, f"Each round replaces {name}, so only the last one counts. To collect, write +=."
            case _:
                pass


def set_in_one_branch(function: Function) -> Iterator[Slip]:
    """A name that only one `if` without an `else` sets, and that the very next statement always reads."""
    nodes = own_nodes(function)
    if any(isinstance(node, ast.Global | ast.Nonlocal) for node in nodes):
        return
    # Through locals() the code can ask whether the name is set.
    if any(isinstance(node, ast.Name) and node.id == "locals" for node in nodes):
        return
    given = bound_in(ast.walk(function.args))
    for branch, after in zip(function.body, function.body[1:], strict=False):
        if not isinstance(branch, ast.If) or branch.orelse or not isinstance(after, ast.Return | ast.Assign | ast.Expr):
            continue
        inner, reading = set(ast.walk(branch)) - set(ast.walk(branch.test)), list(ast.walk(after))
        if any(isinstance(node, ast.IfExp | ast.BoolOp | ast.comprehension | ast.Lambda) for node in reading):
            continue
        # A module that is imported under a condition is often one of those that BitBake provides anyway.
        assigned = bound_in(node for node in inner if isinstance(node, ast.Name))
        only = assigned - bound_in(node for node in nodes if node not in inner) - given
        for name in sorted({node.id for node in reading if isinstance(node, ast.Name)} & only):
            yield after, f"Only the if above sets {name}, so where it does not hold this is an UnboundLocalError."


def set_by_what_failed(function: Function) -> Iterator[Slip]:
    """A name that only the last statement of a `try` sets, and that its `except` reads."""
    nodes = own_nodes(function)
    given = bound_in(ast.walk(function.args))
    for attempt in (node for node in nodes if isinstance(node, ast.Try)):
        if not isinstance(last := attempt.body[-1], ast.Assign):
            continue
        inner = set(ast.walk(last))
        only = bound_in(last.targets) - bound_in(node for node in nodes if node not in inner) - given
        for node in (node for handler in attempt.handlers for node in ast.walk(handler)):
            if isinstance(node, ast.Name) and node.id in only:
                yield node, f"The line that sets {node.id} has failed by now, so this is an UnboundLocalError."
