"""Finds slips in the Python of metadata without running it."""

import ast
import builtins
import dis
import re
import warnings
from collections.abc import Iterator
from inspect import Signature
from types import CodeType
from typing import Any

from lens.calls import library_calls
from lens.flow import flow_slips
from lens.kinds import kind_slips
from lens.own_calls import misfit_calls, signatures_in
from lens.strings import string_slips
from lens.trees import MESSAGES, Slip, called, edge_texts, is_text, is_word

STRING_RESULTS = {"strip", "lstrip", "rstrip", "lower", "upper", "split", "removeprefix", "removesuffix"}
LISTS = r"DEPENDS|SRC_URI|PACKAGES|PACKAGECONFIG|r?depends|vardeps(exclude)?|(pre|post)funcs"
# By module: the first Python without it. distutils is not listed, because setuptools brings it back.
REMOVED = {"imp": "3.12"} | dict.fromkeys(["cgi", "crypt", "pipes", "telnetlib"], "3.13")
NAME = r"[A-Z][A-Z\d_]+"


def find_slips(bb: Any, _d: object, texts: list[str]) -> list[list[dict[str, Any]]]:
    known = vars(builtins).keys() | bb.utils.get_context().keys()
    signatures = signatures_in([text for text in texts if not text.startswith(("_ = ", "def _("))])
    return [list(slips_in(text, known, signatures)) for text in texts]


def slips_in(text: str, known: set[str], signatures: dict[str, Signature]) -> Iterator[dict[str, Any]]:
    """A `name` is one that is used and not defined, a `refusal` is why the text does not compile, a `call` is
    for the server to compare with the library's text, and a `module` is one that Python has dropped."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            tree = ast.parse(text)
            code = compile(tree, "<frozen slips>", "exec", dont_inherit=True)
        except SyntaxError as error:
            yield {"line": error.lineno or 1, "refusal": error.msg}
            return
        except ValueError:
            return
    for line, warning in {found.lineno: str(found.message) for found in caught}.items():
        yield {"line": line, "warning": warning}
    for name, line in global_names(code).items():
        if name not in known:
            yield {"line": line, "name": name}
    nodes = list(ast.walk(tree))
    # Inside a `try`, code is often run only to see whether it raises.
    tried = {step for node in nodes if isinstance(node, ast.Try) for step in node.body}
    for node in nodes:
        for at, message in () if node in tried and isinstance(node, ast.Expr) else slips_at(node):
            yield {"line": at.lineno, "message": message}
    for at, message in misfit_calls(nodes, signatures):
        yield {"line": at.lineno, "message": message}
    yield from library_calls(nodes, tried)
    yield from removed_modules(nodes, tried)


def removed_modules(nodes: list[ast.AST], tried: set[ast.stmt]) -> Iterator[dict[str, Any]]:
    for node in nodes:
        match node:
            case ast.Import([ast.alias(name), *_]) | ast.ImportFrom(str(name)) if node not in tried:
                if (module := name.split(".")[0]) in REMOVED:
                    yield {"line": node.lineno, "module": module, "since": REMOVED[module]}
            case _:
                pass


def global_names(code: CodeType) -> dict[str, int]:
    """Those that functions read and that the text does not set, each with its first line."""
    read: dict[str, int] = {}
    written: set[str] = set()
    blocks = [code]
    for block in blocks:
        blocks.extend(constant for constant in block.co_consts if isinstance(constant, CodeType))
        for step in dis.get_instructions(block):
            if step.opname == "LOAD_GLOBAL" and step.positions:
                read.setdefault(step.argval, step.positions.lineno or 1)
            elif step.opname in ("STORE_GLOBAL", "STORE_NAME"):
                written.add(step.argval)
    return {name: line for name, line in read.items() if name not in written}


def slips_at(node: ast.AST) -> Iterator[Slip]:
    match node:
        case ast.Expr(value):
            yield from discarded(value)
            yield from fused_append(value)
        case ast.Assign([ast.Name(name)], ast.Tuple([only]) as value) if value.col_offset == only.col_offset:
            # A name in the plural may well be meant for a tuple.
            if value.lineno == only.lineno and not name.endswith(("s", "__")):
                yield node, f"The comma at the end makes {name} a tuple. Remove it, or put the tuple in brackets."
        case ast.If(test):
            yield from constant_condition(test)
            yield from shadowed_branches(node)
        case ast.IfExp(test) | ast.While(test):
            yield from constant_condition(test)
        case ast.Call(ast.Attribute(_, "lstrip" | "rstrip" as name), [ast.Constant(str(text))]):
            yield from stripped_word(node, name, text)
        case ast.Call(ast.Attribute(ast.Name("bb"), name), [ast.Constant(str(text)), _, *_]) if name in MESSAGES:
            if re.search(r"%[sdr]", text):
                yield node, f"bb.{name} joins its arguments and fills in no place. Write % in place of the comma."
        case ast.Call(ast.Attribute(_, "getVar"), [_, ast.Constant(str()) | ast.List()]):
            yield node, "The second argument of getVar says whether to expand, and is no default. Use or for that."
        case (
            ast.Call(ast.Attribute(ast.Call(ast.Name("open")), "read" | "readlines" | "write"))
            | ast.Call(ast.Attribute(ast.Name(), "load"), [ast.Call(ast.Name("open"))])
        ):
            yield node, "This never closes the file, and BitBake prints a ResourceWarning for it. Use with open(...)."
        case ast.Call(ast.Attribute(ast.Constant(), "join"), [words]) if is_unordered(words):
            yield node, "A set has another order in each run, and so has this text. Put sorted() around the set."
        case ast.Call(ast.Attribute(ast.Attribute(ast.Name("os"), "path"), "join"), [first, *rest]):
            if not is_text(first) and any(is_absolute(part) for part in rest):
                yield node, "join() drops all that comes before a part that starts with a slash. Remove the slash."
        case ast.Compare(left, [operator], [right]):
            yield from bad_comparison(node, left, operator, right)
        case ast.BinOp(ast.Constant(str(form)), ast.Mod(), ast.Tuple(values)):
            yield from wrong_count(node, form, values)
        case ast.BinOp(ast.Constant(str(form)), ast.Mod(), value) if called(value) == "getVar" and "%(" not in form:
            yield from wrong_count(node, form, [value])
        case ast.Call(ast.Attribute(ast.Name("d"), "expand"), [ast.Constant(str(text))]) if re.fullmatch(NAME, text):
            yield node, f"expand() fills in references, so this gives the word {text} itself. Use getVar()."
        case ast.FunctionDef() | ast.AsyncFunctionDef():
            yield from flow_slips(node)
            yield from string_slips(node)
            yield from kind_slips(node)
        case _:
            pass


def is_absolute(path: ast.expr) -> bool:
    return isinstance(path, ast.Constant) and re.match(r"/\w", str(path.value)) is not None


def is_unordered(words: ast.expr) -> bool:
    match words:
        case ast.Call(ast.Name("list"), [inner]):
            return is_unordered(inner)
        case ast.Call(ast.Name("set"), [_]) | ast.SetComp():
            return True
        case _:
            return False


def discarded(value: ast.expr) -> Iterator[Slip]:
    name = called(value.value if isinstance(value, ast.Subscript) else value)
    if re.fullmatch(r"Skip(Recipe|Package)|([A-Z]\w*)?(Error|Exception)", name):
        yield value, f"This makes a {name} and does not raise it, so the code goes on. Put raise before it."
    elif isinstance(value, ast.Compare):
        yield value, "This compares and throws the answer away. To assign, write one =."
    elif gives_text(value.value if isinstance(value, ast.Subscript) else value):
        yield value, f"{name}() gives a new value and changes nothing, so this line has no effect. Assign its result."


def stripped_word(call: ast.Call, name: str, text: str) -> Iterator[Slip]:
    if re.search(r"[a-z]{3}", text) and "abc" not in text:
        end = "start" if name == "lstrip" else "end"
        yield call, f"{name}() takes any of the letters of {text!r} off the {end}, and so may take more than that word."


def fused_append(call: ast.expr) -> Iterator[Slip]:
    match call:
        case ast.Call(ast.Attribute(_, method), [*_, ast.Constant(str(name)), added]) if re.fullmatch(LISTS, name):
            first, last = ("word", "word") if joins_words(added) else edge_texts(added)
            # A blank at the end is another way to keep words apart.
            if method in ("appendVar", "appendVarFlag") and re.match(r"[\w$%]", first) and not last[-1:].isspace():
                yield call, f"This adds no blank, so the text joins the last word of {name}. Start it with a blank."
            elif method in ("prependVar", "prependVarFlag") and re.search(r"[\w}]\Z", last):
                yield call, f"This adds no blank, so the text joins the first word of {name}. End it with a blank."
        case _:
            pass


def joins_words(value: ast.expr) -> bool:
    return isinstance(value, ast.Call) and ast.unparse(value.func) == "' '.join"


def gives_text(call: ast.expr) -> bool:
    match call:
        case ast.Call(ast.Attribute(ast.Name("self" | "os"))):
            return False
        case ast.Call(ast.Attribute(_, name), given):
            return name in STRING_RESULTS or (name == "replace" and len(given) == 2)
        case _:
            return False


def constant_condition(test: ast.expr) -> Iterator[Slip]:
    match test:
        case ast.UnaryOp(ast.Not(), inner):
            yield from constant_condition(inner)
        case ast.BoolOp(operator, values):
            compares = any(isinstance(value, ast.Compare) for value in values)
            for value in values:
                yield from constant_condition(value)
                if compares and is_word(value) and (isinstance(operator, ast.Or) or value is values[0]):
                    yield value, f"{ast.unparse(value)} alone is always true. Repeat the comparison, or use in (...)."
        case ast.Tuple([ast.Compare(), _, *_]):
            yield test, "The comma makes this a tuple, which is always true. Put the brackets around the choices alone."
        case ast.Call(ast.Attribute(text, "find")) if called(text) == "getVar":
            yield test, "find() gives -1 for a text that is absent, and that is true to Python. Use in."
        case ast.Call(_, [_, _, ast.Constant(yes), ast.Constant(no), _]) if yes and no:
            if called(test) in ("contains", "contains_any", "conditional"):
                yield test, f"Both {yes!r} and {no!r} are true to Python, so this always holds. Write True and False."
        case _:
            pass


def shadowed_branches(first: ast.If) -> Iterator[Slip]:
    later = first
    while len(later.orelse) == 1 and isinstance(following := later.orelse[0], ast.If):
        later = following
        if covers(first.test, later.test):
            yield later, f"Whatever passes this test has passed {ast.unparse(first.test)} above, so this never runs."


def covers(earlier: ast.expr, later: ast.expr) -> bool:
    match earlier, later:
        case (
            ast.Compare(ast.Constant(str(short)), [ast.In()], [one]),
            ast.Compare(ast.Constant(str(long)), [ast.In()], [other]),
        ):
            # In a list, one word does not hide another that starts with it.
            return short == long and ast.dump(one) == ast.dump(other)
        case (
            ast.Call(ast.Attribute(one, "startswith"), [ast.Constant(str(short))]),
            ast.Call(ast.Attribute(other, "startswith"), [ast.Constant(str(long))]),
        ):
            return long.startswith(short) and ast.dump(one) == ast.dump(other)
        case ast.Compare(ast.Name(), [ast.Eq()], [ast.Constant()]), _:
            return ast.dump(earlier) == ast.dump(later)
        case _:
            return False


def bad_comparison(node: ast.Compare, left: ast.expr, operator: ast.cmpop, right: ast.expr) -> Iterator[Slip]:
    if not isinstance(right, ast.Constant):
        return
    value = right.value
    texts = [str(side.value) for side in (left, right) if isinstance(side, ast.Constant) and is_word(side)]
    names = [text for text in texts if re.fullmatch(NAME, text)]
    if len(texts) == 2 and len(names) == 1 and "$" not in "".join(texts):
        yield node, f"This tests the word {names[0]}, so the answer is always the same. Write d.getVar('{names[0]}')."
        return
    if isinstance(operator, ast.In | ast.NotIn):
        # A short text is usually a set of characters.
        if isinstance(value, str) and re.fullmatch(r"(?!abc)[a-z][\w-]{3,}", value) and not is_character(left):
            yield node, f"This asks whether the left side is a part of the word {value!r}. Use ==, or swap the sides."
    elif isinstance(operator, ast.Eq | ast.NotEq) and called(left) == "getVar" and isinstance(value, int):
        yield node, f"A variable's value is text, so it never equals {value}. Put quotes around {value}."


def is_character(value: ast.expr) -> bool:
    match value:
        case ast.Name("c" | "ch" | "char"):
            return True
        case ast.Subscript(ast.Name(), index):
            return not is_text(index) and not isinstance(index, ast.Slice)
        case _:
            return False


def wrong_count(node: ast.BinOp, form: str, values: list[ast.expr]) -> Iterator[Slip]:
    wanted = form.replace("%%", "").count("%")
    if wanted != len(values) and "*" not in form and not any(isinstance(value, ast.Starred) for value in values):
        places = "1 value" if wanted == 1 else f"{wanted} values"
        yield node, f"The text has places for {places} and is given {len(values)}, so Python raises a TypeError."
