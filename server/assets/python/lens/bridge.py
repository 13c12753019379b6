"""The functions that the server calls. Each gives a plain value, or a tuple that describes a failure."""

import builtins
import contextlib
import dis
import gc
import importlib
import sys
import warnings
from collections.abc import Callable
from types import CodeType
from typing import Any, cast

from lens import bitbake, compiling, gaps, linux, paths, reading, scopes
from lens.datastore import Datastore, pack, printed
from lens.host import host, traceback_places

bb: Any = None
# The globals of all metadata, which are `bb.utils._context`.
context: dict[str, Any] = {}


def entry(name: str, *parameters: Any) -> Any:
    try:
        return FUNCTIONS[name](*parameters)
    except BaseException as error:
        return describe(error)


def start(library: str, has_filters: bool, facts: list[Any], is_kept: bool) -> None:
    global bb, context
    linux.adopt_host(facts, [])
    # What is printed must reach the server while the code that printed it is still running.
    cast(Any, sys.stdout).reconfigure(line_buffering=True)
    # All that the imports make is kept, so collecting would find nothing.
    gc.disable()
    bb = bitbake.load(library, has_filters)
    if is_kept:
        # The shell parser builds its tables when it is imported, which is better done once than in each process.
        with contextlib.suppress(Exception):
            importlib.import_module("bb.pysh.pyshyacc")
    context = bb.utils.get_context()
    context["__builtins__"] = vars(builtins)
    # In this order, or the hook on imports would count as the first scope's own change, and be undone with it.
    scopes.share_imports()
    scopes.adopt_changes()
    gc.freeze()
    gc.enable()


def settle(facts: list[Any], environment: list[str]) -> None:
    """What differs from one process to the next comes after `start`, whose result is kept on the disk."""
    linux.adopt_host(facts, environment)
    scopes.adopt_changes()


def add_library(directory: str, namespace: str, global_modules: list[str]) -> None:
    for name in global_modules:
        context.setdefault(name, __import__(name))
    if directory not in sys.path:
        sys.path.append(directory)
    package = context[namespace] = __import__(namespace)
    for name in getattr(package, "BBIMPORTS", ()):
        reading.libraries[f"{namespace}.{name}"] = importlib.import_module(f"{namespace}.{name}")


def define(snippet: str, name: str) -> None:
    scopes.current.defined.add(name)
    exec(compiling.snippet(snippet, "exec"), context)


def function(snippet: str) -> Callable[..., object]:
    made: dict[str, Any] = {}
    exec(compiling.snippet(snippet, "exec"), context, made)
    return made["function"]


def datastore_for(store: int) -> Datastore:
    """The fetcher caches by `id(d)`, so no variant's `d` may take the address of another's while the recipe lives."""
    if scopes.current.parent is None:
        return Datastore(store)
    if store not in scopes.current.stores:
        scopes.current.stores[store] = Datastore(store)
    return scopes.current.stores[store]


def run_function(snippet: str, store: int) -> None:
    function(snippet)(datastore_for(store))


def run_handler(snippet: str, store: int, name: str, parameters: list[Any]) -> None:
    if name == "MultiConfigParsed":
        parameters = [{config: Datastore(number) for config, number in parameters}]
    event = getattr(bb.event, name)(*parameters)
    event.data = datastore_for(store)
    function(snippet)(event, event.data)


class Names(dict[str, Any]):
    """In an inline expression, a name that Python does not know means the variable of that name."""

    functions_count = True

    def __missing__(self, name: str) -> Any:
        d = self["d"]
        value = None if name in context or hasattr(builtins, name) else d.getVar(name)
        if value is None or (not self.functions_count and d.getVarFlag(name, "func", False)):
            raise KeyError(name)
        return value


LOAD_NAME = dis.opmap["LOAD_NAME"]
# By snippet: the names that it looks up, and whether it holds a lambda or generator.
shapes: dict[str, tuple[set[str], bool]] = {}


def evaluate(snippet: str, store: int, functions_count: bool) -> str:
    code = compiling.snippet(snippet, "eval")
    shape = shapes.get(snippet)
    if shape is None:
        if len(shapes) >= compiling.MOST_KEPT:
            shapes.clear()
        steps = code.co_code
        loaded = {code.co_names[steps[at + 1]] for at in range(0, len(steps), 2) if steps[at] == LOAD_NAME}
        nested = any(type(constant) is CodeType for constant in code.co_consts)
        shape = shapes[snippet] = (loaded - vars(builtins).keys() - {"d"}, nested)
    d = datastore_for(store)
    names: dict[str, Any] = {"d": d}
    if not shape[0] <= context.keys():
        names = Names(names)
        names.functions_count = functions_count
    # Nested code sees only globals, so `d` must be one there.
    return pack(str(eval(code, context | {"d": d} if shape[1] else context, names)))


def run_filter(expression: str, value: str) -> Any:
    return [pack(eval(compile_filter(expression), bb.filter.FILTERS.copy(), {"val": value}))]


filters: dict[str, CodeType] = {}


def compile_filter(expression: str) -> CodeType:
    if len(filters) >= compiling.MOST_KEPT:
        filters.clear()
    if expression not in filters:
        filters[expression] = compile(expression.strip() or "val", "<frozen filter>", "eval")
    return filters[expression]


def has_filter(name: str) -> bool:
    members = bb.filter.FILTERS if hasattr(bb, "filter") else {}
    *spaces, last = name.split(".")
    for space in spaces:
        members = getattr(members.get(space), "__dict__", {})
    return callable(members.get(last))


def exception(kind: str, message: str, variable: str | None = None, token: int = 0) -> BaseException:
    """The exception that BitBake would have raised where the server met this failure."""
    error: Any
    if kind == "stop":
        error = KeyboardInterrupt()
    elif kind == "skip":
        error = bb.parse.SkipRecipe(message)
    elif kind == "missing-class":
        error = bb.parse.ParseError(message, "")
    elif kind == "fatal":
        error = bb.BBHandledException(message)
    else:
        error = bb.data_smart.ExpansionError(variable, None, Exception(message))
    error.lens_token = token
    return error


def describe(error: BaseException) -> tuple[str, str, list[str | int], int]:
    where = traceback_places(error.__traceback__)
    try:
        text = str(error)
    except BaseException:
        text = ""
    kind, message = "python", f"{type(error).__name__}: {text}" if text else type(error).__name__
    if isinstance(error, SyntaxError) and error.filename:
        kind = "unclosed-string" if str(error.msg).startswith("unterminated string literal") else "syntax"
        message = f"{type(error).__name__}: {error.msg}"
        where[:0] = (error.filename, error.lineno or 1)
    elif isinstance(error, (KeyboardInterrupt, MemoryError, RecursionError)):
        kind = "limit"
    elif isinstance(error, SystemExit):
        message = "The code tries to end the process."
    elif bb is not None and isinstance(error, bb.parse.SkipRecipe):
        kind, message = "skip", text
    elif bb is not None and isinstance(error, bb.BBHandledException):
        kind, message = "fatal", bitbake.last_fatal or text or "BitBake stops here."
        bitbake.last_fatal = ""
    elif missing := gaps.behind(error):
        host("refused", "unsupported", missing, where)
    return kind, message[:2000], where, getattr(error, "lens_token", 0)


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "start": start,
    "settle": settle,
    "enter": scopes.enter,
    "release": scopes.release,
    "isPatched": lambda: scopes.is_patched(context),
    "addLibrary": add_library,
    "define": define,
    "function": run_function,
    "compile": lambda snippet: bool(compiling.snippet(snippet, "exec")),
    "handler": run_handler,
    "evaluate": evaluate,
    "filter": run_filter,
    "hasFilter": has_filter,
    "wrapStore": lambda store: [pack(Datastore(store))],
    "print": lambda value: [printed(value)],
    "libraries": reading.describe_libraries,
    "read python": reading.read_python,
    "read shell": reading.read_shell,
    "read library": lambda name: reading.read_library_function(*name.rsplit(".", 1)),
    "exception": exception,
}

warnings.simplefilter("ignore")
sys.unraisablehook = linux.ignore
paths.prepare()
linux.prepare()
compiling.cache_libraries()
scopes.watch_new_modules()
linux.patch(sys, _lens_entry=entry)
gc.collect()
gc.freeze()
